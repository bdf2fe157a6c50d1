#include <doctest/doctest.h>

#include "audit/audit.hpp"
#include "dual/lagrangian.hpp"
#include "generator/generate.hpp"
#include "model/commitment.hpp"
#include "model/scenarios.hpp"
#include "penstock/error.hpp"
#include "penstock/solve.hpp"
#include "support/random_cases.hpp"
#include "support/references.hpp"

namespace penstock {
namespace {

Options one_thread(double gap = 1e-3) {
  Options options;
  options.gap = gap;
  options.threads = 1;
  return options;
}

std::vector<test::Reference> two_stage_references(const std::vector<std::string>& quick) {
  std::vector<test::Reference> all = test::references("scenarios/", quick);
  std::ranges::copy_if(test::references("combined/", quick), std::back_inserter(all),
                       [](const auto& reference) { return !reference.read().scenarios.empty(); });
  return all;
}

ThermalUnit priced_unit(const std::string& name, double most_mw, double on_cost, double price) {
  ThermalUnit unit;
  unit.name = name;
  unit.maximum_mw = most_mw;
  unit.production = {{0, on_cost}, {most_mw, on_cost + price * most_mw}};
  unit.initial_hours_off = 5;
  return unit;
}

/// Demand is 80 MW three times in four, else 150 MW, which takes the second unit.
Case calm_or_storm() {
  Case problem = test::empty_case(1);
  problem.demand_mw = {80};
  problem.thermal = {priced_unit("base", 100, 0, 10), priced_unit("spare", 100, 400, 20)};
  problem.scenarios = {{"calm", 3, {}}, {"storm", 1, {{"", "", "demand", 150}}}};
  return problem;
}

TEST_CASE("the ascent alone bounds the optimum, and closely") {
  double shortfall = 0;
  const std::vector<test::Reference> references = two_stage_references({});
  for (const test::Reference& reference : references) {
    CAPTURE(reference.file);
    parallel::Crew crew({}, 1);
    resources::ScenarioSet scenarios(resources::ScenarioSet::deal(reference.read(), 1).front(),
                                     crew, {});
    dual::Leads leads(scenarios.slots());
    dual::Lagrangian ascent(scenarios, leads, Options().partition);
    double bound = ascent.start({}, {0.012}).value;
    for (int round = 0; round < 150; ++round) {
      const dual::Lagrangian::Value outcome = ascent.step(false);
      bound = outcome.is_bound ? std::max(bound, outcome.value) : bound;
    }
    bound = std::max(bound, ascent.conclude(false).value);
    CHECK(bound <= reference.cost.value() + 1e-3);
    shortfall += 1 - bound / *reference.cost;
  }
  CHECK(shortfall / std::ssize(references) < 0.05);
}

TEST_CASE("small two-stage cases are solved to their optima") {
  for (const test::Reference& reference : two_stage_references({"-1.", "-2."})) {
    CAPTURE(reference.file);
    const Case problem = reference.read();
    const Result result = solve(problem, one_thread());
    const model::Audit audit = model::audit(problem, result.schedule.value());
    CHECK(audit.faults.empty());
    CHECK(audit.cost == result.cost.value());
    CHECK(*result.cost >= reference.bound - 1e-2);
    CHECK(*result.cost <= 1.001 * reference.cost.value());
    CHECK(result.lower_bound.value() <= *reference.cost + 1e-2);
    CHECK(result.scenarios.size() == problem.scenarios.size());
  }
}

TEST_CASE("a common unit is on for the worst scenario, and a fast-start unit only in it") {
  Case problem = calm_or_storm();
  const Result common = solve(problem, one_thread(0));
  CHECK(common.cost.value() == doctest::Approx(400 + 0.75 * 800 + 0.25 * 2000));
  CHECK(common.scenarios[0].cost == doctest::Approx(1200));
  CHECK(common.scenarios[1].marginal_prices.energy[0] == doctest::Approx(20));
  CHECK(common.marginal_prices.energy[0] == doctest::Approx(0.75 * 10 + 0.25 * 20));
  CHECK(common.multipliers.energy[0] ==
        doctest::Approx(0.75 * common.scenario_multipliers.at(0).energy[0] +
                        0.25 * common.scenario_multipliers.at(1).energy[0]));

  problem.thermal[1].fast_start = true;
  const Result fast = solve(problem, one_thread(0));
  CHECK(fast.cost.value() == doctest::Approx(0.75 * 800 + 0.25 * 2400));
  CHECK(fast.schedule->scenarios[0].thermal_on[1][0] == 0);
}

TEST_CASE("twins whose fuel prices differ in one scenario are told apart") {
  Case problem = test::empty_case(1);
  problem.demand_mw = {50};
  problem.thermal = {priced_unit("one", 100, 100, 10), priced_unit("other", 100, 100, 10)};
  problem.scenarios = {{"plain", 1, {}},
                       {"dear", 1, {{"thermal_generators", "one", "cost_factor", 3}}}};
  const Result result = solve(problem, one_thread(0));
  CHECK(result.cost.value() == doctest::Approx(600));
  CHECK(result.lower_bound.value() == doctest::Approx(600));
}

TEST_CASE("a scenario without a schedule is named") {
  Case problem = calm_or_storm();
  SUBCASE("by the tests before the solve") { problem.scenarios[1].variations[0].values = 250; }
  SUBCASE("where only the common commitment fails it") {
    problem.thermal[1].minimum_mw = 90;
    problem.thermal[1].production.front() = {90, 2200};
    problem.scenarios[0].weight = 1e-3;
    problem.scenarios[1].weight = 1e-6;
  }
  const Result result = solve(problem, one_thread());
  CHECK(result.status == Status::infeasible);
  CAPTURE(result.message);
  CHECK(
      (result.message.find("storm") != std::string::npos ||
       (result.message.find("calm") != std::string::npos && problem.thermal[1].minimum_mw[0] > 0)));
}

TEST_CASE("a given commitment is kept, and costed") {
  Case problem = calm_or_storm();
  problem.unserved_price = 30;
  CHECK(solve(problem, one_thread(0)).cost.value() == doctest::Approx(0.75 * 800 + 0.25 * 2500));
  CHECK(solve(model::with_commitment(problem, {{}, {1}}), one_thread(0)).cost.value() ==
        doctest::Approx(1500));
  // A unit that is held off still gives its offline reserve.
  problem.unserved_price = 1000;
  problem.reserve_products = {{"standby", Direction::up, 40, 500}};
  problem.thermal[1].offline_reserves = {{"standby", 40}};
  CHECK(solve(model::with_commitment(problem, {{1}, {0}}), one_thread(0)).cost.value() ==
        doctest::Approx(0.75 * 800 + 0.25 * 51'000));

  problem.thermal[0].must_run = true;
  CHECK_THROWS_WITH_AS(model::with_commitment(problem, {{0}, {}}),
                       "commitment: thermal unit 'base' is off in step 1, where it must run",
                       InputError);
  CHECK_THROWS_AS(model::with_commitment(problem, {{1}}), InputError);
}

TEST_CASE("a result starts a similar case warm") {
  for (const int scenarios : {0, 3}) {
    CAPTURE(scenarios);
    Case problem =
        generator::generate({.thermal_units = 40, .hours = 24, .scenarios = scenarios}).problem;
    Options options = one_thread(0.01);
    const Result first = solve(problem, options);
    problem.thermal[0].must_not_run_periods = {{20, 24}};
    problem.thermal[0].must_run = false;
    const Result cold = solve(problem, options);
    options.warm_start = first;
    const Result warm = solve(problem, options);
    CHECK(warm.status == Status::gap_reached);
    CHECK(warm.history.front().dual_value > cold.history.front().dual_value);
    CHECK(warm.history.size() < cold.history.size());

    problem.thermal.pop_back();
    CHECK_THROWS_WITH_AS(solve(problem, options),
                         "warm start: it has 40 thermal units, and the case has 39", InputError);
  }
}

TEST_CASE("one scenario that changes nothing changes no digit") {
  Case problem =
      generator::generate({.thermal_units = 15, .hydro_units = 1, .reservoirs = 3, .hours = 24})
          .problem;
  const Result plain = solve(problem, one_thread());
  problem.scenarios = {{"only", 1, {}}};
  const Result lone = solve(problem, one_thread());
  CHECK(lone.cost == plain.cost);
  CHECK(lone.lower_bound == plain.lower_bound);
  CHECK((lone.schedule.value().scenarios.at(0) == plain.schedule));
}

TEST_CASE("the paper's methods refuse scenarios") {
  Options options = one_thread();
  options.method = Method::subgradient;
  CHECK_THROWS_WITH_AS(solve(calm_or_storm(), options), doctest::Contains("scenarios"), InputError);
}

}  // namespace
}  // namespace penstock
