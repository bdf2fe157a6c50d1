#include "io/csv/series/series_targets.hpp"

#include <algorithm>

#include "io/text/words.hpp"
#include "penstock/error.hpp"

namespace penstock::io {
namespace {

template <typename Value>
constexpr bool holds_series =
    std::is_same_v<Value, Series> || std::is_same_v<Value, std::optional<Series>> ||
    std::is_same_v<Value, std::vector<double>>;

/// Calls `visit(part, member)` for the target's field.
template <typename AnyCase, typename Visit>
void visit_target(AnyCase& problem, const SeriesTarget& target, Visit visit) {
  const auto visit_part = [&]<typename Part>(Part& part) {
    model::Schema<std::remove_const_t<Part>>::fields(
        [&]<typename Member>(const model::Field& field, Member member) {
          if constexpr (holds_series<model::ValueOf<Member>>) {
            if (field.key == target.field.key) {
              visit(part, member);
            }
          }
        });
  };
  if (target.group.empty()) {
    visit_part(problem);
  }
  model::for_each_named_group(problem, [&](auto& parts) {
    if (model::Schema<std::remove_cvref_t<decltype(parts[0])>>::group == target.group) {
      visit_part(parts[target.index]);
    }
  });
}

}  // namespace

std::string SeriesTarget::subject() const {
  return group.empty() ? "" : fmt::format("{} {}", label, model::in_quotes(name));
}

SeriesTargets::SeriesTargets(const Assembly& assembly) {
  const Case& problem = assembly.problem;
  model::Schema<Case>::fields([&]<typename Member>(const model::Field& field, Member) {
    if (holds_series<model::ValueOf<Member>> && (field.key != "demand" || problem.buses.empty())) {
      targets_.push_back({{}, {}, 0, {}, field});
      add(std::string(field.key), {Form::plain, {targets_.size() - 1}});
      add_short_headings(targets_.size() - 1);
    }
  });
  model::for_each_named_group(problem, [this](const auto& parts) {
    for (std::size_t index = 0; index < parts.size(); ++index) {
      this->add_part(parts[index], index);
    }
  });
  add_fuels(problem);
  add_demand_totals(assembly);
}

void SeriesTargets::add(const std::string& heading, HeadingMeaning meaning) {
  exact_.emplace(heading, meanings_.size());
  loose_.emplace(heading_key(heading), meanings_.size());
  headings_.push_back(heading);
  meanings_.push_back(std::move(meaning));
}

template <typename Part>
void SeriesTargets::add_part(const Part& part, std::size_t index) {
  using Schema = model::Schema<Part>;
  Schema::fields([&]<typename Member>(const model::Field& field, Member) {
    if (!holds_series<model::ValueOf<Member>> || field.key == "release_t0") {
      return;
    }
    SeriesTarget target{Schema::group, Schema::label, index, part.name, field};
    if constexpr (std::is_same_v<Part, HydroUnit>) {
      const double period = part.period_hours + part.period_fraction;
      target.block_hours = field.key != "energy" ? 0 : period > 0 ? period : unlimited;
      target.first_block_hours = part.first_period_hours + part.first_period_fraction;
    } else if constexpr (std::is_same_v<Part, Constraint>) {
      target.block_hours = part.period_hours;
      target.field.units = own_units;
    }
    targets_.push_back(std::move(target));
    add(fmt::format("{}.{}", part.name, field.key), {Form::plain, {targets_.size() - 1}});
    add_short_headings(targets_.size() - 1);
  });
  if constexpr (std::is_same_v<Part, StorageUnit>) {
    targets_.push_back({Schema::group, Schema::label, index, part.name, {"availability", "1"}});
    add(part.name + ".availability", {Form::availability, {targets_.size() - 1}});
  }
}

void SeriesTargets::add_short_headings(std::size_t target) {
  const auto& [group, label, index, name, field, block, first_block] = targets_[target];
  const HeadingMeaning plain{Form::plain, {target}};
  if (group.empty()) {
    if (is_one_of(field.key, {"demand", "reserves"})) {
      add(field.key == "demand" ? "load" : "reserve", plain);
    }
    return;
  }
  const bool is_capacity = is_one_of(field.key, {"power_output_maximum", "limit"}) ||
                           (field.key == "maximum" && group == model::Schema<Link>::group);
  if (is_capacity) {
    add(name + ".availability", {Form::availability, {target}});
  }
  if ((is_capacity && group != model::Schema<Reservoir>::group) ||
      is_one_of(field.key, {"inflow", "demand", "amount"})) {
    add(name, plain);
  }
  if (field.key == "demand") {
    add(name + ".load", plain);
  }
  if (field.key == "cost_factor") {
    add(name + ".fuel_price", {Form::fuel_price, {target}});
  }
}

void SeriesTargets::add_fuels(const Case& problem) {
  ByName<std::vector<std::size_t>> burners;
  for (std::size_t target = 0; target < targets_.size(); ++target) {
    if (targets_[target].field.key == "cost_factor") {
      burners[problem.thermal[targets_[target].index].fuel].push_back(target);
    }
  }
  burners.erase("");
  for (const auto& [fuel, units] : burners) {
    add(fuel + ".cost_factor", {Form::plain, units});
    add(fuel + ".fuel_price", {Form::fuel_price, units});
  }
}

void SeriesTargets::add_demand_totals(const Assembly& assembly) {
  ByName<std::vector<std::size_t>> buses_of_area;
  std::vector<std::size_t> buses;
  ByName<std::size_t> target_of_bus;
  for (std::size_t target = 0; target < targets_.size(); ++target) {
    if (targets_[target].group == model::Schema<Bus>::group) {
      buses.push_back(target);
      target_of_bus[targets_[target].name] = target;
      if (const auto facts = assembly.buses.find(targets_[target].name);
          facts != assembly.buses.end()) {
        buses_of_area[facts->second.area].push_back(target);
      }
    }
  }
  const auto add_demand = [&](const std::string& name, const HeadingMeaning& meaning) {
    const bool is_free = !name.empty() && !target_of_bus.contains(name);
    for (const char* suffix : {".demand", ".load"}) {
      if (is_free) {
        add(name + suffix, meaning);
      }
    }
    if (is_free && !loose_.contains(heading_key(name))) {
      add(name, meaning);
    }
  };
  for (const char* heading : {"demand", "load"}) {
    if (!buses.empty()) {
      add(heading, {Form::total, buses});
    }
  }
  for (const auto& [area, members] : buses_of_area) {
    add_demand(area, {Form::total, members});
    add_demand(area.empty() ? "" : "area " + area, {Form::total, members});
  }
  for (const auto& [alias, bus] : assembly.bus_aliases) {
    if (const auto target = target_of_bus.find(bus); target != target_of_bus.end()) {
      add_demand(alias, {Form::plain, {target->second}});
    }
  }
  for (const auto& [bus, target] : target_of_bus) {
    add_demand("bus " + bus, {Form::plain, {target}});
  }
}

const HeadingMeaning* SeriesTargets::find(const std::string& name) const {
  auto found = exact_.equal_range(name);
  if (found.first == found.second) {
    found = loose_.equal_range(heading_key(name));
  }
  if (found.first == found.second) {
    return nullptr;
  }
  const HeadingMeaning& meaning = meanings_[found.first->second];
  if (std::any_of(found.first, found.second,
                  [&](const auto& other) { return meanings_[other.second] != meaning; })) {
    throw InputError("could mean several things; add the key, as in NAME.demand, or rename a part");
  }
  return &meaning;
}

std::string SeriesTargets::unknown(const std::string& heading) const {
  const auto [name, unit] = split_brackets(heading);
  if (!unit.empty() && loose_.contains(heading_key(name))) {
    return fmt::format("is not known: {} is no known unit of measure", model::in_quotes(unit));
  }
  const auto hint = suggestion(name, headings_);
  return "names neither demand, reserves nor a part's series" +
         (unit.empty() || hint.empty()
              ? hint
              : fmt::format("{} ({})\"?", hint.substr(0, hint.size() - 2), unit));
}

Series value_of(const Case& problem, const SeriesTarget& target) {
  Series value = std::vector<double>();
  visit_target(problem, target, [&]<typename Member>(const auto& part, Member member) {
    if constexpr (std::is_same_v<model::ValueOf<Member>, std::optional<Series>>) {
      value = model::get(part, member).value_or(value);
    } else {
      value = model::get(part, member);
    }
  });
  return value;
}

void set_value(Case& problem, const SeriesTarget& target, std::vector<double> values) {
  visit_target(problem, target, [&]<typename Member>(auto& part, Member member) {
    model::set(part, member, model::ValueOf<Member>(std::move(values)));
  });
}

}  // namespace penstock::io
