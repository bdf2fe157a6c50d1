// Basins that only the interior-point method can solve in good time.

#include <doctest/doctest.h>

#include <cmath>

#include "model/steps.hpp"
#include "resources/river/interior.hpp"
#include "resources/river/systems.hpp"

namespace penstock {
namespace {

TEST_CASE("a large basin is solved with products and constraints that rounding misses") {
  generator::Recipe recipe = large_basin();
  recipe.products = 2;
  recipe.constraints = 4;
  Options options;
  options.threads = 1;
  options.gap = 0.01;
  CHECK(solve(generator::generate(recipe).problem, options).status == Status::gap_reached);
}

TEST_CASE("a large basin is solved in inflow scenarios, alike on any threads") {
  generator::Recipe recipe = large_basin();
  recipe.scenarios = 2;
  const Case problem = generator::generate(recipe).problem;
  const Result result = solve_on(problem);
  CHECK(result.gap().value() < 2e-3);
  CHECK(result.scenarios.at(0).reservoir_water_values !=
        result.scenarios.at(1).reservoir_water_values);
  const Result threaded = solve_on(problem, 2);
  CHECK((threaded.schedule == result.schedule));
  CHECK(threaded.lower_bound == result.lower_bound);
}

TEST_CASE("an absolute gap ends a solve that a relative one would not") {
  Options options;
  options.threads = 1;
  options.gap = 1e-5;
  options.effort = 0.01;
  options.absolute_gap = 2000;
  const Result result = solve(generator::generate(large_basin()).problem, options);
  CHECK(result.status == Status::gap_reached);
  CHECK(result.cost.value() - result.lower_bound.value() <= 2000);
  CHECK(*result.cost - *result.lower_bound > 1);
}

// The cost of a commitment is convex in the inflow, so the value lies between the two slopes.
TEST_CASE("the value of water is the slope of the cost in the inflow, in half hours too") {
  generator::Recipe recipe = large_basin();
  recipe.hours = 12;
  recipe.step_minutes = 30;
  const Case problem = generator::generate(recipe).problem;
  const Result result = solve_on(problem);
  const auto cost_with = [&](int lake, int step, double volume) {
    Case changed = problem;
    std::vector<double> inflow;
    for (int k = 0; k < problem.hours; ++k) {
      inflow.push_back(problem.reservoirs[lake].inflow[k] + (k == step ? 2 * volume : 0));
    }
    changed.reservoirs[lake].inflow = inflow;
    changed = model::in_steps(changed);
    return Interior(changed).dispatch(result.schedule.value().thermal_on, 1).cost;
  };
  constexpr double volume = 5;
  constexpr double leeway = 0.02;
  const double cost = cost_with(0, 0, 0);
  for (const auto& [lake, step] : {std::pair(0, 0), {21, 11}, {63, 23}}) {
    CAPTURE(lake);
    const double value = result.reservoir_water_values.at(lake).at(step);
    CHECK(value > 1);
    CHECK(value >= (cost - cost_with(lake, step, volume)) / volume - leeway);
    CHECK(value <= (cost_with(lake, step, -volume) - cost) / volume + leeway);
  }
}

TEST_CASE("a large river without a schedule is explained by reservoir, step and amount") {
  Case problem = generator::generate(large_basin()).problem;
  // Either could be filled through its canal, but there is only water for one.
  for (const char* name : {"source", "east", "west"}) {
    Reservoir& lake = problem.reservoirs.emplace_back();
    lake.name = name;
    lake.maximum_volume = 100;
    lake.final_volume = 0;
    lake.turbine = {{0, 0}, {10, 10}};
    if (lake.name == "source") {
      lake.initial_volume = 100;
      continue;
    }
    lake.minimum_volume_by_step.resize(problem.hours);
    lake.minimum_volume_by_step[lake.name == "east" ? 7 : 9] = lake.name == "east" ? 90 : 40;
    problem.pumps.push_back({lake.name + " canal", "", "source", name, 50, 0});
  }
  const Result result = solve_on(problem);
  CHECK(result.status == Status::infeasible);
  CAPTURE(result.message);
  CHECK(result.message.ends_with("\nhour 10: reservoir \"west\" has too little water, by 30"));
}

}  // namespace
}  // namespace penstock
