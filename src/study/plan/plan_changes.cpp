#include "study/plan/plan_changes.hpp"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <algorithm>
#include <cmath>
#include <set>

#include "io/text/words.hpp"
#include "model/limits.hpp"
#include "study/store/summary_table.hpp"

namespace penstock::study {
namespace {

constexpr NumberRule factor_rule{0, 1e6};
constexpr int most_values = static_cast<int>(most_members);

std::optional<Quantity> parse_quantity(const PlanSection& section, std::string_view key,
                                       const std::string& name) {
  const auto index = std::ranges::find(quantity_names, name) - quantity_names.begin();
  if (index == std::ssize(quantity_names)) {
    section.fault(
        key, fmt::format("must be one of {}, not \"{}\"{}", fmt::join(quantity_names, ", "), name,
                         io::suggestion(name, quantity_names)));
    return std::nullopt;
  }
  return static_cast<Quantity>(index);
}

std::optional<Quantity> read_quantity(const PlanSection& section) {
  section.require({"quantity"});
  const auto name = section.text("quantity");
  return name ? parse_quantity(section, "quantity", *name) : std::nullopt;
}

/// All of a change but its value.
Change read_change_target(const PlanSection& section, Quantity quantity) {
  Change change;
  change.quantity = quantity;
  change.place = section.place();
  change.selection = {section.text("kind").value_or(""), section.text("fuel").value_or(""),
                      section.texts(section.has("names") ? "names" : "units")};
  if (section.has("names")) {
    section.forbid({"units"}, "cannot stand beside \"names\", which means the same");
  }
  if (quantity == Quantity::demand || quantity == Quantity::reserve) {
    section.forbid({"units"}, "does not apply to demand or reserve");
  }
  if (quantity == Quantity::reserve) {
    section.forbid({"names"}, "does not apply to reserve; the quantity for products is product");
  }
  if (quantity != Quantity::fuel_price && quantity != Quantity::ramp &&
      quantity != Quantity::outage) {
    section.forbid({"kind", "fuel"}, "applies only to fuel_price, ramp and outage");
  }
  if (quantity != Quantity::outage) {
    section.forbid({"hours", "sudden"}, quantity == Quantity::line_outage
                                            ? "does not apply to a line, which is out throughout"
                                            : "applies only to an outage");
    return change;
  }
  change.is_sudden = section.flag("sudden");
  if (section.has("hours")) {
    const auto hours = section.numbers("hours", {1, model::limits::hours, true});
    if (hours.size() == 2 && hours[0] <= hours[1]) {
      change.outage_hours = Period{static_cast<int>(hours[0]), static_cast<int>(hours[1])};
    } else {
      section.fault("hours", "must be [first, last], counted from 1");
    }
  }
  return change;
}

NamedChanges read_scenario(const PlanSection& section) {
  section.require({"name"});
  NamedChanges scenario{section.text("name").value_or(""), {}};
  for (const PlanSection& entry : section.sections(
           "changes",
           {"quantity", "factor", "kind", "fuel", "units", "names", "hours", "sudden"})) {
    const auto quantity = read_quantity(entry);
    if (!quantity) {
      continue;
    }
    Change change = read_change_target(entry, *quantity);
    if (is_outage(*quantity)) {
      entry.forbid({"factor"}, "does not apply to an outage");
      if (change.selection.is_everything()) {
        entry.fault(*quantity == Quantity::outage ? R"(an outage needs "units", "kind" or "fuel")"
                                                  : R"(line_outage needs "names")");
      }
    } else {
      entry.require({"factor"});
      change.factor = entry.number("factor", factor_rule).value_or(1);
    }
    scenario.changes.push_back(std::move(change));
  }
  return scenario;
}

std::vector<double> read_grid(const PlanSection& grid) {
  grid.require({"from", "to", "count"});
  const auto from = grid.number("from", factor_rule);
  const auto to = grid.number("to", factor_rule);
  const auto count = grid.whole_number("count", 2, most_values);
  std::vector<double> values;
  for (int step = 0; from && to && count && step < *count; ++step) {
    // Rounded, so that a member is named 0.9 and not 0.9000000000000001.
    values.push_back(std::round(std::lerp(*from, *to, step / (*count - 1.0)) * 1e9) / 1e9);
  }
  return values;
}

std::vector<double> read_pair(const PlanSection& section, std::string_view first,
                              std::string_view second) {
  section.require({first, second});
  return {section.number(first, factor_rule).value_or(0),
          section.number(second, factor_rule).value_or(0)};
}

void read_factors(const PlanSection& section, Parameter& variation) {
  section.forbid({"each", "probability"}, "applies only to an outage");
  if (section.has("values") + section.has("grid") + section.has("uniform") +
          section.has("normal") !=
      1) {
    section.fault(R"([[vary]] needs exactly one of "values", "grid", "uniform" and "normal")");
  }
  variation.numbers = section.numbers("values", factor_rule);
  if (const auto grid = section.section("grid", {"from", "to", "count"})) {
    variation.numbers = read_grid(*grid);
  }
  if (std::set(variation.numbers.begin(), variation.numbers.end()).size() !=
      variation.numbers.size()) {
    section.fault("[[vary]] has the same factor twice");
  }
  if (const auto uniform = section.section("uniform", {"from", "to"})) {
    variation.form = Parameter::Form::uniform;
    variation.numbers = read_pair(*uniform, "from", "to");
  }
  if (const auto normal = section.section("normal", {"mean", "deviation"})) {
    variation.form = Parameter::Form::normal;
    variation.numbers = read_pair(*normal, "mean", "deviation");
  }
}

void read_outages(const PlanSection& section, Parameter& variation) {
  section.forbid({"grid", "uniform", "normal"}, "does not apply to an outage");
  const bool each = section.flag("each");
  if (section.has("values") + each + section.has("probability") != 1) {
    section.fault(R"(an outage needs exactly one of "values", "each = true" and "probability")");
  }
  variation.form = each ? Parameter::Form::each_outage : Parameter::Form::outages;
  if (section.has("values")) {
    section.forbid({"kind", "fuel", "units", "names"},
                   "cannot stand beside \"values\", which names units");
  }
  for (const TomlValue* value : section.items("values")) {
    std::vector<std::string>& units = variation.outages.emplace_back();
    if (value->kind != TomlValue::Kind::list) {
      units.push_back(section.as_text("values", *value).value_or(""));
    }
    for (const TomlValue& item : value->items) {
      units.push_back(section.as_text("values", item).value_or(""));
    }
  }
  if (std::set(variation.outages.begin(), variation.outages.end()).size() !=
      variation.outages.size()) {
    section.fault("values", "has the same outage twice");
  }
  if (const auto chance = section.number("probability", {0, 1})) {
    variation.form = Parameter::Form::outage_chance;
    variation.numbers = {*chance};
  }
}

std::string default_parameter_name(const Change& change) {
  std::string name(name_of(change.quantity));
  const Selection& chosen = change.selection;
  for (const std::string& part :
       {chosen.kind, chosen.fuel, chosen.units.size() == 1 ? chosen.units.front() : ""}) {
    name += part.empty() ? "" : ":" + part;
  }
  return name;
}

void read_variations(const PlanSection& top, Plan& plan) {
  std::set<std::string> taken{"sample", "scenario_name"};
  for (std::string& column : summary_column_names()) {
    taken.insert(std::move(column));
  }
  for (const PlanSection& section : top.sections(
           "vary", {"quantity", "name", "kind", "fuel", "units", "names", "hours", "sudden",
                    "values", "grid", "uniform", "normal", "each", "probability"})) {
    const auto quantity = read_quantity(section);
    if (!quantity) {
      continue;
    }
    Parameter& variation = plan.variations.emplace_back();
    variation.change = read_change_target(section, *quantity);
    variation.name = section.text("name").value_or(default_parameter_name(variation.change));
    if (!taken.insert(variation.name).second) {
      section.fault(fmt::format(
          "the summary already has a column \"{}\"; give this [[vary]] a \"name\" of its own",
          variation.name));
    }
    is_outage(*quantity) ? read_outages(section, variation) : read_factors(section, variation);
    if (variation.is_sampled() && !top.has("samples")) {
      section.fault("a distribution needs a [samples] table with a count");
    }
  }
}

Noise read_noise(const PlanSection& section, Quantity quantity) {
  constexpr double usual_correlation_hours = 6;  // forecast errors last for part of a day
  if (!may_be_uncertain(quantity, false)) {
    section.fault("quantity",
                  fmt::format("is {}, in which scenarios may not differ", name_of(quantity)));
  }
  section.require({"deviation"});
  return {read_change_target(section, quantity), section.number("deviation", {0, 10}).value_or(0),
          section.number("correlation_hours", factor_rule).value_or(usual_correlation_hours),
          section.flag("independent")};
}

Uncertainty read_uncertainty(const PlanSection& section) {
  constexpr int week_hours = 168;
  section.require({"count"});
  Uncertainty uncertainty;
  uncertainty.place = section.place();
  uncertainty.count =
      section.whole_number("count", 1, static_cast<int>(model::limits::scenarios)).value_or(1);
  uncertainty.seed =
      static_cast<std::uint64_t>(section.number("seed", {0, 1e15, true}).value_or(1));
  for (const PlanSection& entry :
       section.sections("noise", {"quantity", "deviation", "correlation_hours", "independent",
                                  "kind", "fuel", "units", "names"})) {
    if (const auto quantity = read_quantity(entry)) {
      uncertainty.noises.push_back(read_noise(entry, *quantity));
    }
  }
  for (const std::string& name : section.texts("history")) {
    const auto quantity = parse_quantity(section, "history", name);
    if (quantity && !may_be_uncertain(*quantity, true)) {
      section.fault("history",
                    fmt::format("has {}, which is no series that scenarios may replace", name));
    }
    uncertainty.history.push_back(quantity.value_or(Quantity::demand));
  }
  uncertainty.history_step_hours =
      section.whole_number("history_step_hours", 1, model::limits::hours).value_or(week_hours);
  if (!section.has("history")) {
    section.forbid({"history_step_hours"}, "needs \"history\"");
    if (!section.has("noise")) {
      section.fault(R"([uncertainty] needs "noise", "history" or both)");
    }
  }
  return uncertainty;
}

}  // namespace

void read_plan_changes(const PlanSection& top, Plan& plan) {
  const std::string combine = top.text("combine").value_or("cross");
  plan.one_at_a_time = combine == "one-at-a-time";
  if (!plan.one_at_a_time && combine != "cross") {
    top.fault("combine", R"(must be "cross" or "one-at-a-time")");
  }
  std::set<std::string> names;
  for (const PlanSection& section : top.sections("scenario", {"name", "changes"})) {
    plan.scenarios.push_back(read_scenario(section));
    if (!names.insert(plan.scenarios.back().name).second) {
      section.fault("name", "is that of an earlier scenario");
    }
  }
  read_variations(top, plan);
  if (const auto uncertainty =
          top.section("uncertainty", {"count", "seed", "noise", "history", "history_step_hours"})) {
    plan.uncertainty = read_uncertainty(*uncertainty);
  }
  if (const auto samples = top.section("samples", {"count", "seed"})) {
    samples->require({"count"});
    plan.samples = samples->whole_number("count", 1, most_values).value_or(0);
    plan.seed = static_cast<std::uint64_t>(samples->number("seed", {0, 1e15, true}).value_or(1));
    if (std::ranges::none_of(plan.variations, &Parameter::is_sampled)) {
      samples->fault(R"([samples] needs a [[vary]] with "uniform", "normal" or "probability")");
    }
  }
}

}  // namespace penstock::study
