#include "io/csv/series/series_columns.hpp"

#include <algorithm>
#include <cmath>

#include "io/text/text.hpp"
#include "io/text/words.hpp"
#include "penstock/error.hpp"

namespace penstock::io {
namespace {

struct ReadHeading {
  const HeadingMeaning* meaning = nullptr;
  std::string unit;
  std::string scenario;
};

class ColumnReader {
 public:
  ColumnReader(const SeriesTable& table, const SeriesTargets& targets, Assembly& assembly)
      : table_(table),
        series_(table.values),
        targets_(targets),
        assembly_(assembly),
        stem_(file_stem(series_.source)) {}

  void read_all(std::vector<SeriesColumn>& columns, model::Faults& faults) {
    for (std::size_t index = 0; index < series_.names.size() && !faults.is_full(); ++index) {
      const auto& facts = series_.facts[index];
      const auto place =
          fmt::format("{}: column {}{}", series_.source, model::in_quotes(series_.names[index]),
                      facts.part.empty() ? "" : " of " + model::in_quotes(facts.part));
      try {
        if (!read_weight(index)) {
          columns.push_back(read(index, place));
        }
      } catch (const InputError& error) {
        if (auto fault = place + ' ' + error.what(); told_.insert(fault).second) {
          faults.add(std::move(fault));
        }
      }
    }
  }

 private:
  /// In a table of demand or inflows, a bare name is that of a bus or a reservoir.
  const HeadingMeaning* find_name(const std::string& name) const {
    const auto* key = table_.kind == "demand"    ? ".demand"
                      : table_.kind == "inflows" ? ".inflow"
                                                 : nullptr;
    const auto* meaning = key != nullptr ? targets_.find(name + key) : nullptr;
    return meaning != nullptr ? meaning : targets_.find(name);
  }

  ReadHeading find(std::string_view heading, const std::string& part) const {
    if (!part.empty() && parse_measure(heading)) {
      return {find_name(part), std::string(heading), {}};
    }
    for (const auto& [name, unit] : heading_readings(heading)) {
      const auto* meaning = part.empty() ? find_name(std::string(name))
                            : folded(name) == "value"
                                ? find_name(part)
                                : targets_.find(fmt::format("{}.{}", part, name));
      if (meaning != nullptr) {
        return {meaning, std::string(unit), {}};
      }
    }
    return {};
  }

  /// A scenario is named by a column, by "@" in the heading, by the whole heading in a file that is
  /// named for a series, or by the file.
  ReadHeading read_heading(std::size_t index) const {
    const auto& heading = series_.names[index];
    const auto& facts = series_.facts[index];
    const bool of_scenarios = table_.kind == "scenarios" && facts.scenario.empty();
    ReadHeading read = find(heading, facts.part);
    read.scenario = of_scenarios ? stem_ : facts.scenario;
    if (read.meaning != nullptr) {
      return read;
    }
    auto [name, unit] = split_brackets(heading);
    if (!parse_measure(unit)) {
      name = heading;
      unit = {};
    }
    if (const auto at = name.rfind('@');
        at != std::string_view::npos && at + 1 < name.size() && facts.scenario.empty()) {
      read = find(trim(name.substr(0, at)), facts.part);
      read.scenario = trim(name.substr(at + 1));
    } else if (of_scenarios && names_no_series()) {
      read = find(facts.part.empty() ? stem_ : "value", facts.part);
      read.scenario = name;
    }
    if (read.meaning == nullptr) {
      throw InputError(targets_.unknown(facts.part.empty() ? heading : facts.part + '.' + heading));
    }
    read.unit = unit.empty() ? read.unit : unit;
    return read;
  }

  /// Only then can an unknown heading be a scenario's name, and not a misspelling.
  bool names_no_series() const {
    if (!names_no_series_) {
      names_no_series_ = std::ranges::none_of(series_.names, [&](const std::string& heading) {
        return find(heading, series_.facts.front().part).meaning != nullptr;
      });
    }
    return *names_no_series_;
  }

  bool read_weight(std::size_t index) {
    const auto& facts = series_.facts[index];
    const auto [name, unit] = split_brackets(series_.names[index]);
    if (!is_one_of(folded(name), {"weight", "probability"}) ||
        (facts.scenario.empty() && table_.kind != "scenarios")) {
      return false;
    }
    assembly_.weights_are_probabilities |= folded(name) == "probability";
    const auto [least, most] = std::ranges::minmax(series_.columns[index]);
    const double weight =
        assembly_.convert(facts.cell_unit.empty() ? unit : facts.cell_unit, "1", "").factor(least);
    const auto& scenario = facts.scenario.empty() ? stem_ : facts.scenario;
    if (least != most || assembly_.weights.try_emplace(scenario, weight).first->second != weight) {
      throw InputError("must have one value for scenario " + model::in_quotes(scenario));
    }
    if (!(weight > 0)) {
      throw InputError("must be above 0 for scenario " + model::in_quotes(scenario));
    }
    assembly_.remember("scenario " + model::in_quotes(scenario), "weight", series_.source);
    return true;
  }

  Conversion conversion_of(const ReadHeading& heading, const ColumnFacts& facts,
                           const std::string& place) {
    using Form = HeadingMeaning::Form;
    const auto& meaning = *heading.meaning;
    const std::string_view wanted = meaning.form == Form::availability ? "1"
                                    : meaning.form == Form::fuel_price
                                        ? "$/MWh"
                                        : targets_[meaning.targets.front()].field.units;
    const auto& unit = facts.cell_unit.empty() ? heading.unit : facts.cell_unit;
    if (meaning.form == Form::fuel_price && !assembly_.fuel_prices.empty() &&
        assembly_.fuel_prices_have_unit != (unit.find('/') != std::string::npos)) {
      throw InputError(
          "and the fleet's fuel_price must both have a unit, such as $/GJ, or neither");
    }
    const double step_hours = table_.step_minutes / 60.0;
    const Conversion found = assembly_.convert(unit, wanted, place, step_hours);
    if (facts.has_bare_cells) {
      const Conversion bare = assembly_.convert(heading.unit, wanted, place, step_hours);
      if (bare.times != found.times || bare.factor(1) != found.factor(1)) {
        throw InputError(fmt::format(
            "has cells with a unit such as {}, and cells without; give every cell its unit", unit));
      }
    }
    if (found.times == Conversion::Times::capacity ||
        (found.times == Conversion::Times::whole &&
         !is_one_of(wanted, {"MW", "water", "water/h"}))) {
      throw InputError(fmt::format("is in {}, but must give the amounts themselves", unit));
    }
    return found;
  }

  std::string step_label(std::size_t step) const {
    const auto time =
        series_.first_minute && !series_.clock_changed
            ? model::format_clock_minute(*series_.first_minute +
                                         static_cast<std::int64_t>(step) * table_.step_minutes)
            : fmt::format("step {}", step + 1);
    return series_.lines.empty() || series_.lines[step] == 0
               ? time
               : fmt::format("{}, on line {}", time, series_.lines[step]);
  }

  /// Puts what rounding has left just outside the range at its limit, and refuses what is further
  /// out.
  void hold_to_range(std::vector<double>& values, bool is_availability, model::Range range) const {
    const double most = std::ranges::max(values);
    const double noise = limit_noise * (is_availability ? 1 : std::max(most, 1e-3));
    const bool has_floor =
        is_availability || range == model::Range::not_negative || range == model::Range::limit;
    const double floor = has_floor ? 0 : -unlimited;
    const double ceiling = is_availability ? 1 : unlimited;
    const auto wrong = std::ranges::find_if(
        values, [&](double value) { return value < floor - noise || value > ceiling + noise; });
    if (wrong != values.end()) {
      throw InputError(fmt::format(
          "is {} at {}, but must {}", *wrong, step_label(wrong - values.begin()),
          is_availability ? "be a share from 0 to 1; for percentages, add (%) to its heading"
                          : "not be negative"));
    }
    std::ranges::for_each(values,
                          [&](double& value) { value = std::clamp(value, floor, ceiling); });
  }

  SeriesColumn read(std::size_t index, const std::string& place) {
    const ReadHeading heading = read_heading(index);
    const SeriesTarget& target = targets_[heading.meaning->targets.front()];
    const Conversion conversion = conversion_of(heading, series_.facts[index], place);
    auto values = series_.columns[index];
    if (!conversion.factor.is_one()) {
      std::ranges::transform(values, values.begin(), conversion.factor);
    }
    const bool is_availability = heading.meaning->form == HeadingMeaning::Form::availability;
    hold_to_range(values, is_availability, target.field.range);
    if (!heading.scenario.empty() && !target.field.varies) {
      throw InputError(fmt::format("sets {}{}{}, which may not differ between scenarios",
                                   target.field.key, target.group.empty() ? "" : " of ",
                                   target.subject()));
    }
    return {place, heading.scenario, *heading.meaning,
            is_availability || conversion.times == Conversion::Times::whole,
            on_case_steps(table_, values, assembly_.problem, target.block_hours > 0)};
  }

  const SeriesTable& table_;
  const HourlySeries& series_;
  const SeriesTargets& targets_;
  Assembly& assembly_;
  std::string stem_;
  mutable std::optional<bool> names_no_series_;
  std::set<std::string> told_;  // a table by scenario has each heading many times
};

}  // namespace

std::vector<SeriesColumn> series_columns(std::span<const SeriesTable> tables,
                                         const SeriesTargets& targets, Assembly& assembly) {
  std::vector<SeriesColumn> columns;
  model::Faults faults;
  for (const auto& table : tables) {
    ColumnReader(table, targets, assembly).read_all(columns, faults);
  }
  faults.throw_if_any();
  return columns;
}

}  // namespace penstock::io
