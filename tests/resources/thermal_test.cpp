#include "resources/thermal/thermal.hpp"

#include <doctest/doctest.h>

#include "audit/accounts.hpp"
#include "audit/audit.hpp"
#include "methods/paper/relaxed_ramps.hpp"
#include "model/validate.hpp"
#include "primal/dispatch/operating_range.hpp"
#include "support/exact_answers.hpp"
#include "support/plain_lp.hpp"
#include "support/random_cases.hpp"

namespace penstock::resources {
namespace {

Case lone_unit(test::Dice& dice, int hours, bool convex) {
  Case problem = test::empty_case(hours);
  problem.rules = dice.one_in(2) ? Rules::pglib : Rules::nepool;
  problem.thermal = {test::random_thermal(dice, hours, problem.rules, convex)};
  model::validate(problem);
  return problem;
}

/// Adds to the unit's own duties, and writes the additions into the case as windows.
std::vector<Duty> add_duties(test::Dice& dice, const ThermalModel& model, ThermalUnit& unit) {
  std::vector<Duty> duties = model.duties;
  for (int hour = 0; hour < model.hours; ++hour) {
    if (duties[hour] == Duty::free && dice.one_in(5)) {
      const bool on = dice.one_in(2);
      duties[hour] = on ? Duty::on : Duty::off;
      (on ? unit.must_run_periods : unit.must_not_run_periods).push_back({hour + 1, hour + 1});
    }
  }
  return duties;
}

double paid_for(const std::vector<std::uint8_t>& on, const std::vector<double>& on_price) {
  double paid = 0;
  for (std::size_t hour = 0; hour < on_price.size(); ++hour) {
    paid += on[hour] * on_price[hour];
  }
  return paid;
}

/// The response must pass the audit, give the reserve that it claims, and be worth its value.
void check_response(Case problem, const Prices& prices, const std::vector<double>& on_price,
                    const Response& response) {
  Schedule schedule;
  const auto& on = schedule.thermal_on.emplace_back(primal::hours_on(response.runs, problem.hours));
  for (int hour = 0; hour < problem.hours; ++hour) {
    problem.demand_mw[hour] = on[hour] != 0 ? response.mw[hour] : 0;
  }
  schedule.thermal_mw = {problem.demand_mw};
  const model::Audit audit = model::audit(problem, schedule);
  REQUIRE_MESSAGE(audit.faults.empty(), audit.faults.front());
  const std::vector<double> reserve = model::accounts(problem, schedule).reserve_mw;
  double value = audit.cost - paid_for(on, on_price);
  for (int hour = 0; hour < problem.hours; ++hour) {
    CHECK(test::nearly(on[hour] != 0 ? response.reserve_mw[hour] : 0, reserve[hour]));
    value -= prices.energy[hour] * problem.demand_mw[hour] + prices.reserve[hour] * reserve[hour];
  }
  CHECK(test::nearly(value, response.value));
}

void check_against_enumeration(int seeds, int most_hours, bool convex) {
  ThermalSolver solver(1'000'000);  // one for all seeds: nothing may carry over
  ThermalSolver hurried(1);
  int feasible = 0;
  for (int seed = 0; seed < seeds; ++seed) {
    CAPTURE(seed);
    test::Dice dice(seed);
    Case problem = lone_unit(dice, dice.whole(1, most_hours), convex);
    const ThermalModel model(problem.thermal[0], problem.rules, problem.hours);
    const Prices prices = test::random_prices(dice, problem.hours);
    const auto duties =
        dice.one_in(3) ? add_duties(dice, model, problem.thermal[0]) : std::vector<Duty>();
    const auto on_price = dice.wholes(dice.one_in(3) ? problem.hours : 0, -200, 200);

    test::ExactThermal exact(problem.thermal[0], problem.rules, prices);
    double least = impossible;
    for (const auto& on : test::all_commitments(problem.hours)) {
      least = std::min(least, exact.value_of(on) - paid_for(on, on_price));
    }
    const Response& response = solver.solve(model, prices, duties, on_price);
    CAPTURE(least);
    CAPTURE(response.value);
    REQUIRE(test::nearly(response.value, least));
    CHECK(test::at_most(hurried.solve(model, prices, duties, on_price).value, least));
    if (least < impossible) {
      ++feasible;
      check_response(problem, prices, on_price, response);
    }
  }
  CHECK(feasible > seeds / 2);
  CHECK(feasible < seeds);
}

TEST_CASE("the DP equals enumeration for convex curves") {
  check_against_enumeration(test::seed_count(400), 9, true);
}

TEST_CASE("the DP equals enumeration for curves with a concave corner") {
  check_against_enumeration(test::seed_count(120), 6, false);
}

TEST_CASE("over long horizons the two DPs with ramps agree, and their answers pass the audit") {
  ThermalSolver solver;
  NonconvexRampDp by_labels;
  for (int seed = 0; seed < test::seed_count(300); ++seed) {
    CAPTURE(seed);
    test::Dice dice(seed);
    Case problem = lone_unit(dice, seed % 100 == 0 ? 2500 : dice.whole(10, 72), true);
    problem.thermal[0].minimum_up_hours *= dice.whole(1, 4);
    problem.thermal[0].minimum_down_hours *= dice.whole(1, 4);
    const ThermalModel model(problem.thermal[0], problem.rules, problem.hours);
    Prices prices = test::random_prices(dice, problem.hours);
    for (int hour = 1; hour < problem.hours; ++hour) {
      prices.energy[hour] = dice.one_in(4) ? prices.energy[hour] : prices.energy[hour - 1];
    }
    const Response& response = solver.solve(model, prices);
    if (response.value < impossible) {
      check_response(problem, prices, {}, response);
    }
    Response other{0, {}, problem.demand_mw, problem.demand_mw};
    if (!model.contradictory) {
      REQUIRE(by_labels.solve({model, prices, model.duties, {}}, 1'000'000, other));
      CHECK(test::nearly(other.value, response.value));
    }
  }
}

TEST_CASE("a commitment is runnable exactly if it keeps the rules") {
  for (int seed = 0; seed < test::seed_count(200); ++seed) {
    CAPTURE(seed);
    test::Dice dice(seed);
    const Case problem = lone_unit(dice, dice.whole(1, 7), true);
    const ThermalModel model(problem.thermal[0], problem.rules, problem.hours);
    test::ExactThermal exact(problem.thermal[0], problem.rules,
                             test::random_prices(dice, problem.hours));
    for (const auto& on : test::all_commitments(problem.hours)) {
      REQUIRE((!model.contradictory && primal::is_runnable(model, on)) ==
              (exact.value_of(on) < impossible));
    }
  }
}

TEST_CASE("relaxed ramps give a bound, which their multipliers raise towards the exact value") {
  ThermalSolver solver;
  double first_shortfall = 0;
  double last_shortfall = 0;
  for (int seed = 0; seed < test::seed_count(300); ++seed) {
    CAPTURE(seed);
    test::Dice dice(seed);
    const Case problem = lone_unit(dice, dice.whole(2, 24), true);
    const ThermalModel model(problem.thermal[0], problem.rules, problem.hours);
    const Prices prices = test::random_prices(dice, problem.hours);
    const double exact = solver.solve(model, prices).value;
    if (!model.ramped || exact == impossible) {
      continue;
    }
    paper::RelaxedRamps relaxed(model);
    first_shortfall += exact - relaxed.solve(prices).value;
    for (int call = 0; call < 100; ++call) {
      REQUIRE(test::at_most(relaxed.solve(prices).value, exact));
    }
    last_shortfall += exact - relaxed.solve(prices).value;
  }
  CHECK(last_shortfall < first_shortfall / 2);
}

}  // namespace
}  // namespace penstock::resources
