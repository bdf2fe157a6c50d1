#include <algorithm>
#include <cmath>

#include "io/text/words.hpp"
#include "io/unit_commitment_jl/instance.hpp"
#include "model/limits.hpp"
#include "model/rules.hpp"

namespace penstock::io::unit_commitment_jl {
namespace {

constexpr std::string_view curve_mw_key = "Production cost curve (MW)";
constexpr std::string_view curve_cost_key = "Production cost curve ($)";

/// Each coordinate of each point may change from hour to hour.
struct HourlyCurve {
  std::vector<Series> mw;
  std::vector<Series> cost;

  bool is_constant() const {
    return std::ranges::all_of(mw, &Series::is_constant) &&
           std::ranges::all_of(cost, &Series::is_constant);
  }

  /// Without repeated points.
  ThermalUnit in_hour(int t) const {
    ThermalUnit unit;
    for (std::size_t k = 0; k < mw.size(); ++k) {
      if (k == 0 || mw[k][t] != mw[k - 1][t]) {
        unit.production.push_back({mw[k][t], cost[k][t]});
      }
    }
    return unit;
  }
};

std::vector<Series> read_coordinates(JsonObject& object, std::string_view key,
                                     const Instance& instance) {
  std::vector<Series> points;
  const auto* list = object.require(key);
  if (list != nullptr && list->is_list() && list->size() > 0 &&
      list->size() <= model::limits::curve_points) {
    for (const auto& point : *list) {
      points.push_back(instance.series(object, key, point));
    }
  } else if (list != nullptr) {
    object.expected(key, *list,
                    fmt::format("a list of 1 to {} points", model::limits::curve_points));
  }
  return points;
}

/// True if the points of `other` that lie within [low, high] are on the curve of `unit`.
bool passes_through(const ThermalUnit& unit, const ThermalUnit& other, double low, double high) {
  return std::ranges::all_of(other.production, [&](const CostPoint& point) {
    return point.mw < low || point.mw > high ||
           std::abs(model::fuel_cost(unit, point.mw) - point.cost) <=
               1e-9 * (1 + std::abs(point.cost));
  });
}

/// The curve of the widest hour, stretched over all; false if some hour's curve is not part of it.
bool set_production(const HourlyCurve& curve, int hours, ThermalUnit& unit) {
  const Series& low = unit.minimum_mw = curve.mw.front();
  const Series& high = unit.maximum_mw = curve.mw.back();
  int widest = 0;
  for (int t = 1; t < hours; ++t) {
    widest = high[t] - low[t] > high[widest] - low[widest] ? t : widest;
  }
  auto& points = unit.production = curve.in_hour(widest).production;
  for (int t = 0; t < hours && !curve.is_constant(); ++t) {
    const auto hour = curve.in_hour(t);
    if (low[t] < points.front().mw && high[t] > 0) {
      points.insert(points.begin(), hour.production.front());
    }
    if (high[t] > points.back().mw) {
      points.push_back(hour.production.back());
    }
    if (points.size() > model::limits::curve_points) {
      break;  // which validation reports
    }
  }
  for (int t = 0; t < hours && !curve.is_constant(); ++t) {
    const auto hour = curve.in_hour(t);
    if (!passes_through(unit, hour, low[t], high[t]) ||
        !passes_through(hour, unit, low[t], high[t])) {
      return false;
    }
  }
  return true;
}

void read_curve(JsonObject& object, Instance& instance, ThermalUnit& unit) {
  const HourlyCurve curve{read_coordinates(object, curve_mw_key, instance),
                          read_coordinates(object, curve_cost_key, instance)};
  if (curve.mw.empty() || curve.cost.empty()) {
    return;
  }
  if (curve.mw.size() != curve.cost.size()) {
    object.reject(curve_cost_key, fmt::format("has {} points, but {} has {}", curve.cost.size(),
                                              curve_mw_key, curve.mw.size()));
  } else if (!set_production(curve, instance.problem.hours, unit)) {
    instance.add_unmodelled("changes of a cost curve from hour to hour", object.subject());
  }
}

void read_startup(JsonObject& object, ThermalUnit& unit) {
  std::vector<double> delays{1};
  std::vector<double> costs;
  object.read("Startup delays (h)", delays);
  if (!object.read("Startup costs ($)", costs)) {
    return;
  }
  const auto is_lag = [](double h) { return h >= 0 && h <= model::limits::duration_hours; };
  if (delays.size() != costs.size() || !std::ranges::all_of(delays, is_lag)) {
    object.reject("Startup delays (h)",
                  "must hold a number of hours for each of Startup costs ($)");
    return;
  }
  for (std::size_t k = 0; k < costs.size(); ++k) {
    unit.startup.push_back({static_cast<int>(std::ceil(delays[k])), costs[k]});
  }
}

void read_initial_state(JsonObject& object, ThermalUnit& unit) {
  constexpr double as_good_as_off_mw = 1e-3;  // UnitCommitment.jl's own allowance
  int status = 0;
  if (object.read_required("Initial status (h)", status) && status == 0) {
    object.reject("Initial status (h)", "is 0, but must be hours on, or minus the hours off");
  }
  object.read_required("Initial power (MW)", unit.initial_mw);
  unit.initially_on = status > 0;
  (unit.initially_on ? unit.initial_hours_on : unit.initial_hours_off) = std::abs(status);
  if (status < 0 && unit.initial_mw > as_good_as_off_mw) {
    object.reject("Initial power (MW)",
                  fmt::format("is {}, but Initial status (h) says off", unit.initial_mw));
  }
  unit.initial_mw = unit.initially_on ? unit.initial_mw : 0;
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

void read_eligibility(JsonObject& object, Instance& instance, ThermalUnit& unit) {
  constexpr std::string_view key = "Reserve eligibility";
  const auto provides = instance.flags(object, "Provides spinning reserves?");
  const auto* products = object.find(key);
  object.find("Provides flexible capacity?");
  object.find("Non-spinning reserve capacity (MW)");
  if (!instance.has_named_reserves) {
    const auto hours_without = std::ranges::count(provides, std::optional(false));
    unit.provides_reserve = hours_without == 0;
    if (hours_without > 0 && hours_without < instance.problem.hours) {
      instance.add_unmodelled("reserve offers in some hours only", object.subject());
    }
    return;
  }
  unit.provides_reserve = false;
  if (products != nullptr && !products->is_list()) {
    object.expected(key, *products, "a list of names of reserves");
  } else if (products != nullptr) {
    for (const auto& name : *products) {
      if (!instance.reserve_names.contains(name.text())) {
        object.reject(key, fmt::format("holds {}, which names no reserve", name.description()));
      }
      unit.provides_reserve = unit.provides_reserve || name.text() == instance.modelled_reserve;
    }
  }
}

/// Before there were profiled units, renewables were written as free units that must run.
bool is_renewable_in_effect(const ThermalUnit& unit) {
  const auto is_free = [](const auto& entry) { return entry.cost == 0; };
  return unit.must_run && !unit.provides_reserve && unit.must_not_run_periods.empty() &&
         std::ranges::all_of(unit.production, is_free) &&
         std::ranges::all_of(unit.startup, is_free) &&
         std::min({unit.ramp_up_mw, unit.ramp_down_mw, unit.startup_limit_mw}) == unlimited &&
         (unit.initially_on || unit.initial_hours_off >= unit.minimum_down_hours);
}

void read_thermal(JsonObject& object, std::string_view name, Instance& instance) {
  ThermalUnit unit;
  unit.name = name;
  unit.ramps_limit_first_last_hour = false;
  read_curve(object, instance, unit);
  read_startup(object, unit);
  object.read("Minimum uptime (h)", unit.minimum_up_hours);
  object.read("Minimum downtime (h)", unit.minimum_down_hours);
  object.read("Ramp up limit (MW)", unit.ramp_up_mw);
  object.read("Ramp down limit (MW)", unit.ramp_down_mw);
  object.read("Startup limit (MW)", unit.startup_limit_mw);
  object.read("Shutdown limit (MW)", unit.shutdown_limit_mw);
  read_initial_state(object, unit);
  read_windows(object, instance, unit);
  read_eligibility(object, instance, unit);
  instance.expect_zero(object, "Shutdown cost ($)", "shutdown costs");
  if (is_renewable_in_effect(unit)) {
    instance.problem.renewables.push_back({unit.name, unit.minimum_mw, unit.maximum_mw});
  } else {
    instance.problem.thermal.push_back(std::move(unit));
  }
}

ThermalUnit must_run_at_one_price(const RenewableUnit& profile, double price) {
  ThermalUnit unit;
  unit.name = profile.name;
  unit.minimum_mw = profile.minimum_mw;
  unit.maximum_mw = profile.maximum_mw;
  const double top = std::max(1.0, std::ranges::max(profile.maximum_mw.values()));
  unit.production = {{0, 0}, {top, top * price}};
  unit.initially_on = unit.must_run = true;
  unit.initial_hours_on = 1;
  unit.initial_mw = profile.minimum_mw[0];
  unit.provides_reserve = false;
  return unit;
}

void read_profiled(JsonObject& object, std::string_view name, Instance& instance) {
  const RenewableUnit profile{std::string(name), instance.series(object, "Minimum power (MW)", 0.0),
                              instance.series(object, "Maximum power (MW)")};
  const auto price = instance.series(object, "Cost ($/MW)");
  auto& problem = instance.problem;
  if (is_zero(price)) {
    problem.renewables.push_back(profile);
  } else if (price.is_constant()) {
    problem.thermal.push_back(must_run_at_one_price(profile, price[0]));
  } else {
    problem.exchanges.push_back({profile.name, profile.maximum_mw, price, {}, {}});
    if (!is_zero(profile.minimum_mw)) {
      instance.add_unmodelled("minimum outputs of profiled units whose cost changes",
                              object.subject());
    }
  }
}

}  // namespace

void read_generators(JsonObject& root, Instance& instance) {
  root.require("Generators");
  for (const auto* value : root.named_objects("Generators")) {
    JsonObject object(*value, instance.faults, "generator");
    std::string type = "Thermal";  // the only type before version 0.4
    object.read("Type", type);
    instance.read_connection(object);
    instance.expect_zero(object, "Investment cost ($)", "investment costs");
    if (lower_case(type) == "thermal") {
      read_thermal(object, value->key(), instance);
    } else if (lower_case(type) == "profiled") {
      read_profiled(object, value->key(), instance);
    } else {
      object.expected("Type", *object.find("Type"), "Thermal or Profiled");
      continue;
    }
    object.finish();
  }
}

}  // namespace penstock::io::unit_commitment_jl
