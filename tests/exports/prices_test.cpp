#include <doctest/doctest.h>

#include "exports/settlement.hpp"
#include "generator/generate.hpp"
#include "milp/branch_and_cut.hpp"
#include "penstock/solve.hpp"

namespace penstock::exports {
namespace {

constexpr double nudge_mw = 0.01;
constexpr double price_tolerance = 0.01;

/// Hydro minimums are dropped, so that the thermal commitment is all that is discrete.
Case priced_case(std::uint64_t seed, Rules rules) {
  const int others = seed % 2 == 0 ? 1 : 0;
  Case problem = generator::generate({.thermal_units = 12,
                                      .hydro_units = 1,
                                      .wind_farms = 1,
                                      .reservoirs = 2 * others,
                                      .storage_units = others,
                                      .ties = others,
                                      .hours = 12,
                                      .seed = seed})
                     .problem;
  problem.hydro.front().minimum_mw = 0;
  problem.rules = rules;
  for (ThermalUnit& unit : problem.thermal) {
    unit.reserve_maximum_mw = rules == Rules::pglib ? unlimited : unit.reserve_maximum_mw;
  }
  return problem;
}

/// By the MILP, which shares no code with the solver's dispatch.
double dispatch_cost(const Case& problem, const Schedule& commitment) {
  milp::SearchOptions options;
  options.fixed = milp::fixings_of(commitment);
  const milp::SearchResult result = milp::branch_and_cut(problem, options);
  REQUIRE(result.finished);
  return result.infeasible ? unlimited : result.cost;
}

Case nudged(Case problem, bool reserve, int hour, double mw) {
  std::vector<double> required(problem.hours);
  for (int t = 0; t < problem.hours; ++t) {
    required[t] = problem.reserve_mw[t];
  }
  (reserve ? required : problem.demand_mw)[hour] += mw;
  problem.reserve_mw = required;
  return problem;
}

TEST_CASE("a marginal price lies between what less demand saves and what more costs") {
  for (std::uint64_t seed = 1; seed <= 4; ++seed) {
    const Case problem = priced_case(seed, seed <= 2 ? Rules::nepool : Rules::pglib);
    const Result result = solve(problem);
    const Schedule& schedule = result.schedule.value();
    const double cost = dispatch_cost(problem, schedule);
    CAPTURE(seed);
    CHECK(result.cost.value() == doctest::Approx(cost).epsilon(1e-7));
    int pinned_down = 0;
    for (int t = 0; t < problem.hours; ++t) {
      for (const bool reserve : {false, true}) {
        const auto slope = [&](double mw) {
          return (dispatch_cost(nudged(problem, reserve, t, mw), schedule) - cost) / mw;
        };
        const double saved = slope(-nudge_mw);
        const double paid = slope(nudge_mw);
        const Prices& prices = result.marginal_prices;
        const double price = (reserve ? prices.reserve : prices.energy).at(t);
        CAPTURE(t);
        CAPTURE(reserve);
        CHECK(price >= saved - price_tolerance);
        CHECK(price <= paid + price_tolerance);
        pinned_down += !reserve && paid - saved < price_tolerance ? 1 : 0;
      }
    }
    CHECK(pinned_down >= problem.hours / 2);
  }
}

TEST_CASE("a unit is settled as worked out by hand") {
  ThermalUnit unit;
  unit.name = "peaker";
  unit.minimum_mw = 10;
  unit.maximum_mw = 50;
  unit.production = {{10, 300}, {50, 1100}};
  unit.startup = {{1, 100}};
  unit.initial_hours_off = 1;
  Case problem;
  problem.hours = 2;
  problem.demand_mw = {0, 30};
  problem.thermal = {unit};
  Result result;
  result.schedule.emplace().thermal_on = {{0, 1}};
  result.schedule->thermal_mw = {{0, 30}};
  result.marginal_prices = {{0, 20}, {0, 1}};
  result.multipliers = {{0, 30}, {0, 0}};

  Settlement settled;
  for_each_outcome(problem, result, Lines::left_out, [&](const Outcome& outcome) {
    std::vector<Settlement> all = settle(outcome);
    add_lost_opportunities(outcome, all);
    settled = all.at(0);
  });
  CHECK(settled.starts == 1);
  CHECK(settled.cost == 700 + 100);
  CHECK(settled.at_marginal_prices->revenue == 30 * 20 + 20 * 1);
  CHECK(settled.at_marginal_prices->uplift == 180);
  CHECK(settled.at_marginal_prices->lost_opportunity.value() == doctest::Approx(180));  // stay off
  CHECK(settled.at_multipliers->revenue == 900);
  CHECK(settled.at_multipliers->uplift == 0);
  // At full output it would earn 1,500 - 1,200, against the 100 that it does.
  CHECK(settled.at_multipliers->lost_opportunity.value() == doctest::Approx(200));
}

}  // namespace
}  // namespace penstock::exports
