#include "io/json/json_units.hpp"

#include <algorithm>
#include <cmath>

#include "io/json/json_fields.hpp"
#include "model/buses.hpp"
#include "model/limits.hpp"
#include "model/name_index.hpp"
#include "model/shorthands.hpp"
#include "penstock/error.hpp"

namespace penstock::io {
namespace {

/// Keeps the worst error made in replacing quadratic fuel curves, to state it once.
class QuadraticErrors {
 public:
  void add(const std::string& unit, double dollars_per_hour);
  void tell(const ReadOptions& options) const;

 private:
  int count_ = 0;
  double largest_ = 0;
  std::string unit_;
};

void QuadraticErrors::add(const std::string& unit, double dollars_per_hour) {
  count_ += dollars_per_hour > 0 ? 1 : 0;
  if (dollars_per_hour > largest_) {
    largest_ = dollars_per_hour;
    unit_ = unit;
  }
}

void QuadraticErrors::tell(const ReadOptions& options) const {
  if (count_ > 0) {
    options.note(fmt::format(
        "{} quadratic fuel curve(s) became piecewise linear; the largest error is {:.3g} $/h, for "
        "thermal unit {}",
        count_, largest_, model::in_quotes(unit_)));
  }
}

/// Reads the object under `key`, if there is one, with `expand`. `table` is the key it replaces.
template <typename Expand>
void read_shorthand(JsonObject& unit, std::string_view key, std::string_view table, bool is_set,
                    Expand expand) {
  const auto* value = unit.find(key);
  if (value == nullptr) {
    return;
  }
  if (is_set || unit.find(table) != nullptr) {
    unit.reject(key, fmt::format("is a second form of {}; give only one", table));
  } else if (!value->is_object()) {
    unit.expected(key, *value, "an object");
  } else {
    auto parameters = unit.inner(*value, key);
    try {
      expand(parameters);
    } catch (const InputError& error) {
      unit.reject(key, fmt::format("is wrong: {}", error.what()));
    }
    parameters.finish();
  }
}

std::optional<double> parameter(JsonObject& parameters, std::string_view key) {
  std::optional<double> value;
  parameters.read_required(key, value);
  return value;
}

void read_startup_shorthands(JsonObject& object, ThermalUnit& unit) {
  read_shorthand(object, "startup_linear", "startup", false, [&](JsonObject& line) {
    const auto hot = parameter(line, "hot_cost");
    const auto cold = parameter(line, "cold_cost");
    const auto cold_hours = parameter(line, "cold_hours");
    double hot_hours = 0;
    line.read("hot_hours", hot_hours);
    if (hot && cold && cold_hours) {
      unit.startup = model::linear_startup(*hot, hot_hours, *cold, *cold_hours);
    }
  });
  const bool is_set = !unit.startup.empty();
  read_shorthand(object, "startup_exponential", "startup", is_set, [&](JsonObject& curve) {
    const auto fixed = parameter(curve, "fixed_cost");
    const auto cooling = parameter(curve, "cooling_cost");
    const auto time_constant = parameter(curve, "time_constant");
    if (fixed && cooling && time_constant) {
      unit.startup = model::exponential_startup(*fixed, *cooling, *time_constant);
    }
  });
}

void read_quadratic(JsonObject& object, ThermalUnit& unit, QuadraticErrors& errors) {
  unit.production = {{}};  // a stand-in, so that a wrong formula is not also a missing table
  read_shorthand(object, "quadratic_production", "piecewise_production", false, [&](auto& terms) {
    model::Quadratic curve;
    std::optional<int> segments;
    terms.read_required("constant", curve.constant);
    terms.read_required("linear", curve.linear);
    terms.read_required("quadratic", curve.quadratic);
    terms.read("segments", segments);
    if (!unit.minimum_mw.values().empty() && !unit.maximum_mw.values().empty()) {
      auto chords = model::chords_of(curve, std::ranges::min(unit.minimum_mw.values()),
                                     std::ranges::max(unit.maximum_mw.values()), segments);
      unit.production = std::move(chords.points);
      errors.add(unit.name, chords.largest_error);
    }
  });
}

void read_unit(JsonObject& object, ThermalUnit& unit, QuadraticErrors& errors) {
  if (object.find("quadratic_production") != nullptr) {
    read_fields(object, unit, {"piecewise_production"});
    read_quadratic(object, unit, errors);
  } else {
    read_fields(object, unit);
  }
  read_startup_shorthands(object, unit);
  if (unit.initially_on) {
    object.require("time_up_t0");
    if (unit.initial_mw_binds) {
      object.require("power_output_t0");
    }
  } else if (const auto* state = object.find("unit_on_t0"); state && !state->is_text()) {
    object.require("time_down_t0");
  }
}

void read_unit(JsonObject& object, HydroUnit& unit, QuadraticErrors& /*errors*/) {
  constexpr int default_period_hours = 24;
  unit.period_hours = default_period_hours;
  read_fields(object, unit, {"energy"});
  Series energy;
  object.read_required("energy", energy);
  unit.energy_mwh = energy.values();
  if (energy.is_constant()) {
    unit.period_hours = 0;
    unit.period_fraction = 0;
  } else if (unit.period_hours == 0 && unit.period_fraction == 0) {
    object.reject("energy_period", "is 0, but must be at least 1 step");
  }
}

void read_unit(JsonObject& object, Constraint& constraint, QuadraticErrors& /*errors*/) {
  read_fields(object, constraint, {"period"});
  const auto* period = object.find("period");
  if (period == nullptr) {
    return;
  }
  if (period->text() == "horizon") {
    constraint.period_hours = unlimited;
  } else if (period->is_number() && period->number() > 0) {
    constraint.period_hours = period->number();
  } else {
    object.expected("period", *period, R"(a number of hours above 0, or "horizon")");
  }
}

void read_unit(JsonObject& object, Scenario& scenario, QuadraticErrors& /*errors*/) {
  read_scenario(object, scenario);
}

template <typename Unit>
void read_unit(JsonObject& object, Unit& unit, QuadraticErrors& /*errors*/) {
  read_fields(object, unit);
}

template <typename Unit>
void read_group(JsonObject& root, ReadingFaults& faults, QuadraticErrors& errors,
                std::vector<Unit>& units) {
  const auto values = root.named_objects(model::Schema<Unit>::group);
  units.reserve(units.size() + values.size());
  for (const auto* value : values) {
    JsonObject object(*value, faults, model::Schema<Unit>::label);
    auto& unit = units.emplace_back();
    unit.name = value->key();
    if constexpr (!std::is_same_v<Unit, Scenario>) {
      object.find("name");  // pglib-uc repeats the key here
    }
    read_unit(object, unit, errors);
    object.finish();
  }
}

void read_contingencies(JsonObject& root, std::vector<Line>& lines) {
  const auto* outages = root.find("contingencies");
  if (outages == nullptr) {
    return;
  }
  if (outages->text() == "all") {
    for (Line& line : lines) {
      line.contingency = true;
    }
  } else if (!outages->is_list()) {
    root.expected("contingencies", *outages, R"(a list of names of lines, or "all")");
  } else {
    const model::NameIndex index(lines);
    for (const auto& name : *outages) {
      if (const int line = name.is_text() ? index.find(name.text()) : -1; line >= 0) {
        lines[line].contingency = true;
      } else {
        root.reject("contingencies",
                    fmt::format("lists {}, but no line has that name", name.description()));
      }
    }
  }
}

bool has_sound_steps(const Case& problem) {
  return problem.hours >= 1 && problem.hours <= model::limits::hours;
}

}  // namespace

void read_case_fields(JsonObject& root, bool from_tables, Case& problem) {
  read_fields(root, problem, {"time_periods", "demand"});
  if (from_tables) {
    root.read("time_periods", problem.hours);
  } else {
    root.read_required("time_periods", problem.hours);
  }
  const auto* buses = root.find(model::Schema<Bus>::group);
  const bool may_lack = from_tables || (buses != nullptr && buses->size() > 0);
  const auto* demand = may_lack ? root.find("demand") : root.require("demand");
  if (demand != nullptr && demand->is_number() && has_sound_steps(problem)) {
    problem.demand_mw.assign(problem.hours, demand->number());
  } else if (demand != nullptr) {
    root.convert("demand", *demand, problem.demand_mw);
  }
}

void read_units(JsonObject& root, ReadingFaults& faults, const ReadOptions& options,
                Case& problem) {
  QuadraticErrors errors;
  model::for_each_named_group(problem,
                              [&](auto& parts) { read_group(root, faults, errors, parts); });
  if (faults.empty()) {
    errors.tell(options);
  }
}

void complete_grid(JsonObject& root, Case& problem) {
  read_contingencies(root, problem.lines);
  if (problem.buses.empty() || root.find("demand") != nullptr || !has_sound_steps(problem)) {
    return;
  }
  // Validation refuses a grid of more, which is not worth adding up first.
  const bool fits = problem.buses.size() * problem.hours <= model::limits::grid_steps;
  problem.demand_mw = fits ? model::total_demand(problem) : std::vector<double>(problem.hours);
}

void round_up_lags(Case& problem) {
  for (ThermalUnit& unit : problem.thermal) {
    for (StartupCost& step : unit.startup) {
      step.lag += std::exchange(step.lag_fraction, 0) > 0 ? 1 : 0;
    }
  }
}

}  // namespace penstock::io
