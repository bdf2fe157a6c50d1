#include <doctest/doctest.h>

#include "model/audit.hpp"
#include "model/validate.hpp"
#include "subproblems/hydro.hpp"
#include "subproblems/water_lp.hpp"
#include "support/exact_answers.hpp"
#include "support/plain_lp.hpp"
#include "support/random_cases.hpp"

namespace penstock::subproblems {
namespace {

struct Output {
  explicit Output(int hours) : mw(hours), reserve_mw(hours) {}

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
    model::validate(problem);
    const System system(problem);
    WaterSubproblem water(system, 0);
    for (int warm_start = 0; warm_start < 4; ++warm_start) {
      const Prices prices = test::random_prices(dice, problem.hours);
      Output output(problem.hours);
      const double value = water.solve(prices, output.mw, output.reserve_mw);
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

TEST_CASE("a river's LP equals one written from the rules") {
  const int seeds = test::seed_count(200);
  int feasible = 0;
  for (int seed = 0; seed < seeds; ++seed) {
    CAPTURE(seed);
    test::Dice dice(seed);
    Case problem = test::empty_case(dice.whole(1, 24));
    problem.reservoirs = test::random_river(dice, problem.hours);
    model::validate(problem);
    const System system(problem);
    WaterSubproblem water(system, 0);
    for (int warm_start = 0; warm_start < 4; ++warm_start) {
      const Prices prices = test::random_prices(dice, problem.hours);
      Output output(problem.hours);
      const double value = water.solve(prices, output.mw, output.reserve_mw);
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

}  // namespace
}  // namespace penstock::subproblems
