// Cases that only a solve can refuse: the message names the rule that must give way.

#include <doctest/doctest.h>

#include "methods/solving.hpp"
#include "model/diagnosis/diagnose.hpp"
#include "support/random_cases.hpp"

namespace penstock {
namespace {

/// 50 MW of demand. The small unit cannot meet it, and the large one cannot run under 40 MW.
Case two_units() {
  Case problem = test::empty_case(2);
  problem.demand_mw = {50, 50};
  for (const auto& [name, low, high] : {std::tuple("large", 40.0, 100.0), {"small", 0.0, 30.0}}) {
    ThermalUnit& unit = problem.thermal.emplace_back();
    unit.name = name;
    unit.minimum_mw = low;
    unit.maximum_mw = high;
    unit.production = {{low, 10 * low}, {high, 10 * high}};
    unit.initial_hours_off = 5;
  }
  return problem;
}

Case with_grid(Case problem) {
  problem.buses = {{"plant", 0}, {"town", 50}};
  problem.thermal[0].bus = "plant";
  problem.thermal[1].bus = "town";
  for (const char* name : {"north", "south"}) {
    problem.lines.push_back({name, "plant", "town", 1, unlimited, unlimited, std::nullopt});
  }
  return problem;
}

void check_cause(const Case& problem, const std::string& cause) {
  REQUIRE((!problem.scenarios.empty() || model::evident_infeasibilities(problem).empty()));
  const Result result = solve(problem, test::on_one_thread());
  CHECK(result.status == Status::infeasible);
  CHECK(result.message.substr(result.message.find('\n') + 1) == cause);
}

TEST_CASE("a constraint that leaves no schedule is named, with its hours and its breach") {
  Case problem = two_units();
  problem.constraints = {
      {"loose", {{ResourceKind::thermal, "small", 1}}, 0, -unlimited, 25, std::nullopt},
      {"co2", {{ResourceKind::thermal, "large", 1}}, unlimited, -unlimited, 75, std::nullopt}};
  check_cause(problem, "hours 1-2: constraint \"co2\" is above its maximum by 5");
}

TEST_CASE("a line that leaves no schedule is named, with the outage that overloads it") {
  Case problem = with_grid(two_units());
  SUBCASE("intact") {
    problem.lines[1].limit_mw = std::vector<double>{30, 18};
    check_cause(problem, "hour 2: line \"south\" is overloaded by 2 MW");
  }
  SUBCASE("after an outage") {
    problem.lines[0].contingency = true;
    problem.lines[1].emergency_limit_mw = std::vector<double>{37, 60};
    check_cause(problem,
                "hour 1: line \"south\" is overloaded by 3 MW after the loss of \"north\"");
  }
}

TEST_CASE("a product that leaves no schedule is named") {
  Case problem = two_units();
  problem.reserve_products = {{"down", Direction::down, std::vector<double>{5, 14}, std::nullopt}};
  problem.thermal[0].reserve_offers = {{"down", 60}};
  check_cause(problem, "hour 2: reserve product \"down\" is short by 4 MW");
}

TEST_CASE("a scenario that leaves no schedule is named") {
  Case problem = two_units();
  problem.scenarios = {{"usual", 1, {}},
                       {"holiday", 1, {{"", "", "demand", std::vector<double>{50, 28}}}}};
  check_cause(problem, "scenario \"holiday\", hour 2: supply exceeds demand by 12 MW");
}

}  // namespace
}  // namespace penstock
