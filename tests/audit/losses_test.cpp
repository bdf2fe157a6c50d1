// Floors at starts and stops, and the losses and prices of storage and links, worked by hand.

#include <doctest/doctest.h>

#include "audit/accounts.hpp"
#include "audit/audit.hpp"
#include "penstock/error.hpp"
#include "penstock/solve.hpp"
#include "support/plain_systems.hpp"

namespace penstock::model {
namespace {

std::string first_fault(const Case& problem, const Schedule& schedule) {
  const Audit found = audit(problem, schedule);
  return found.faults.empty() ? "" : found.faults.front();
}

/// It generates 10 MW and then pumps 10 MW, beside a unit that makes up 50 MW at $10.
struct WithStorage {
  WithStorage() {
    problem.storage = {{"pond", 20, 20, 0.5, 0, 100, 40, 0}};
    schedule.thermal_on = {{1, 1}};
    schedule.thermal_mw = {{40, 60}};
    schedule.storage_mw = {{10, -10}};
  }

  Case problem = test::one_bus({50, 50}, {test::plain_unit("coal", 0, 100, 10)});
  Schedule schedule;
};

TEST_CASE_FIXTURE(WithStorage, "a standing loss comes between steps, and weights lengthen them") {
  problem.storage[0].standing_loss = 0.1;
  problem.storage[0].step_weight = std::vector{1.0, 2.0};
  const std::vector<double> level = accounts(problem, schedule).storage_level_mwh[0];
  CHECK(level[0] == doctest::Approx(30));
  CHECK(level[1] == doctest::Approx(0.81 * 30 + 2 * 5));
}

TEST_CASE_FIXTURE(WithStorage, "a stated level is explained by spill, and then by doing both") {
  StorageUnit& pond = problem.storage[0];
  pond.inflow_mw = 4.0;
  pond.generation_price = 3.0;
  pond.pump_price = 1.0;
  CHECK(first_fault(problem, schedule) == "the schedule lacks the fill of storage unit \"pond\"");
  schedule.storage_fill = {{0.31, 0.34}};
  CHECK(first_fault(problem, schedule) ==
        "hour 2: the level of storage unit \"pond\" is 2.000000 MWh lower than its flows allow");

  pond.pumps_while_generating = true;
  const Accounts books = accounts(problem, schedule);
  CHECK(first_fault(problem, schedule).empty());
  CHECK(books.storage_spill_mw[0][0] == doctest::Approx(3));
  CHECK(books.storage_cycled_mw[0][1] == doctest::Approx(4));
  CHECK(books.total_cost() == doctest::Approx(1000 + 3 * 14 + 1 * 14));
  schedule.storage_fill = {{0.31, 0.30}};  // it would have to pump 22 MW
  CHECK(first_fault(problem, schedule).ends_with("1.000000 MWh lower than its flows allow"));
  schedule.storage_fill = {{0.35, 0.44}};
  CHECK(first_fault(problem, schedule).ends_with("1.000000 MWh higher than its flows allow"));
}

TEST_CASE_FIXTURE(WithStorage, "a cyclic unit starts where it ends") {
  problem.storage[0].cyclic = true;
  schedule.storage_fill = {{0.6, 0.65}};
  CHECK(first_fault(problem, schedule).ends_with("5.000000 MWh higher than its flows allow"));
  schedule.thermal_mw = {{45, 60}};
  schedule.storage_mw = {{5, -10}};
  CHECK(first_fault(problem, schedule).empty());
}

TEST_CASE("floors hold in a run's first and last step, and an unknown start limits nothing") {
  Case problem = test::one_bus({20, 20, 20}, {test::plain_unit("steady", 0, 100, 50),
                                              test::plain_unit("cheap", 5, 100, 10)});
  ThermalUnit& unit = problem.thermal[1];
  unit.initially_on = true;
  unit.initial_hours_on = 5;
  unit.initial_hours_off = 0;
  unit.initial_mw = 90;
  unit.ramp_down_mw = 30;
  Schedule schedule;
  schedule.thermal_on = {{1, 1, 1}, {1, 0, 1}};
  schedule.thermal_mw = {{0, 20, 5}, {20, 0, 15}};
  CHECK(first_fault(problem, schedule).starts_with("hour 1: ramp of"));
  unit.initial_mw_binds = false;
  CHECK(first_fault(problem, schedule).empty());
  unit.startup_minimum_mw = 16;
  CHECK(first_fault(problem, schedule).starts_with("hour 3: output at the start of"));
  unit.shutdown_minimum_mw = 21;
  CHECK(first_fault(problem, schedule).starts_with("hour 2: output before the stop of"));
}

TEST_CASE("a link loses a share of what it takes, and is paid for all of it") {
  Case problem = test::one_bus({45}, {test::plain_unit("far", 0, 100, 10, 0, "a")});
  problem.buses = {{"a", 0.0}, {"b", 45.0}};
  problem.links = {{"cable", "a", "b", 80.0, Series(0.0), 0.9, 2.0}};
  const Result result = solve(problem);
  CHECK(result.cost.value() == doctest::Approx(50 * 12));
  CHECK(result.shadow_prices.buses[1][0] == doctest::Approx(12 / 0.9).epsilon(1e-4));
  Schedule lossless = result.schedule.value();
  lossless.thermal_mw = lossless.link_mw = {{45}};
  CHECK(!first_fault(problem, lossless).empty());

  problem.links[0].reverse_maximum_mw = -81.0;
  CHECK_THROWS_WITH_AS(solve(problem), doctest::Contains("leave it no flow in hour 1"), InputError);
  problem.links[0].reverse_maximum_mw.reset();
  CHECK_THROWS_WITH_AS(solve(problem), doctest::Contains("need a reverse_maximum"), InputError);
}

}  // namespace
}  // namespace penstock::model
