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
