#include "support/random_features.hpp"

#include <algorithm>
#include <string>

#include "model/validate.hpp"

namespace penstock::test {
namespace {

std::string numbered(const char* noun, int number) { return noun + (' ' + std::to_string(number)); }

template <class Item>
const Item& any_of(Dice& dice, const std::vector<Item>& items) {
  return items[dice.whole(0, static_cast<int>(items.size()) - 1)];
}

std::optional<Series> often_a_price(Dice& dice, int steps) {
  return dice.one_in(3) ? std::nullopt
                        : std::optional(dice.series(steps, 1, dice.one_in(2) ? 40 : 2000));
}

void for_each_reserve_holder(Case& problem, const auto& visit) {
  std::ranges::for_each(problem.thermal, visit);
  std::ranges::for_each(problem.hydro, visit);
  std::ranges::for_each(problem.renewables, visit);
  std::ranges::for_each(problem.storage, visit);
  std::ranges::for_each(problem.reservoirs, visit);
}

/// Keeps the hydro budgets and the delays at their numbers of steps.
void draw_step_length(Dice& dice, Case& problem) {
  const double step = dice.one_in(3) ? 2 : 0.25 * dice.whole(1, 2);
  const auto stretch = [step](int& whole, double& fraction) {
    const double hours = whole * step;
    whole = static_cast<int>(hours);
    fraction = hours - whole;
  };
  problem.step_minutes = 60 * step;
  for (ThermalUnit& unit : problem.thermal) {
    unit.minimum_up_hours *= step;
    unit.minimum_down_hours *= step;
    unit.ramp_up_mw /= step;
    unit.ramp_down_mw /= step;
  }
  for (HydroUnit& unit : problem.hydro) {
    stretch(unit.period_hours, unit.period_fraction);
    stretch(unit.first_period_hours, unit.first_period_fraction);
    std::ranges::for_each(unit.energy_mwh, [step](double& mwh) { mwh *= step; });
  }
  for (Reservoir& lake : problem.reservoirs) {
    stretch(lake.delay_hours, lake.delay_fraction);
  }
}

void draw_thermal_features(Dice& dice, int steps, ThermalUnit& unit) {
  if (dice.one_in(3)) {
    std::vector<double> factors = dice.wholes(steps, 2, 8);
    std::ranges::for_each(factors, [](double& factor) { factor /= 4; });
    unit.cost_factor = std::move(factors);
  }
  unit.shutdown_cost = dice.one_in(3) ? dice.whole(1, 200) : 0;
  unit.shutdown_limit_caps_reserve = !dice.one_in(3);
  unit.ramp_limits_start_in_first_step = !dice.one_in(3);
  unit.sudden_outages = dice.one_in(2);
}

void draw_reservoir_features(Dice& dice, int steps, Reservoir& lake) {
  if (dice.one_in(3)) {
    const int top = static_cast<int>(lake.maximum_volume);
    lake.maximum_volume_by_step = dice.wholes(steps, top, top + 10);
    lake.minimum_volume_by_step = dice.wholes(steps, 0, static_cast<int>(lake.minimum_volume));
  }
  if (dice.one_in(3)) {
    lake.minimum_release_by_step = dice.wholes(steps, 0, 1);
    lake.maximum_release_by_step = dice.wholes(steps, 15, 40);
  }
  lake.maximum_mw = dice.one_in(3) ? dice.series(steps, 0, 8) : Series(unlimited);
  lake.release_ramp_limit = dice.one_in(3) ? dice.whole(1, 8) : unlimited;
  lake.water_value = dice.one_in(4) ? dice.whole(1, 30) : 0;
  lake.provides_reserve = !dice.one_in(4);
}

}  // namespace

void draw_unit_features(Dice& dice, Case& problem) {
  const int steps = problem.hours;
  for (ThermalUnit& unit : problem.thermal) {
    draw_thermal_features(dice, steps, unit);
  }
  for (HydroUnit& unit : problem.hydro) {
    unit.provides_reserve = !dice.one_in(4);
  }
  for (RenewableUnit& unit : problem.renewables) {
    unit.price = dice.series(steps, -20, 20);
  }
  for (StorageUnit& unit : problem.storage) {
    unit.provides_reserve = !dice.one_in(4);
    if (const int step = dice.whole(1, steps); dice.one_in(3)) {
      unit.must_not_run_periods = {{step, step}};
    }
  }
  for (Reservoir& lake : problem.reservoirs) {
    draw_reservoir_features(dice, steps, lake);
  }
  if (dice.one_in(2)) {
    draw_step_length(dice, problem);
  }
}

void draw_products(Dice& dice, Case& problem) {
  for (int count = dice.whole(1, 3); count > 0; --count) {
    const ReserveProduct& product = problem.reserve_products.emplace_back(
        ReserveProduct{numbered("product", count), dice.one_in(3) ? Direction::down : Direction::up,
                       dice.series(problem.hours, 0, 10), often_a_price(dice, problem.hours)});
    for_each_reserve_holder(problem, [&](auto& unit) {
      if (!dice.one_in(4)) {
        unit.reserve_offers.push_back({product.name, 1.0 * dice.whole(1, 15)});
      }
    });
    for (ThermalUnit& unit : problem.thermal) {
      if (product.direction == Direction::up && dice.one_in(4)) {
        unit.offline_reserves.push_back({product.name, 1.0 * dice.whole(1, 30)});
      }
    }
  }
}

void draw_constraints(Dice& dice, Case& problem) {
  for (int count = dice.whole(1, 2); count > 0; --count) {
    Constraint& constraint = problem.constraints.emplace_back();
    constraint.name = numbered("constraint", count);
    const int steps = dice.whole(0, problem.hours);
    constraint.period_hours =
        steps == problem.hours ? unlimited : steps * problem.step_minutes / 60;
    for (const ThermalUnit& unit : problem.thermal) {
      if (constraint.terms.empty() || dice.one_in(2)) {
        constraint.terms.push_back({ResourceKind::thermal, unit.name, 0.5 * dice.whole(0, 2),
                                    5.0 * dice.whole(0, 2), 10.0 * dice.whole(0, 1)});
      }
    }
    const auto weigh_one = [&](ResourceKind kind, const auto& units) {
      if (!units.empty() && dice.one_in(2)) {
        constraint.terms.push_back({kind, any_of(dice, units).name, dice.one_in(2) ? 1.0 : -1.0});
      }
    };
    weigh_one(ResourceKind::hydro, problem.hydro);
    weigh_one(ResourceKind::renewable, problem.renewables);
    weigh_one(ResourceKind::storage, problem.storage);
    weigh_one(ResourceKind::exchange, problem.exchanges);
    weigh_one(ResourceKind::reservoir, problem.reservoirs);
    weigh_one(ResourceKind::pump, problem.pumps);
    const double hours = steps == 0 ? 1 : steps * problem.step_minutes / 60;
    constraint.minimum = dice.one_in(2) ? hours * dice.whole(0, 20) : -unlimited;
    constraint.maximum = hours * dice.whole(20, 70);
    if (!dice.one_in(3)) {
      constraint.price = dice.whole(1, 300);
    }
  }
}

void draw_water_system(Dice& dice, Case& problem) {
  std::vector<Reservoir>& lakes = problem.reservoirs;
  for (Reservoir& lake : lakes) {
    for (int count = dice.whole(-1, 2); count > 0; --count) {
      lake.head_planes.push_back({1.0 * dice.whole(0, 3), 0.25 * dice.whole(0, 4),
                                  0.05 * dice.whole(0, 2), -0.05 * dice.whole(0, 1)});
    }
  }
  for (int count = lakes.size() > 1 ? dice.whole(0, 2) : 0; count > 0; --count) {
    const int from = dice.whole(0, static_cast<int>(lakes.size()) - 1);
    problem.pumps.push_back({numbered("pump", count), "", lakes[from].name,
                             lakes[(from + 1) % lakes.size()].name, 1.0 * dice.whole(1, 6),
                             0.5 * dice.whole(0, 4)});
  }
  for (int count = lakes.empty() ? 0 : dice.whole(0, 3); count > 0; --count) {
    FutureCut& cut = problem.future_cost.emplace_back(FutureCut{1.0 * dice.whole(-500, 2000), {}});
    for (const Reservoir& lake : lakes) {
      cut.terms.push_back({lake.name, 1.0 * dice.whole(-40, 2)});
    }
  }
}

void draw_grid(Dice& dice, Case& problem) {
  const int steps = problem.hours;
  const int buses = dice.whole(2, 5);
  std::vector<double> left_mw = problem.demand_mw;
  for (int bus = 0; bus < buses; ++bus) {
    std::vector<double> mw = bus + 1 < buses ? dice.wholes(steps, -2, 15) : left_mw;
    std::ranges::transform(left_mw, mw, left_mw.begin(), std::minus());
    problem.buses.push_back({numbered("bus", bus), std::move(mw)});
  }
  const auto join = [&](int from, int to, bool by_link) {
    const std::string& first = problem.buses[from].name;
    const std::string& second = problem.buses[to].name;
    const std::string name =
        numbered("tie", static_cast<int>(problem.lines.size() + problem.links.size()));
    if (by_link) {
      problem.links.push_back(
          {name, first, second, dice.series(steps, 20, 80),
           dice.one_in(2) ? std::nullopt : std::optional<Series>(dice.whole(10, 80))});
    } else {
      problem.lines.push_back({name, first, second, 1.0 * dice.whole(1, 9),
                               dice.one_in(4) ? Series(unlimited) : dice.series(steps, 10, 60),
                               dice.one_in(4) ? Series(unlimited) : dice.series(steps, 25, 70),
                               often_a_price(dice, steps), !dice.one_in(3)});
    }
  };
  for (int bus = 1; bus < buses; ++bus) {
    join(dice.whole(0, bus - 1), bus, dice.one_in(6));
  }
  for (int count = dice.whole(0, 3); count > 0; --count) {
    const int from = dice.whole(1, buses - 1);
    join(from, dice.whole(0, from - 1), dice.one_in(6));
  }
  const auto place = [&](auto& unit) { unit.bus = any_of(dice, problem.buses).name; };
  for_each_reserve_holder(problem, place);
  std::ranges::for_each(problem.exchanges, place);
  std::ranges::for_each(problem.pumps, place);
}

void draw_scenarios(Dice& dice, Case& problem) {
  const int steps = problem.hours;
  for (ThermalUnit& unit : problem.thermal) {
    unit.fast_start = dice.one_in(3);
  }
  for (int count = dice.whole(2, 3); count > 0; --count) {
    Scenario& scenario = problem.scenarios.emplace_back(
        Scenario{numbered("scenario", count), 1.0 * dice.whole(1, 4), {}});
    const Series demand = problem.buses.empty() ? problem.demand_mw : problem.buses[0].demand_mw;
    std::vector<double> mw = dice.wholes(steps, -5, 5);
    for (int step = 0; step < steps; ++step) {
      mw[step] = std::max(0.0, mw[step] + demand[step]);
    }
    scenario.variations = {problem.buses.empty()
                               ? Variation{"", "", "demand", mw}
                               : Variation{"buses", problem.buses[0].name, "demand", mw}};
    const auto vary_one = [&](const char* group, const auto& units, const char* key, int low,
                              int high) {
      if (!units.empty() && dice.one_in(2)) {
        scenario.variations.push_back(
            {group, any_of(dice, units).name, key, dice.series(steps, low, high)});
      }
    };
    vary_one("thermal_generators", problem.thermal, "cost_factor", 1, 2);
    vary_one("renewable_generators", problem.renewables, "power_output_maximum", 3, 40);
    vary_one("exchanges", problem.exchanges, "import_price", 30, 90);
    vary_one("reservoirs", problem.reservoirs, "inflow", 3, 10);
    vary_one("reserve_products", problem.reserve_products, "amount", 0, 10);
  }
}

Case random_extended_case(Dice& dice, int steps) {
  Case problem = random_case(dice, steps, dice.one_in(3));
  draw_unit_features(dice, problem);
  draw_water_system(dice, problem);
  for (const auto draw : {draw_products, draw_constraints, draw_grid, draw_scenarios}) {
    if (dice.whole(1, 5) <= 2) {
      draw(dice, problem);
    }
  }
  model::validate(problem);
  return problem;
}

void draw_floors_and_losses(Dice& dice, Case& problem) {
  const int steps = problem.hours;
  for (ThermalUnit& unit : problem.thermal) {
    unit.initial_mw_binds = !dice.one_in(3);
    unit.startup_minimum_mw = dice.one_in(3) ? unit.minimum_mw[0] + dice.whole(1, 8) : 0;
    unit.shutdown_minimum_mw = dice.one_in(3) ? unit.minimum_mw[0] + dice.whole(1, 8) : 0;
  }
  for (StorageUnit& unit : problem.storage) {
    unit.standing_loss = dice.one_in(2) ? 0.01 * dice.whole(1, 10) : 0;
    unit.inflow_mw = dice.one_in(2) ? dice.series(steps, 0, 8) : Series();
    if (dice.one_in(2)) {
      unit.generation_price = dice.series(steps, 5, 20);
      unit.pump_price = dice.series(steps, -5, 5);
    }
    unit.step_weight = dice.one_in(3) ? dice.series(steps, 1, 3) : Series(1.0);
    unit.cyclic = dice.one_in(2);
    unit.pumps_while_generating = dice.one_in(2);
  }
  for (Link& link : problem.links) {
    link.efficiency = 0.1 * dice.whole(7, 12);
    link.price = dice.series(steps, -2, 8);
    link.reverse_maximum_mw = dice.whole(-2, 40);
  }
  model::validate(problem);
}

}  // namespace penstock::test
