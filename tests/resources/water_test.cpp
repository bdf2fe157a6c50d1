#include <doctest/doctest.h>

#include <cmath>

#include "audit/audit.hpp"
#include "model/validate.hpp"
#include "resources/hydro/hydro.hpp"
#include "resources/priced_block.hpp"
#include "resources/river/waterways.hpp"
#include "support/exact_answers.hpp"
#include "support/plain_lp.hpp"
#include "support/random_cases.hpp"

namespace penstock::resources {
namespace {

struct Output {
  explicit Output(int hours) : mw(hours), reserve_mw(hours) {}

  double solve(auto& subproblem, const System& system, const Prices& prices) {
    SiteTable table = system.site_table();
    for (int hour = 0; hour < system.hours; ++hour) {
      table(Channels::output, hour, 0) = prices.energy[hour];
      table(Channels::room, hour, 0) = prices.reserve[hour];
    }
    return subproblem.solve(table, [&](int, int channel, std::span<const double> amounts) {
      std::vector<double>& sum = channel == Channels::output ? mw : reserve_mw;
      std::ranges::transform(sum, amounts, sum.begin(), std::plus());
    });
  }

  double value_at(const Prices& prices) const {
    double value = 0;
    for (std::size_t hour = 0; hour < mw.size(); ++hour) {
      value -= prices.energy[hour] * mw[hour] + prices.reserve[hour] * reserve_mw[hour];
    }
    return value;
  }

  std::vector<double> mw, reserve_mw;
};

TEST_CASE("merit order equals enumeration, and bounds it where hourly minimums are relaxed") {
  for (int seed = 0; seed < test::seed_count(300); ++seed) {
    CAPTURE(seed);
    test::Dice dice(seed);
    Case problem = test::empty_case(dice.whole(1, 6));
    const HydroUnit& unit = problem.hydro.emplace_back(test::random_hydro(dice, problem.hours));
    model::validate(problem);
    const Prices prices = test::random_prices(dice, problem.hours);
    Output output(problem.hours);
    const double value = solve_hydro(unit, prices, output.mw, output.reserve_mw);
    const double exact = test::exact_hydro(unit, prices);
    REQUIRE(exact < unlimited);
    CHECK(test::at_most(value, exact));
    CHECK(test::nearly(output.value_at(prices), value));

    problem.demand_mw = output.mw;
    problem.reserve_mw = output.reserve_mw;
    Schedule schedule;
    schedule.hydro_mw = {output.mw};
    if ((unit.minimum_mw.is_constant() && unit.maximum_mw.is_constant()) || unit.minimum_mw == 0) {
      CHECK(test::nearly(value, exact));
    } else {
      problem.hydro[0].minimum_mw = 0;
    }
    CHECK(model::audit(problem, schedule).faults.empty());
  }
}

TEST_CASE("a storage unit's LP bounds enumeration, and equals it without negative prices") {
  for (int seed = 0; seed < test::seed_count(60); ++seed) {
    CAPTURE(seed);
    test::Dice dice(seed);
    Case problem = test::empty_case(dice.whole(1, 5));
    problem.storage = {test::random_storage(dice)};
    problem.demand_mw.assign(problem.hours,
                             1e4);  // or the store is narrowed to what others can use
    model::validate(problem);
    const System system(problem);
    const auto water = system.resources.at(0)->subproblem();
    for (int warm_start = 0; warm_start < 4; ++warm_start) {
      const Prices prices = test::random_prices(dice, problem.hours);
      Output output(problem.hours);
      const double value = output.solve(*water, system, prices);
      const double exact = test::exact_storage(problem.storage[0], prices);
      CHECK(test::at_most(value, exact));
      CHECK((std::ranges::min(prices.energy) < 0 || test::nearly(value, exact)));
      if (value == unlimited) {
        break;
      }
      CHECK(test::nearly(output.value_at(prices), value));
    }
  }
}

TEST_CASE("a river's network equals an LP written from the rules") {
  const int seeds = test::seed_count(200);
  int feasible = 0;
  for (int seed = 0; seed < seeds; ++seed) {
    CAPTURE(seed);
    test::Dice dice(seed);
    Case problem = test::empty_case(dice.whole(1, 24));
    problem.reservoirs = test::random_river(dice, problem.hours);
    model::validate(problem);
    const System system(problem);
    const auto water = system.resources.at(0)->subproblem();
    for (int warm_start = 0; warm_start < 4; ++warm_start) {
      const Prices prices = test::random_prices(dice, problem.hours);
      Output output(problem.hours);
      const double value = output.solve(*water, system, prices);
      REQUIRE(test::nearly(value, test::exact_river(problem.reservoirs, prices)));
      if (value == unlimited) {
        break;
      }
      feasible += warm_start == 0 ? 1 : 0;
      CHECK(test::nearly(output.value_at(prices), value));
    }
  }
  CHECK(feasible > seeds / 3);
  CHECK(feasible < seeds);
}

void scale_water(Reservoir& lake, int hours, double factor) {
  const auto scaled = [&](const Series& series, int count) {
    std::vector<double> values(count);
    for (int k = 0; k < count; ++k) {
      values[k] = factor * series[k];
    }
    return count == 0 ? Series(0) : Series(values);
  };
  lake.final_volume = factor * lake.final_volume.value_or(lake.initial_volume);
  for (double* amount : {&lake.minimum_volume, &lake.maximum_volume, &lake.initial_volume,
                         &lake.minimum_release, &lake.maximum_release}) {
    *amount *= factor;
  }
  lake.inflow = scaled(lake.inflow, hours);
  lake.initial_release = scaled(lake.initial_release, lake.delay_hours);
  for (TurbinePoint& point : lake.turbine) {
    point.flow *= factor;
  }
}

TEST_CASE("a river earns the same over days, whatever the unit of its water") {
  int feasible = 0;
  for (int seed = 0; seed < test::seed_count(40); ++seed) {
    CAPTURE(seed);
    test::Dice dice(seed);
    Case problem = test::empty_case(dice.whole(48, 120));
    const std::vector<Reservoir> lakes = test::random_river(dice, problem.hours);
    problem.reservoirs = lakes;
    const double factor = std::pow(7.3, dice.whole(-4, 7));
    for (Reservoir& lake : problem.reservoirs) {
      scale_water(lake, problem.hours, factor);
    }
    model::validate(problem);
    const System system(problem);
    const auto water = system.resources.at(0)->subproblem();
    for (int warm_start = 0; warm_start < 3; ++warm_start) {
      const Prices prices = test::random_prices(dice, problem.hours);
      Output output(problem.hours);
      const double value = output.solve(*water, system, prices);
      REQUIRE(test::nearly(value, test::exact_river(lakes, prices)));
      feasible += value < unlimited ? 1 : 0;
    }
  }
  CHECK(feasible > 20);
}

TEST_CASE("the dispatch's river block and the network's water values agree with the rules") {
  int valued = 0;
  for (int seed = 0; seed < test::seed_count(100); ++seed) {
    CAPTURE(seed);
    test::Dice dice(seed);
    Case problem = test::empty_case(dice.whole(1, 24));
    problem.reservoirs = test::random_river(dice, problem.hours);
    const System system(problem);
    const Prices prices = test::random_prices(dice, problem.hours);
    const double exact = test::exact_river(problem.reservoirs, prices);
    if (exact == unlimited) {
      continue;
    }
    PricedBlock block(system, *system.resources.at(0));
    CHECK(test::nearly(Output(problem.hours).solve(block, system, prices), exact));

    const auto water = system.resources.at(0)->subproblem();
    Output output(problem.hours);
    output.solve(*water, system, prices);
    const double worth = water->plan()[Basin::value_of(0)][0];
    valued += worth > 0 ? 1 : 0;
    for (const double more : {-0.25, 0.25}) {
      std::vector<Reservoir> lakes = problem.reservoirs;
      Reservoir& top = lakes[Waterways(problem).basins[0].reservoirs[0]];
      top.final_volume = top.final_volume.value_or(top.initial_volume);
      top.initial_volume += more;
      CHECK(test::at_most(exact - worth * more, test::exact_river(lakes, prices)));
    }
  }
  CHECK(valued > 10);
}

}  // namespace
}  // namespace penstock::resources
