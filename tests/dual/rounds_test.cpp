#include "dual/rounds.hpp"

#include <doctest/doctest.h>

#include "support/exact_answers.hpp"
#include "support/plain_lp.hpp"
#include "support/random_cases.hpp"

namespace penstock::dual {
namespace {

/// Of renewables, ties and soft constraints in one hour.
double value_of_offers(const Case& problem, int hour, double energy, double reserve) {
  double value = 0;
  for (const RenewableUnit& unit : problem.renewables) {
    value -= std::max(energy * unit.minimum_mw[hour], energy * unit.maximum_mw[hour]);
  }
  for (const Exchange& tie : problem.exchanges) {
    value += std::min({0.0, (tie.import_price[hour] - energy) * tie.import_maximum_mw[hour],
                       (energy - tie.export_price[hour]) * tie.export_maximum_mw[hour]});
  }
  if (problem.unserved_price) {
    value += std::min(0.0, (*problem.unserved_price)[hour] - energy) * problem.demand_mw[hour];
  }
  if (problem.reserve_shortfall_price) {
    value += std::min(0.0, (*problem.reserve_shortfall_price)[hour] - reserve) *
             problem.reserve_mw[hour];
  }
  return value;
}

double exact_dual_value(const Case& problem, const Prices& prices) {
  double value = problem.reservoirs.empty() ? 0 : test::exact_river(problem.reservoirs, prices);
  for (const ThermalUnit& unit : problem.thermal) {
    value += test::ExactThermal(unit, problem.rules, prices).least_value();
  }
  for (const HydroUnit& unit : problem.hydro) {
    value += test::exact_hydro(unit, prices);
  }
  for (int hour = 0; hour < problem.hours; ++hour) {
    value += prices.energy[hour] * problem.demand_mw[hour] +
             prices.reserve[hour] * problem.reserve_mw[hour] +
             value_of_offers(problem, hour, prices.energy[hour], prices.reserve[hour]);
  }
  return value;
}

Round solve_round(const resources::System& system, const Prices& prices, int threads) {
  parallel::Crew crew({}, threads);
  return Rounds(system, crew, Partition::work).solve(prices);
}

TEST_CASE("a round's value is the dual function") {
  for (int seed = 0; seed < test::seed_count(100); ++seed) {
    CAPTURE(seed);
    test::Dice dice(seed);
    Case problem = test::random_case(dice, dice.whole(1, 5), true);
    problem.surplus_price.reset();  // its amount has no limit in the model
    const Prices prices = test::random_prices(dice, problem.hours);
    const Round round = solve_round(resources::System(problem), prices, 1);
    CHECK(test::nearly(round.value, exact_dual_value(problem, prices)));
    CHECK(round.stuck.empty() == (round.value < unlimited));
  }
}

TEST_CASE("what is unmet is a subgradient, and the same on any number of threads") {
  for (int seed = 0; seed < test::seed_count(100); ++seed) {
    CAPTURE(seed);
    test::Dice dice(seed);
    const Case problem = test::random_case(dice, dice.whole(1, 5), false);
    const resources::System system(problem);
    const Prices here = test::random_prices(dice, problem.hours);
    const Round round = solve_round(system, here, 1);
    if (!round.stuck.empty()) {
      continue;
    }
    const Round threaded = solve_round(system, here, 3);
    CHECK(threaded.value == round.value);
    CHECK(threaded.unmet.demand_mw == round.unmet.demand_mw);
    CHECK(threaded.unmet.reserve_mw == round.unmet.reserve_mw);

    const Unmet unmet = after_offers(system, here, round.unmet);
    for (int hour = 0; hour < problem.hours; ++hour) {
      Prices near = here;
      const double energy_step = dice.whole(-4, 4) / 2.0;
      const double reserve_step = std::max(-here.reserve[hour], dice.whole(-4, 4) / 2.0);
      near.energy[hour] += energy_step;
      near.reserve[hour] += reserve_step;
      CHECK(test::at_most(solve_round(system, near, 1).value,
                          round.value + energy_step * unmet.demand_mw[hour] +
                              reserve_step * unmet.reserve_mw[hour]));
    }
  }
}

}  // namespace
}  // namespace penstock::dual
