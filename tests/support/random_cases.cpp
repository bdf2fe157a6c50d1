#include "support/random_cases.hpp"

#include <algorithm>
#include <cstdlib>
#include <string>

#include "model/diagnosis/diagnose.hpp"
#include "model/validate.hpp"

namespace penstock::test {
namespace {

void draw_limits_and_curve(Dice& dice, int hours, bool convex, ThermalUnit& unit) {
  const int low = dice.one_in(5) ? 0 : dice.whole(5, 30);
  const int high = low + (dice.one_in(10) ? 0 : dice.whole(4, 60));
  std::vector<double> lows(hours, low);
  std::vector<double> highs(hours, high);
  const bool hourly = dice.one_in(3);
  for (int hour = 0; hourly && hour < hours; ++hour) {
    lows[hour] += dice.one_in(3) ? dice.whole(0, high - low) : 0;
    highs[hour] -= dice.one_in(3) ? dice.whole(0, high - static_cast<int>(lows[hour])) : 0;
  }
  unit.minimum_mw = hourly ? Series(lows) : Series(low);
  unit.maximum_mw = hourly ? Series(highs) : Series(high);

  const int segments = high == low ? 0 : dice.whole(convex ? 1 : 2, 4);
  std::vector<double> slopes = dice.wholes(segments, dice.one_in(6) ? -15 : 5, 40);
  std::ranges::sort(slopes);
  if (!convex && segments > 0) {
    std::rotate(slopes.begin(), slopes.begin() + dice.whole(1, segments - 1), slopes.end());
  }
  unit.production = {{1.0 * low, 1.0 * dice.whole(-50, 100 + 30 * low)}};
  const double width = 1.0 * (high - low) / std::max(segments, 1);
  for (const double slope : slopes) {
    const CostPoint last = unit.production.back();
    unit.production.push_back({last.mw + width, last.cost + slope * width});
  }
  unit.initially_on = dice.one_in(2);
  unit.initial_mw = unit.initially_on ? dice.whole(dice.one_in(8) ? 0 : low, high) : 0;
}

void draw_times(Dice& dice, int hours, ThermalUnit& unit) {
  unit.minimum_up_hours = dice.one_in(3) ? 1 : dice.whole(1, 9) / 2.0;
  unit.minimum_down_hours = dice.one_in(3) ? 1 : dice.whole(1, 9) / 2.0;
  (unit.initially_on ? unit.initial_hours_on : unit.initial_hours_off) = dice.whole(0, 6);
  StartupCost step{0, 0};
  for (int count = dice.whole(0, 3); count > 0; --count) {
    step.lag += dice.whole(1, 3);
    step.cost += dice.whole(0, 150);
    unit.startup.push_back(step);
  }
  unit.must_run = dice.one_in(15);
  for (std::vector<Period>* periods : {&unit.must_run_periods, &unit.must_not_run_periods}) {
    while (dice.one_in(6)) {
      const int first = dice.whole(1, hours);
      periods->push_back({first, std::min(hours, first + dice.whole(0, 2))});
    }
  }
}

void draw_ramps_and_reserve(Dice& dice, Rules rules, ThermalUnit& unit) {
  const bool ramped = !dice.one_in(3);
  for (double* ramp : {&unit.ramp_up_mw, &unit.ramp_down_mw}) {
    if (ramped && !dice.one_in(5)) {
      *ramp = dice.one_in(10) ? 0 : dice.whole(1, 30);
    }
  }
  for (double* limit : {&unit.startup_limit_mw, &unit.shutdown_limit_mw}) {
    if (dice.one_in(3)) {
      *limit = std::max(0.0, unit.production[0].mw + dice.whole(-1, 20));
    }
  }
  unit.minimum_first_last_hour = dice.one_in(4);
  unit.ramps_limit_first_last_hour = !dice.one_in(6);
  unit.provides_reserve = !dice.one_in(8);
  if (rules == Rules::nepool && !dice.one_in(3)) {
    unit.reserve_maximum_mw = dice.whole(0, 20);
  }
}

/// Draws a member of the case again until nothing plainly rules it out.
template <typename Unit, typename Draw>
void add_workable(Case& problem, std::vector<Unit> Case::*group, Draw draw) {
  Case alone = empty_case(problem.hours);
  alone.rules = problem.rules;
  alone.surplus_price = 1;
  alone.renewables = {{"plenty", 0, 1000}};
  do {
    alone.*group = draw();
  } while (!model::evident_infeasibilities(alone).empty());
  (problem.*group).insert((problem.*group).end(), (alone.*group).begin(), (alone.*group).end());
}

void add_water_and_trade(Dice& dice, bool convex, Case& problem) {
  const int hours = problem.hours;
  for (int count = dice.whole(-1, 2); count > 0; --count) {
    const bool twin = !problem.hydro.empty() && dice.one_in(2);
    HydroUnit unit = twin ? problem.hydro.back() : random_hydro(dice, hours);
    unit.name = "hydro " + std::to_string(count);
    unit.minimum_mw = convex ? 0 : unit.minimum_mw;
    problem.hydro.push_back(unit);
  }
  if (!convex && dice.one_in(3)) {
    add_workable(problem, &Case::storage, [&] { return std::vector{random_storage(dice)}; });
  }
  if (dice.one_in(4)) {
    add_workable(problem, &Case::reservoirs, [&] { return random_river(dice, hours); });
  }
  if (dice.one_in(3)) {
    problem.renewables.push_back({"wind", dice.series(hours, 0, 3), dice.series(hours, 3, 40)});
  }
  if (dice.one_in(3)) {
    const int split = dice.whole(-10, 30);
    problem.exchanges.push_back({"tie", dice.series(hours, 0, 25), dice.series(hours, split, 60),
                                 dice.series(hours, 0, 25), dice.series(hours, -20, split)});
  }
}

}  // namespace

int seed_count(int usual) {
  const char* factor = std::getenv("PENSTOCK_MORE_SEEDS");
  return factor == nullptr ? usual : usual * std::stoi(factor);
}

std::vector<double> Dice::wholes(int count, int low, int high) {
  std::vector<double> values(count);
  std::ranges::generate(values, [&] { return whole(low, high); });
  return values;
}

Series Dice::series(int hours, int low, int high) {
  return one_in(2) ? Series(wholes(hours, low, high)) : Series(whole(low, high));
}

Prices random_prices(Dice& dice, int hours) {
  const int lowest = dice.one_in(2) ? -30 : 5;
  Prices prices{dice.wholes(hours, lowest, 60), dice.wholes(hours, -20, dice.one_in(4) ? 0 : 30)};
  for (double& price : prices.reserve) {
    price = std::max(0.0, price);
  }
  return prices;
}

ThermalUnit random_thermal(Dice& dice, int hours, Rules rules, bool convex) {
  ThermalUnit unit;
  unit.name = "unit";
  draw_limits_and_curve(dice, hours, convex, unit);
  draw_times(dice, hours, unit);
  draw_ramps_and_reserve(dice, rules, unit);
  return unit;
}

HydroUnit random_hydro(Dice& dice, int hours) {
  HydroUnit unit;
  unit.name = "hydro";
  unit.minimum_mw = dice.one_in(3) ? Series(0) : dice.series(hours, 0, 10);
  unit.maximum_mw = dice.series(hours, 10, 20);
  unit.period_hours = dice.one_in(2) ? 0 : dice.whole(1, 5);
  unit.first_period_hours =
      unit.period_hours > 0 && dice.one_in(3) ? dice.whole(1, unit.period_hours) : 0;
  const int period = unit.period_hours > 0 ? unit.period_hours : hours;
  for (int hour = 0; hour < hours; ++hour) {
    if (hour == 0 || hour % period == unit.first_period_hours % period) {
      unit.energy_mwh.push_back(0);
    }
    const int low = static_cast<int>(unit.minimum_mw[hour]);
    unit.energy_mwh.back() +=
        dice.one_in(3) ? 0 : dice.whole(low, static_cast<int>(unit.maximum_mw[hour]));
  }
  return unit;
}

StorageUnit random_storage(Dice& dice) {
  StorageUnit unit;
  unit.name = "store";
  unit.maximum_mw = dice.whole(0, 20);
  unit.pump_maximum_mw = dice.whole(0, 20);
  unit.efficiency = dice.whole(5, 10) / 10.0;
  const int low = dice.whole(0, 10);
  const int high = low + dice.whole(0, 50);
  unit.minimum_mwh = low;
  unit.maximum_mwh = high;
  unit.initial_mwh = dice.whole(low, high);
  if (dice.one_in(2)) {
    unit.final_mwh = dice.whole(0, high);
  }
  return unit;
}

std::vector<Reservoir> random_river(Dice& dice, int hours) {
  std::vector<Reservoir> lakes(dice.whole(1, 4));
  for (int index = 0; index < std::ssize(lakes); ++index) {
    Reservoir& lake = lakes[index];
    lake.name = "lake " + std::to_string(index);
    const int low = dice.whole(0, 10);
    const int high = low + (dice.one_in(6) ? 0 : dice.whole(1, 40));
    lake.minimum_volume = low;
    lake.maximum_volume = high;
    lake.initial_volume = dice.whole(low, high);
    if (dice.one_in(3)) {
      lake.final_volume = dice.whole(0, high);
    }
    lake.inflow = dice.series(hours, 0, 10);
    lake.minimum_release = dice.one_in(3) ? dice.whole(0, 5) : 0;
    lake.maximum_release = dice.one_in(3) ? dice.whole(5, 25) : unlimited;
    lake.turbine = {{0, 0}};
    for (int quarters = dice.whole(1, 6); quarters > 0; quarters -= dice.whole(1, 4)) {
      const TurbinePoint last = lake.turbine.back();
      const double flow = dice.whole(1, 6);
      lake.turbine.push_back({last.flow + flow, last.mw + flow * quarters / 4});
    }
    if (index > 0) {
      lake.downstream = lakes[dice.whole(0, index - 1)].name;
      lake.delay_hours = dice.whole(0, 3);
      lake.initial_release = lake.delay_hours > 0 ? dice.series(lake.delay_hours, 0, 6) : Series(0);
    }
  }
  return lakes;
}

Case empty_case(int hours) {
  Case problem;
  problem.hours = hours;
  problem.demand_mw.resize(hours);
  return problem;
}

Case random_case(Dice& dice, int hours, bool convex) {
  Case problem = empty_case(hours);
  problem.rules = dice.one_in(2) ? Rules::pglib : Rules::nepool;
  int capacity = 0;
  for (int count = dice.whole(2, 5); count > 0; --count) {
    add_workable(problem, &Case::thermal, [&] {
      const bool twin = !problem.thermal.empty() && dice.one_in(5);
      return std::vector{
          twin ? problem.thermal.back()
               : random_thermal(dice, hours, problem.rules, convex || !dice.one_in(4))};
    });
    problem.thermal.back().name = "unit " + std::to_string(count);
    capacity += static_cast<int>(problem.thermal.back().production.back().mw);
  }
  add_water_and_trade(dice, convex, problem);
  problem.demand_mw = dice.wholes(hours, capacity * 4 / 10, capacity * 6 / 10);
  problem.reserve_mw = dice.series(hours, 0, dice.one_in(3) ? 0 : capacity / 8);
  for (auto* price :
       {&problem.unserved_price, &problem.surplus_price, &problem.reserve_shortfall_price}) {
    if (dice.one_in(4)) {
      *price = dice.series(hours, 1, dice.one_in(2) ? 60 : 5000);
    }
  }
  model::validate(problem);
  return problem;
}

}  // namespace penstock::test
