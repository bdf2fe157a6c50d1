// Cases at the edges of the method: nothing to commit, sizes that mean "unlimited", and no time.

#include <doctest/doctest.h>

#include <cmath>

#include "generator/generate.hpp"
#include "methods/solving.hpp"
#include "penstock/files.hpp"
#include "support/files.hpp"
#include "support/plain_systems.hpp"

namespace penstock {
namespace {

/// Cheap power in every other hour, and a store that carries it to the dear ones.
Case with_store(int hours, double capacity_mwh) {
  std::vector<double> demand_mw;
  for (int hour = 0; hour < hours; ++hour) {
    demand_mw.push_back(hour % 2 == 0 ? 40 : 160);
  }
  Case problem = test::one_bus(
      demand_mw, {test::plain_unit("cheap", 0, 100, 10), test::plain_unit("dear", 0, 100, 50)});
  StorageUnit& store = problem.storage.emplace_back();
  store.name = "store";
  store.maximum_mw = store.pump_maximum_mw = 50;
  store.efficiency = 0.8;
  store.maximum_mwh = capacity_mwh;
  store.initial_mwh = capacity_mwh / 2;
  return problem;
}

constexpr double cost_of_two_hours = (90 + 100) * 10 + 20 * 50;

TEST_CASE("an LP is proven to a millionth") {
  const Result result = solve(with_store(500, 200), test::on_one_thread());
  CHECK(result.cost.value() == doctest::Approx(250 * cost_of_two_hours).epsilon(1e-7));
  CHECK(result.gap().value() < 1e-6);
}

TEST_CASE("a store of any size is a store") {
  for (const double capacity_mwh : {1e6, 1e11, 1e13, 1e15}) {
    CAPTURE(capacity_mwh);
    const Result result = solve(with_store(4, capacity_mwh), test::on_one_thread());
    CHECK(result.cost.value() == doctest::Approx(2 * cost_of_two_hours));
    CHECK(result.lower_bound.value() == doctest::Approx(2 * cost_of_two_hours));
  }
}

TEST_CASE("a zero optimum needs no search") {
  const Case problem = test::one_bus(
      {50, 60}, {test::plain_unit("free", 0, 100, 0), test::plain_unit("dear", 20, 100, 50, 300)});
  const Result result = solve(problem, test::on_one_thread());
  CHECK(result.cost.value() == 0);
  CHECK(result.status == Status::gap_reached);
  CHECK(std::ranges::count(result.workers, "search", &WorkerReport::name) == 0);
}

TEST_CASE("more effort never weakens the bound, nor the schedule") {
  const Case problem =
      generator::generate({.thermal_units = 8, .hours = 12, .scenarios = 3}).problem;
  Options options = test::on_one_thread();
  options.gap = 1e-3;
  double bound = -unlimited;
  double cost = unlimited;
  for (const double effort : {0.004, 0.016, 0.02, 0.1, 0.3, 1.0}) {
    CAPTURE(effort);
    options.effort = effort;
    const Result result = solve(problem, options);
    CHECK(result.lower_bound.value() >= std::exchange(bound, *result.lower_bound));
    CHECK(result.cost.value() <= std::exchange(cost, *result.cost));
  }
}

TEST_CASE("the days of RTS-GMLC whose lines and link bind together have good schedules" *
          doctest::test_suite(test::needs_data)) {
  for (const auto& [name, known] : {std::pair("july-15-hard", 3'707'991.93),
                                    {"may-30-hard", 1'103'816.33},
                                    {"october-27-priced", 1'649'946.7}}) {
    if (const auto path = test::shared_path(std::string("systems/year/") + name + ".json")) {
      CAPTURE(*path);
      const Result result = solve(read_case(*path), test::on_one_thread());
      CHECK(result.cost.value() < 1.005 * known);
      CHECK(result.gap().value() < 0.01);
    }
  }
}

}  // namespace
}  // namespace penstock
