// Kinds of case that the default method needs particular means for.

#include <doctest/doctest.h>

#include "generator/generate.hpp"
#include "io/case_file.hpp"
#include "penstock/solve.hpp"
#include "support/files.hpp"
#include "support/random_cases.hpp"

namespace penstock {
namespace {

Result solve_to(const Case& problem, double gap, int threads = 1) {
  Options options;
  options.gap = gap;
  options.threads = threads;
  return solve(problem, options);
}

ThermalUnit linear_unit(const std::string& name, double most_mw, double price, bool on) {
  ThermalUnit unit;
  unit.name = name;
  unit.maximum_mw = most_mw;
  unit.production = {{0, 0}, {most_mw, price * most_mw}};
  unit.initially_on = on;
  (on ? unit.initial_hours_on : unit.initial_hours_off) = 5;
  return unit;
}

TEST_CASE("a trace of demand is met even if that takes a dear start") {
  Case problem = test::empty_case(2000);  // too long for the exact last resort
  problem.demand_mw.assign(problem.hours, 50);
  problem.demand_mw[1000] = 100.01;
  problem.thermal = {linear_unit("base", 100, 10, true), linear_unit("peak", 1000, 20, false)};
  problem.thermal[1].startup = {{1, 5000}};
  const Result result = solve_to(problem, 0.01);
  CHECK(result.cost.value() == doctest::Approx(1999 * 500 + 1000 + 0.2 + 5000).epsilon(1e-9));
}

TEST_CASE("the bound holds up when a weekly budget competes with reserve in every hour") {
  // All the water must be used, which leaves too little reserve unless small units run all week.
  Case problem = test::empty_case(168);
  problem.rules = Rules::nepool;
  problem.demand_mw.assign(problem.hours, 1000);
  problem.reserve_mw = 110;
  problem.hydro = {{"lake", 0, 240, {140 * 168}, 0, 0}};
  problem.thermal = {linear_unit("base", 2000, 10, true)};
  problem.thermal[0].reserve_maximum_mw = 0;
  for (int index = 0; index < 4; ++index) {
    ThermalUnit& unit =
        problem.thermal.emplace_back(linear_unit("spare " + std::to_string(index), 5, 30, false));
    unit.production = {{0, 100.0 + index}, {5, 250.0 + index}};
  }
  const Result result = solve_to(problem, 1e-3);
  const double optimum = 168 * (860 * 10 + 100 + 101);
  CHECK(result.history.size() < 200);
  CHECK(result.lower_bound.value() > 0.999 * optimum);
  CHECK(result.cost.value() < 1.001 * optimum);
}

TEST_CASE("more water than the dispatch leaves free still reaches the gap, on any threads") {
  const Case problem =
      generator::generate({.thermal_units = 150, .hydro_units = 40, .reservoirs = 16, .hours = 48})
          .problem;
  const Result result = solve_to(problem, 1e-3);
  CHECK(result.status == Status::gap_reached);
  for (const std::vector<double>& values : result.reservoir_water_values) {
    CHECK(values.size() == 48);
  }
  for (std::size_t unit = 0; unit < problem.hydro.size(); ++unit) {
    CHECK(result.hydro_water_values[unit].size() == problem.hydro[unit].energy_mwh.size());
  }
  CHECK((solve_to(problem, 1e-3, 2).schedule == result.schedule));
}

TEST_CASE("a smaller gap buys a better schedule and a better bound") {
  const Case problem =
      generator::generate({.thermal_units = 14, .hydro_units = 1, .hours = 72, .seed = 3}).problem;
  const Result rough = solve_to(problem, 0.05);
  const Result fine = solve_to(problem, 3e-4);
  CHECK(fine.cost.value() < rough.cost.value());
  CHECK(fine.lower_bound.value() > rough.lower_bound.value());
  CHECK(fine.gap().value() < 0.5 * rough.gap().value());
}

TEST_CASE("the best prices are a warm start that saves rounds") {
  const Case problem = io::read_case(test::source_path("inputs/week.json"));
  Options options;
  options.threads = 1;
  const Result cold = solve(problem, options);
  options.starting_multipliers = cold.multipliers;
  const Result warm = solve(problem, options);
  CHECK(warm.status == Status::gap_reached);
  CHECK(warm.history.size() < cold.history.size());
}

}  // namespace
}  // namespace penstock
