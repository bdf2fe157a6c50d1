// Windows and chains of the whole model, on the bundled cases and against their optimal schedules.

#include "study/horizon/window.hpp"

#include <doctest/doctest.h>

#include <algorithm>

#include "audit/audit.hpp"
#include "io/case_file.hpp"
#include "milp/branch_and_cut.hpp"
#include "model/scenarios.hpp"
#include "model/validate.hpp"
#include "study/horizon/repair.hpp"
#include "study/horizon/schedule_steps.hpp"
#include "support/files.hpp"

namespace penstock::study {
namespace {

std::vector<Case> bundled_cases(std::initializer_list<const char*> stems, int count) {
  std::vector<Case> cases;
  for (const std::string stem : stems) {
    for (int number = 1; number <= count; ++number) {
      const std::string name = stem + "-" + std::to_string(number) + ".json";
      cases.push_back(io::read_case(test::source_path("tests/cases/" + name), {}));
    }
  }
  return cases;
}

std::optional<Schedule> some_schedule(const Case& problem) {
  milp::SearchOptions options;
  options.gap = 0.5;
  return milp::branch_and_cut(problem, options).schedule;
}

TEST_CASE("any stretch of a schedule keeps the rules of the window that takes its ends from it") {
  int schedules = 0;
  for (const Case& whole :
       bundled_cases({"markets/small-markets", "markets/small-steps", "grid/small-grid",
                      "water/small-water", "combined/small-all"},
                     4)) {
    CAPTURE(whole.name);
    const Case plain = model::without_scenarios(whole);
    const auto found = some_schedule(plain);
    schedules += found ? 1 : 0;
    for (int begin = 0; found && begin < plain.hours; ++begin) {
      const Window window{begin, std::min(plain.hours, begin + 1 + begin * 5 % 7)};
      CAPTURE(begin);
      const Case part = cut_window(plain, window, {&*found, &*found});
      REQUIRE(model::case_faults(part) == std::vector<std::string>());
      const model::Audit audit = model::audit(part, steps_of(*found, window));
      REQUIRE_MESSAGE(audit.faults.empty(), audit.faults.front());
    }
  }
  CHECK(schedules >= 15);
}

TEST_CASE("windows that see the end join into the schedule of the whole model") {
  for (const Case& whole : bundled_cases({"markets/small-steps", "combined/small-all"}, 3)) {
    CAPTURE(whole.name);
    const Case plain = model::without_scenarios(whole);
    RollingHorizon horizon(plain, 3, plain.hours);
    while (!horizon.is_finished()) {
      Result result;
      result.schedule = some_schedule(horizon.next_window());
      REQUIRE(result.schedule);
      horizon.keep(result);
    }
    const Result stitched = horizon.stitched();
    CHECK_MESSAGE(stitched.schedule, stitched.message);
  }
}

TEST_CASE("every window of the whole model is valid, and holds its part of each scenario") {
  for (const Case& whole :
       bundled_cases({"markets/small-markets", "markets/small-steps", "water/small-water",
                      "scenarios/small-scenarios", "combined/small-all"},
                     10)) {
    CAPTURE(whole.name);
    const int last = model::scenario_count(whole) - 1;
    for (int begin = 0; begin < whole.hours; begin += 2) {
      const Window window{begin, std::min(whole.hours, begin + 3)};
      const Case part = cut_window(whole, window);
      REQUIRE(model::case_faults(part) == std::vector<std::string>());
      REQUIRE(model::case_faults(without_targets(part)) == std::vector<std::string>());
      CHECK(model::scenario_case(part, last).demand_mw ==
            slice(model::scenario_case(whole, last).demand_mw, window));
    }
  }
}

/// Half hours of 100 MW from one unit.
Case steady_case(int steps) {
  ThermalUnit unit;
  unit.name = "gas";
  unit.maximum_mw = 100;
  unit.initial_hours_off = 9;
  unit.production = {{0, 0}, {100, 1000}};
  Case problem;
  problem.start = "2024-01-01T00:00";
  problem.step_minutes = 30;
  problem.hours = steps;
  problem.demand_mw.assign(steps, 100);
  problem.thermal = {unit};
  return problem;
}

TEST_CASE("a window takes its share of a cap over periods, less what the past has used") {
  Case whole = steady_case(24);
  whole.constraints = {{"co2",
                        {{ResourceKind::thermal, "gas", 1, 0, 0}},
                        6,
                        -unlimited,
                        std::vector<double>{600, 1200},
                        {}}};
  const Case part = cut_window(whole, {8, 18});
  CHECK(part.start == "2024-01-01T04:00");
  CHECK(part.constraints[0].period_hours == 2);
  CHECK(part.constraints[0].maximum.values() == std::vector<double>{200, 400, 200});
  CHECK(part.constraints[0].minimum == Series(-unlimited));

  Schedule past;
  past.thermal_on = {std::vector<std::uint8_t>(8, 1)};
  past.thermal_mw = {std::vector<double>(8, 25)};
  const Case next = cut_window(whole, {8, 12}, {&past, nullptr});
  CHECK(next.constraints[0].maximum == Series(500.0));
  CHECK(next.thermal[0].initial_hours_on == 4);

  whole.constraints = {
      {"starts", {{ResourceKind::thermal, "gas", 0, 0, 1}}, unlimited, -unlimited, 2.0, {}}};
  CHECK(cut_window(whole, {0, 2}).constraints[0].maximum == Series(1.0));
}

TEST_CASE("water that the future cost values has no straight line to keep to") {
  Case whole = steady_case(8);
  whole.reservoirs = {{"lake", 10, 100, 90, 10, 0.0, 0, unlimited, {{0, 0}, {50, 50}}, "", 0, {}}};
  CHECK(cut_window(whole, {0, 4}).reservoirs[0].final_volume == 50);
  whole.future_cost = {{0, {{"lake", -5}}}};
  const Case part = cut_window(whole, {0, 4});
  CHECK(part.reservoirs[0].final_volume == 10);
  CHECK(part.future_cost == whole.future_cost);
}

TEST_CASE("the stretches of a repair end with whole budgets, or at a quarter of a year") {
  Case year = steady_case(8784);
  year.step_minutes = 60;
  CHECK(stretches_around(year, {36, 84}, 48).empty());
  year.hydro = {{"daily", 0.0, 40.0, std::vector(366, 100.0), 24, 0}};
  CHECK(stretches_around(year, {24, 72}, 48).empty());
  CHECK(stretches_around(year, {36, 84}, 48) == std::vector<Window>{{24, 96}});
  year.hydro = {{"yearly", 0.0, 40.0, {1000}, 0, 0}};
  CHECK(stretches_around(year, {4000, 4048}, 48) ==
        std::vector<Window>{{3952, 4096}, {3808, 4240}, {3232, 4816}});
  CHECK(stretches_around(year, {2000, 4000}, 2000) == std::vector<Window>{{0, 6000}});
}

TEST_CASE("the first steps of a schedule keep the rules of their case") {
  for (const Case& whole : bundled_cases({"markets/small-markets", "water/small-water"}, 4)) {
    CAPTURE(whole.name);
    const auto found = some_schedule(whole);
    for (int steps = 1; found && steps <= whole.hours; ++steps) {
      const Case head = first_steps(whole, *found, steps);
      REQUIRE(model::case_faults(head) == std::vector<std::string>());
      CHECK(model::audit(head, steps_of(*found, {0, steps})).faults == std::vector<std::string>());
    }
  }
}

TEST_CASE("a chain that its own targets break is repaired, and one that demand breaks is not") {
  Case whole = steady_case(16);
  whole.thermal[0].maximum_mw = 60;
  whole.demand_mw.assign(16, 50);
  whole.demand_mw[13] = whole.demand_mw[14] = 100;
  whole.constraints = {
      {"fuel", {{ResourceKind::thermal, "gas", 1, 0, 0}}, unlimited, -unlimited, 1e4, {}}};
  whole.hydro = {{"dam", 0.0, 40.0, {40}, 0, 0}};  // all of it is needed at the peak
  for (const bool is_feasible : {true, false}) {
    whole.demand_mw[14] = is_feasible ? 100 : 101;
    RollingHorizon horizon(whole, 2, 0);
    ChainRepair repair;
    int solves = 0;
    const FindSchedule find = [&](const Case& problem, double) {
      return ++solves, some_schedule(problem);
    };
    while (!horizon.is_finished()) {
      Result result;
      if ((result.schedule = find(horizon.next_window(), 0))) {
        horizon.keep(result);
      } else if (!repair.attempt(horizon, horizon.next_window(), find)) {
        break;
      }
    }
    REQUIRE(horizon.is_finished() == is_feasible);
    CHECK(solves < 30);
    CHECK((!is_feasible || horizon.stitched().cost == doctest::Approx(10 * (7 * 50 + 60))));
  }
}

}  // namespace
}  // namespace penstock::study
