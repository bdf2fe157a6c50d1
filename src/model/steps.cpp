#include "model/steps.hpp"

#include <algorithm>
#include <cmath>
#include <utility>

namespace penstock::model {
namespace {

/// What is added to a number of steps before its fraction is dropped. The millionth keeps a third
/// of an hour, written in decimals, at 20 minutes.
constexpr double rounded_up = 1 - 1e-6;
constexpr double rounded_down = 1e-6;
constexpr double rounded_to_nearest = 0.5;
constexpr double most_steps = 1e9;  // longer than any horizon, and two of them fit in an int

double whole_steps(double hours, double step, double rounding) {
  return std::min(std::floor(hours / step + rounding), most_steps);
}

void count_in_steps(int& whole, double& fraction, double step, double rounding) {
  whole = static_cast<int>(whole_steps(whole + std::exchange(fraction, 0), step, rounding));
}

void rescale(double factor, double& value) { value *= factor; }

template <class Item>
void rescale(double factor, std::vector<Item>& items) {
  for (Item& item : items) {
    rescale(factor, item);
  }
}

void rescale(double factor, Series& series) {
  std::vector<double> values = series.values();
  rescale(factor, values);
  series = series.is_constant() ? Series(values[0]) : Series(std::move(values));
}

template <class Value>
void rescale(double factor, std::optional<Value>& value) {
  if (value) {
    rescale(factor, *value);
  }
}

template <class... Values>
void rescale_all(double factor, Values&... values) {
  (rescale(factor, values), ...);
}

void restate(ThermalUnit& unit, double step) {
  rescale_all(step, unit.ramp_up_mw, unit.ramp_down_mw);
  if (step != 1) {
    unit.minimum_up_hours = whole_steps(unit.minimum_up_hours, step, rounded_up);
    unit.minimum_down_hours = whole_steps(unit.minimum_down_hours, step, rounded_up);
  }
  count_in_steps(unit.initial_hours_on, unit.initial_hours_on_fraction, step, rounded_down);
  count_in_steps(unit.initial_hours_off, unit.initial_hours_off_fraction, step, rounded_down);
  for (CostPoint& point : unit.production) {
    point.cost *= step;
  }
  for (StartupCost& start : unit.startup) {
    count_in_steps(start.lag, start.lag_fraction, step, rounded_up);
  }
}

void restate(HydroUnit& unit, double step) {
  rescale(1 / step, unit.energy_mwh);
  count_in_steps(unit.period_hours, unit.period_fraction, step, rounded_to_nearest);
  count_in_steps(unit.first_period_hours, unit.first_period_fraction, step, rounded_to_nearest);
}

void restate(RenewableUnit& unit, double step) { rescale(step, unit.price); }

void restate(StorageUnit& unit, double step) {
  rescale_all(1 / step, unit.minimum_mwh, unit.maximum_mwh, unit.initial_mwh, unit.final_mwh);
  rescale_all(step, unit.generation_price, unit.pump_price);
  unit.standing_loss = 1 - std::pow(1 - unit.standing_loss, step);
}

void restate(Exchange& tie, double step) { rescale_all(step, tie.import_price, tie.export_price); }

void restate(Reservoir& lake, double step) {
  rescale_all(1 / step, lake.minimum_volume, lake.maximum_volume, lake.initial_volume,
              lake.final_volume, lake.minimum_volume_by_step, lake.maximum_volume_by_step);
  rescale_all(step, lake.release_ramp_limit, lake.water_value);
  count_in_steps(lake.delay_hours, lake.delay_fraction, step, rounded_to_nearest);
  for (HeadPlane& plane : lake.head_planes) {
    plane.per_volume *= step;
  }
}

void restate(FutureCut& cut, double step) {
  for (VolumeCost& term : cut.terms) {
    term.per_volume *= step;
  }
}

void restate(Line& line, double step) { rescale(step, line.overload_price); }

void restate(Link& link, double step) { rescale(step, link.price); }

void restate(ReserveProduct& product, double step) { rescale(step, product.shortfall_price); }

void restate(Constraint& constraint, double step) {
  if (constraint.period_hours == 0) {
    rescale(step, constraint.price);
    return;
  }
  if (constraint.period_hours != unlimited) {
    constraint.period_hours = whole_steps(constraint.period_hours, step, rounded_to_nearest);
  }
  for (ConstraintTerm& term : constraint.terms) {
    rescale_all(step, term.output, term.on);
  }
}

void restate(Scenario& scenario, double step) {
  for (Variation& variation : scenario.variations) {
    if (variation.key == "energy") {
      rescale(1 / step, variation.values);
    } else if (variation.key.ends_with("price")) {
      rescale(step, variation.values);
    }
  }
}

template <class... Parts>
void restate_all(double step, std::vector<Parts>&... groups) {
  (std::ranges::for_each(groups, [step](Parts& part) { restate(part, step); }), ...);
}

/// For a `Result` or a `ScenarioResult`.
template <class Priced>
void restate_duals(const Case& problem, Priced& result) {
  const double factor = 1 / step_hours(problem);
  ShadowPrices& shadow = result.shadow_prices;
  rescale_all(factor, result.marginal_prices.energy, result.marginal_prices.reserve,
              result.hydro_water_values, result.reservoir_water_values, shadow.products,
              shadow.buses, shadow.islands);
  for (BindingLimit& limit : shadow.limits) {
    limit.price *= factor;
  }
  for (std::size_t index = 0; index < shadow.constraints.size(); ++index) {
    if (problem.constraints[index].period_hours == 0) {
      rescale(factor, shadow.constraints[index]);
    }
  }
}

bool has_fractions(const ThermalUnit& unit) {
  return unit.initial_hours_on_fraction != 0 || unit.initial_hours_off_fraction != 0 ||
         std::ranges::any_of(unit.startup,
                             [](const StartupCost& start) { return start.lag_fraction != 0; });
}

}  // namespace

bool is_in_steps(const Case& problem) {
  return problem.step_minutes == 60 && std::ranges::none_of(problem.thermal, has_fractions) &&
         std::ranges::none_of(problem.reservoirs,
                              [](const Reservoir& lake) { return lake.delay_fraction != 0; });
}

Case in_steps(Case problem) {
  if (is_in_steps(problem)) {
    return problem;
  }
  const double step = step_hours(problem);
  problem.step_minutes = 60;
  rescale_all(step, problem.unserved_price, problem.surplus_price, problem.reserve_shortfall_price);
  restate_all(step, problem.thermal, problem.hydro, problem.renewables, problem.storage,
              problem.exchanges, problem.reservoirs, problem.future_cost, problem.lines,
              problem.links, problem.reserve_products, problem.constraints, problem.scenarios);
  return problem;
}

void restate_per_hour(const Case& problem, Result& result) {
  const double factor = 1 / step_hours(problem);
  restate_duals(problem, result);
  for (ScenarioResult& scenario : result.scenarios) {
    restate_duals(problem, scenario);
  }
  rescale_all(factor, result.multipliers.energy, result.multipliers.reserve);
  for (Prices& multipliers : result.scenario_multipliers) {
    rescale_all(factor, multipliers.energy, multipliers.reserve);
  }
  for (Iteration& iteration : result.history) {
    rescale_all(factor, iteration.multipliers.energy, iteration.multipliers.reserve,
                iteration.step);
  }
}

Prices prices_per_step(const Case& problem, Prices per_hour) {
  rescale_all(step_hours(problem), per_hour.energy, per_hour.reserve);
  return per_hour;
}

}  // namespace penstock::model
