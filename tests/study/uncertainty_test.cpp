#include "study/plan/uncertainty.hpp"

#include <doctest/doctest.h>

#include <algorithm>
#include <cmath>

#include "generator/generate.hpp"
#include "model/scenarios.hpp"
#include "model/validate.hpp"
#include "study/evaluation/evaluation.hpp"

namespace penstock::study {
namespace {

Case windy_case() {
  return generator::generate({.thermal_units = 3,
                              .hydro_units = 1,
                              .wind_farms = 2,
                              .reservoirs = 1,
                              .ties = 1,
                              .hours = 48})
      .problem;
}

Case with_noise(Case problem, std::vector<Noise> noises, int count) {
  std::vector<double> capacities;
  for (const RenewableUnit& unit : problem.renewables) {
    capacities.push_back(std::ranges::max(unit.maximum_mw.values()));
  }
  problem.scenarios = make_scenarios(problem, {count, 7, std::move(noises), {}, 0, ""},
                                     {{0, problem.hours}, problem.hours, capacities, {}});
  CHECK(model::case_faults(problem) == std::vector<std::string>());
  return problem;
}

Noise noise_on(Quantity quantity, double deviation, bool is_independent = false) {
  return {{quantity, {}, 1.0, {}, ""}, deviation, 4, is_independent};
}

TEST_CASE("noise has the deviation and the correlation asked for") {
  const Case noisy = with_noise(windy_case(), {noise_on(Quantity::demand, 0.05)}, 200);
  double squares = 0;
  double products = 0;
  for (const Scenario& scenario : noisy.scenarios) {
    REQUIRE(scenario.variations.size() == 1);
    const auto error = [&](int t) {
      return scenario.variations[0].values[t] / noisy.demand_mw[t] - 1;
    };
    for (int step = 0; step < 44; ++step) {
      squares += error(step) * error(step);
      products += error(step) * error(step + 4);
    }
  }
  CHECK(std::sqrt(squares / (200 * 44)) / 0.05 == doctest::Approx(1).epsilon(0.03));
  CHECK(products / squares == doctest::Approx(std::exp(-1)).epsilon(0.03));
  CHECK(with_noise(windy_case(), {noise_on(Quantity::demand, 0.05)}, 2).scenarios[1] ==
        noisy.scenarios[1]);
}

TEST_CASE("wild noise on every quantity gives valid scenarios, within the renewables' capacity") {
  using enum Quantity;
  std::vector<Noise> noises;
  for (const Quantity quantity : {demand, reserve, fuel_price, water, renewables, exchange_price}) {
    noises.push_back(noise_on(quantity, 2, quantity == renewables));
  }
  const Case noisy = with_noise(windy_case(), noises, 4);
  CHECK(std::ranges::max(model::scenario_case(noisy, 3).renewables[1].maximum_mw.values()) ==
        std::ranges::max(noisy.renewables[1].maximum_mw.values()));
  CHECK(model::case_faults(mean_case(noisy)) == std::vector<std::string>());
}

TEST_CASE("a change reaches every scenario, and the mean weighs those that keep the case's value") {
  Case problem = windy_case();
  problem.reserve_mw = 10;
  problem.scenarios = {{"tight", 1, {{"", "", "reserves", 50.0}}}, {"usual", 3, {}}};
  apply_change(problem, {Quantity::reserve, {}, 2.0, {}, ""});
  CHECK(model::scenario_case(problem, 0).reserve_mw == Series(100.0));
  CHECK(problem.scenarios[1].variations.empty());
  CHECK(mean_case(problem).reserve_mw == Series(40.0));
}

TEST_CASE("history comes from the nearest windows that fit") {
  const Uncertainty weeks{3, 1, {}, {Quantity::demand}, 168, "plan.toml: line 1"};
  CHECK(history_displacements(weeks, {336, 384}, 1400, 30) == std::vector{-336, 336, 672});
  CHECK_THROWS_WITH(history_displacements(weeks, {336, 384}, 1000, 30),
                    doctest::Contains("the history has only 2 other windows"));
}

}  // namespace
}  // namespace penstock::study
