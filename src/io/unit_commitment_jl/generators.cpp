#include <algorithm>
#include <cmath>

#include "io/text/words.hpp"
#include "io/unit_commitment_jl/instance.hpp"
#include "model/limits.hpp"

namespace penstock::io::unit_commitment_jl {
namespace {

bool is_duration(double hours) { return hours >= 0 && hours <= model::limits::duration_hours; }

void set_duration(double hours, int& whole, double& fraction) {
  whole = static_cast<int>(hours);
  fraction = hours - whole;
}

void read_startup(JsonObject& object, Instance& instance, ThermalUnit& unit) {
  std::vector<double> delays{1};
  std::vector<double> costs;
  object.read("Startup delays (h)", delays);
  if (!object.read("Startup costs ($)", costs)) {
    return;
  }
  if (delays.size() != costs.size() || !std::ranges::all_of(delays, is_duration)) {
    object.reject("Startup delays (h)",
                  "must hold a number of hours for each of Startup costs ($)");
    return;
  }
  for (std::size_t k = 0; k < costs.size(); ++k) {
    if (k > 0 && (delays[k] <= delays[k - 1] || costs[k] < costs[k - 1])) {
      instance.repaired.add("start-up delays are made to rise, and their costs not to fall",
                            object.subject());
      delays[k] =
          delays[k] > delays[k - 1] ? delays[k] : delays[k - 1] + 1 / instance.steps_per_hour();
      costs[k] = std::max(costs[k], costs[k - 1]);
    }
    auto& entry = unit.startup.emplace_back(StartupCost{.cost = costs[k]});
    set_duration(delays[k], entry.lag, entry.lag_fraction);
  }
  const double least_rest = std::max(unit.minimum_down_hours, 1 / instance.steps_per_hour());
  if (!costs.empty() && costs.back() > costs.front() && delays.front() > least_rest) {
    instance.departures.add(
        "a start before the first of its delays costs the first entry, not the last",
        object.subject());
  }
}

void read_initial_state(JsonObject& object, Instance& instance, ThermalUnit& unit) {
  constexpr double as_good_as_off_mw = 1e-3;  // UnitCommitment.jl's own allowance
  double status = 0;
  if (object.read_required("Initial status (h)", status) &&
      (status == 0 || !is_duration(std::abs(status)))) {
    object.reject("Initial status (h)",
                  fmt::format("is {}, but must be hours on, or minus the hours off", status));
    status = 0;
  }
  object.read_required("Initial power (MW)", unit.initial_mw);
  unit.initially_on = status > 0;
  if (unit.initially_on) {
    set_duration(status, unit.initial_hours_on, unit.initial_hours_on_fraction);
  } else {
    set_duration(std::abs(status), unit.initial_hours_off, unit.initial_hours_off_fraction);
  }
  if (status < 0 && unit.initial_mw > as_good_as_off_mw) {
    object.reject("Initial power (MW)",
                  fmt::format("is {}, but Initial status (h) says off", unit.initial_mw));
  }
  unit.initial_mw = unit.initially_on ? unit.initial_mw : 0;
  if (instance.version >= std::pair(0.0, 5.0) && unit.initially_on && unit.initial_mw >= 0 &&
      unit.initial_mw < unit.minimum_mw[0]) {
    instance.repaired.add("an initial power is raised to the minimum", object.subject());
    unit.initial_mw = unit.minimum_mw[0];
  }
}

/// The rules of its default formulation, which ramps the output above the minimum.
void read_ramps(JsonObject& object, Instance& instance, ThermalUnit& unit) {
  object.read("Ramp up limit (MW)", unit.ramp_up_mw);
  object.read("Ramp down limit (MW)", unit.ramp_down_mw);
  object.read("Startup limit (MW)", unit.startup_limit_mw);
  object.read("Shutdown limit (MW)", unit.shutdown_limit_mw);
  unit.ramp_limits_start_in_first_step = false;
  unit.shutdown_limit_caps_reserve = false;

  const double least_mw = std::ranges::max(unit.minimum_mw.values());
  if (unit.startup_limit_mw >= 0 && unit.startup_limit_mw < least_mw) {
    instance.repaired.add("a start-up limit is raised to the minimum", object.subject());
    unit.startup_limit_mw = least_mw;
  }
  const double span_mw =
      std::ranges::max(unit.maximum_mw.values()) - std::ranges::min(unit.minimum_mw.values());
  if (!unit.minimum_mw.is_constant() && std::min(unit.ramp_up_mw, unit.ramp_down_mw) < span_mw) {
    instance.departures.add(
        "a ramp limits a run's first and last step even where the minimum changes",
        object.subject());
  }
  // The versions from 0.2 to 0.4 count it; the published runs, and version 0.5, do not.
  const bool holds_reserve = (unit.provides_reserve && !is_zero(instance.problem.reserve_mw)) ||
                             !unit.reserve_offers.empty();
  if (holds_reserve && unit.ramp_down_mw < span_mw && instance.version >= std::pair(0.0, 2.0) &&
      instance.version < std::pair(0.0, 5.0)) {
    instance.departures.add("reserve does not count against the next step's ramp down",
                            object.subject());
  }
  if (holds_reserve && instance.version >= std::pair(0.0, 5.0) &&
      unit.shutdown_limit_mw < std::ranges::max(unit.maximum_mw.values())) {
    instance.departures.add("a shut-down limit does not cap reserve, as before version 0.5",
                            object.subject());
  }
  unit.ramp_up_mw *= instance.steps_per_hour();
  unit.ramp_down_mw *= instance.steps_per_hour();
}

void add_hour(std::vector<Period>& periods, int hour) {
  if (periods.empty() || periods.back().last != hour - 1) {
    periods.push_back({hour, hour});
  }
  periods.back().last = hour;
}

void read_windows(JsonObject& object, const Instance& instance, ThermalUnit& unit) {
  const int hours = instance.problem.hours;
  const auto must_run = instance.flags(object, "Must run?");
  const auto status = instance.flags(object, "Commitment status");
  for (int t = 0; t < hours; ++t) {
    if (must_run[t] == true || status[t] == true) {
      add_hour(unit.must_run_periods, t + 1);
    }
    if (status[t] == false) {
      add_hour(unit.must_not_run_periods, t + 1);
    }
  }
  unit.must_run = unit.must_run_periods == std::vector<Period>{{1, hours}};
  if (unit.must_run) {
    unit.must_run_periods.clear();
  }
}

/// Before there were profiled units, renewables were written as free units that must run.
bool is_renewable_in_effect(const ThermalUnit& unit) {
  const auto is_free = [](const auto& entry) { return entry.cost == 0; };
  return unit.must_run && !unit.provides_reserve && unit.reserve_offers.empty() &&
         unit.must_not_run_periods.empty() && std::ranges::all_of(unit.production, is_free) &&
         std::ranges::all_of(unit.startup, is_free) &&
         std::min({unit.ramp_up_mw, unit.ramp_down_mw, unit.startup_limit_mw}) == unlimited &&
         (unit.initially_on || unit.initial_hours_off >= unit.minimum_down_hours);
}

ThermalUnit read_thermal(JsonObject& object, std::string_view name, Instance& instance) {
  ThermalUnit unit;
  unit.name = name;
  unit.bus = instance.read_connection(object);
  read_curve(object, instance, unit);
  object.read("Minimum uptime (h)", unit.minimum_up_hours);
  object.read("Minimum downtime (h)", unit.minimum_down_hours);
  object.read("Shutdown cost ($)", unit.shutdown_cost);
  read_startup(object, instance, unit);
  read_initial_state(object, instance, unit);
  read_windows(object, instance, unit);
  read_eligibility(object, instance, unit);
  read_ramps(object, instance, unit);
  return unit;
}

RenewableUnit read_profiled(JsonObject& object, std::string_view name, Instance& instance) {
  return {.name = std::string(name),
          .minimum_mw = instance.series(object, "Minimum power (MW)", 0.0),
          .maximum_mw = instance.series(object, "Maximum power (MW)"),
          .bus = instance.read_connection(object),
          .price = instance.per_hour(instance.series(object, "Cost ($/MW)"))};
}

}  // namespace

void read_generators(JsonObject& root, Instance& instance) {
  root.require("Generators");
  auto& problem = instance.problem;
  for (const auto* value : root.named_objects("Generators")) {
    JsonObject object(*value, instance.faults, "generator");
    std::string type = "Thermal";  // the only type before version 0.4
    object.read("Type", type);
    if (instance.is_candidate(object)) {
      continue;
    }
    if (lower_case(type) == "profiled") {
      problem.renewables.push_back(read_profiled(object, value->key(), instance));
    } else if (lower_case(type) != "thermal") {
      object.expected("Type", *object.find("Type"), "Thermal or Profiled");
      continue;
    } else if (auto unit = read_thermal(object, value->key(), instance);
               is_renewable_in_effect(unit)) {
      problem.renewables.push_back({unit.name, unit.minimum_mw, unit.maximum_mw, unit.bus});
    } else {
      problem.thermal.push_back(std::move(unit));
    }
    instance.finish(object);
  }
}

}  // namespace penstock::io::unit_commitment_jl
