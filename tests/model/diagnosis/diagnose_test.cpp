#include "model/diagnosis/diagnose.hpp"

#include <fstream>

#include "io/case_file.hpp"
#include "support/example.hpp"
#include "support/files.hpp"

namespace penstock::test {
namespace {

/// Coal alone, at 50 MW before and throughout.
Case coal_case() {
  Case problem;
  problem.hours = 4;
  problem.demand_mw = {50, 50, 50, 50};
  auto& coal = problem.thermal.emplace_back(mixed_case().thermal[0]);
  coal.initially_on = true;
  coal.initial_hours_on = 1;
  coal.initial_hours_off = 0;
  coal.initial_mw = 50;
  return problem;
}

void check_explained(Case problem, const std::string& words, void (*spoil)(Case&)) {
  CHECK(model::evident_infeasibilities(problem).empty());
  spoil(problem);
  check_mentions(model::evident_infeasibilities(problem), words);
}

}  // namespace

TEST_CASE("a unit whose own rules conflict is named, with both rules") {
  check_explained(mixed_case(), "must run (must_run), but it cannot start after at most 4 h off",
                  [](Case& c) {
                    c.thermal[0].must_run = true;
                    c.thermal[0].minimum_down_hours = 5;
                  });
  check_explained(coal_case(), "hour 2: it cannot stop from 40 MW", [](Case& c) {
    c.thermal[0].ramp_down_mw = 10;
    c.thermal[0].must_not_run_periods = {{2, 2}};
  });
  check_explained(mixed_case(), "ramp_startup_limit (10 MW) is below", [](Case& c) {
    c.thermal[0].startup_limit_mw = 10;
    c.thermal[0].must_run_periods = {{3, 3}};
  });
}

TEST_CASE("water that cannot be used or kept is explained") {
  check_explained(mixed_case(), "61 MWh in hours 3-4: its power_output_maximum allows 60",
                  [](Case& c) { c.hydro[0].energy_mwh[1] = 61; });
  check_explained(mixed_case(), "1 h give at most 30 MWh, and 2 h at its power_output_minimum",
                  [](Case& c) { c.hydro[0] = {"dam", 20, 30, {35}, 0, 0}; });
  check_explained(mixed_case(), "every hour gives 18 MWh", [](Case& c) {
    c.storage[0].pump_maximum_mw = 4;
    c.storage[0].final_mwh = 19;
  });
  check_explained(mixed_case(), "\"upper\" runs dry in hour 3",
                  [](Case& c) { c.reservoirs[0].minimum_release = 30; });
  check_explained(mixed_case(), "\"lower\" ends too low in hour 4",
                  [](Case& c) { c.reservoirs[1].minimum_release = 11; });
  check_explained(mixed_case(), "\"lower\" overflows in hour 1", [](Case& c) {
    c.reservoirs[0].initial_release = 50;
    c.reservoirs[1].maximum_release = 9;
  });
}

TEST_CASE("shortfalls and surpluses come with hours and megawatts") {
  check_explained(coal_case(), "demand cannot be met in hours 2-3, by 20 MW in hour 3",
                  [](Case& c) {
                    c.demand_mw = {50, 110, 120, 50};
                  });
  check_explained(coal_case(), "hour 2, by 15 MW: demand is 85 MW, and at most 70", [](Case& c) {
    c.thermal[0].ramp_up_mw = 10;
    c.demand_mw[1] = 85;
  });
  check_explained(coal_case(), "demand rises faster than the units can ramp in hour 4, by 5 MW",
                  [](Case& c) {
                    c.thermal[0].ramp_up_mw = 25;
                    c.thermal[0].minimum_up_hours = 9;
                    c.demand_mw[3] = 80;
                  });
  check_explained(coal_case(), "exceeds demand in hour 2, by 5 MW", [](Case& c) {
    c.thermal[0].minimum_up_hours = 3;
    c.demand_mw[1] = 15;
  });
  check_explained(coal_case(), "reserve cannot be met in hours 1-4, by 1 MW",
                  [](Case& c) { c.reserve_mw = 51; });
  check_explained(coal_case(), "demand cannot be met in hours 1-4, by 10 MWh", [](Case& c) {
    c.demand_mw = {110, 110, 110, 110};
    c.hydro = {{"dam", 0, 50, {30}, 0, 0}};
  });
  check_explained(coal_case(), "budgets cannot be used in hours 1-4, by 4 MWh", [](Case& c) {
    c.thermal[0].must_run = true;
    c.hydro = {{"dam", 0, 50, {124}, 0, 0}};
  });
}

TEST_CASE("a price lifts its own constraint and no other") {
  Case problem = coal_case();
  problem.thermal[0].must_run = true;
  problem.demand_mw = {150, 10, 50, 50};
  problem.reserve_mw = 90;
  problem.unserved_price = 1;
  CHECK(model::evident_infeasibilities(problem).size() == 2);
  problem.surplus_price = 1;
  check_mentions(model::evident_infeasibilities(problem), "reserve cannot be met");
  problem.reserve_shortfall_price = 1;
  CHECK(model::evident_infeasibilities(problem).empty());
}

TEST_CASE("short steps are explained in the user's units") {
  Case problem = coal_case();
  problem.step_minutes = 30;
  problem.hydro = {{"dam", 0, 10, {20}, 0, 0}};
  check_explained(problem, "budget of 21 MWh in steps 1-4: its power_output_maximum allows 20 MWh",
                  [](Case& c) { c.hydro[0].energy_mwh = {21}; });
}

TEST_CASE("a river is explained by reservoir, step and amount") {
  check_explained(mixed_case(), "\"upper\" runs dry in hour 2, by 7", [](Case& c) {
    c.reservoirs[0].minimum_volume_by_step = {0, 75, 0, 0};
  });
  check_explained(mixed_case(), "release limits in hour 3, by 3", [](Case& c) {
    c.reservoirs[0].minimum_release_by_step = {9, 1, 1, 1};
    c.reservoirs[0].maximum_release_by_step = {30, 30, 2, 30};
    c.reservoirs[0].release_ramp_limit = 2;
  });
}

TEST_CASE("a product or a constraint that cannot be kept is named") {
  Case problem = coal_case();
  problem.thermal[0].must_run = true;
  problem.thermal[0].reserve_offers = {{"up", 60}, {"down", 60}};
  problem.reserve_products = {{"up", Direction::up, 50, {}}, {"down", Direction::down, 30, {}}};
  problem.renewables = {{"wind", 0, std::vector<double>{0, 5, 0, 0}}};
  problem.constraints = {
      {"co2", {{ResourceKind::thermal, "coal", 2, 1, 0}}, unlimited, 0, 394, {}}};
  check_explained(problem, "product \"up\" cannot be met in hours 1-4, by 10 MW",
                  [](Case& c) { c.thermal[0].reserve_offers[0].maximum_mw = 40; });
  check_explained(problem, "upward products (\"up\") cannot be met in hours 1, 3-4, by 2 MW",
                  [](Case& c) { c.reserve_mw = 2; });
  check_explained(problem, "downward products (\"down\") cannot be met in hour 3, by 1 MW",
                  [](Case& c) { c.demand_mw[2] = 49; });
  check_explained(problem, "constraint \"co2\" cannot be kept in hours 1-4, by 4: while demand",
                  [](Case& c) { c.constraints[0].maximum = 390; });
  check_explained(problem, "its sum in hours 1-4 is at most 404, and its minimum is 405",
                  [](Case& c) {
                    c.constraints[0].minimum = 405;
                    c.constraints[0].maximum = unlimited;
                  });
}

TEST_CASE("a line is named with its outage, step and megawatts, and so is an island") {
  Case problem = coal_case();
  problem.thermal[0].bus = "a";
  problem.demand_mw = {50, 60, 50, 50};
  problem.buses = {{"a", 0}, {"b", problem.demand_mw}};
  problem.lines = {{"old", "b", "a", 1, 20, 60, {}}, {"new", "a", "b", 2, 40, 60, {}, true}};
  check_explained(problem, "line \"new\" is overloaded in hour 2, by 4 MW",
                  [](Case& c) { c.lines[1].limit_mw = 36; });
  check_explained(problem,
                  "line \"old\" is overloaded after the loss of line \"new\" in hour 2, by 5 MW: "
                  "whatever runs, at least 60 MW flows towards bus \"b\"",
                  [](Case& c) { c.lines[0].emergency_limit_mw = 55; });
  check_explained(problem, "bus \"b\", which has no line, cannot meet its demand in hours 1-4",
                  [](Case& c) { c.lines.clear(); });
}

TEST_CASE("an infeasible scenario is named, and the case without scenarios does not count") {
  Case problem = coal_case();
  problem.demand_mw[0] = 500;
  problem.scenarios = {{"mild", 1, {{"", "", "demand", 50}}},
                       {"cold", 1, {{"", "", "demand", 90}}}};
  check_explained(problem, "scenario \"cold\": demand cannot be met in hours 1-4, by 1 MW",
                  [](Case& c) { c.scenarios[1].variations[0].values = 101; });
}

TEST_CASE("no extended case that HiGHS solves is called infeasible") {
  std::ifstream reference(source_path("tests/cases/extended-reference.csv"));
  int feasible = 0;
  for (std::string row; std::getline(reference, row);) {
    const auto file = row.substr(0, row.find(','));
    if (file.ends_with(".json") && row.find(",,") == std::string::npos) {
      const Case problem = io::read_case(source_path("tests/cases/" + file));
      CHECK_MESSAGE(model::evident_infeasibilities(problem).empty(), file);
      ++feasible;
    }
  }
  CHECK(feasible >= 55);
}

TEST_CASE("of the stored cases, just those that HiGHS proves infeasible are explained") {
  std::ifstream reference(source_path("tests/cases/reference.csv"));
  int explained = 0;
  for (std::string row; std::getline(reference, row);) {
    const auto file = row.substr(0, row.find(','));
    const auto path = source_path("tests/cases/" + file);
    if (file.ends_with(".json") && std::filesystem::exists(path)) {
      const bool is_explained = !model::evident_infeasibilities(io::read_case(path)).empty();
      CHECK_MESSAGE(is_explained == (row.find(",,") != std::string::npos), file);
      explained += is_explained ? 1 : 0;
    }
  }
  CHECK(explained == 14);
}

}  // namespace penstock::test
