#include <algorithm>

#include "io/json/case_json.hpp"
#include "io/refusal.hpp"
#include "support/files.hpp"

namespace penstock::test {
namespace {

Case instance_with(std::string_view from, std::string_view to,
                   const io::ReadOptions& options = {}) {
  const auto text = file_bytes(source_path("tests/io/unit-commitment-jl.json"));
  return io::case_from_json(replaced(text, from, to), "uc.json", options);
}

}  // namespace

TEST_CASE("a current instance maps onto the model") {
  const auto problem = instance_with("0.5", "0.5.1");
  CHECK(problem.demand_mw == std::vector{60.0, 70.0, 80.0});
  CHECK(problem.unserved_price == Series(1000));
  CHECK_FALSE(problem.surplus_price);
  CHECK(problem.reserve_shortfall_price == Series(80));
  const auto& coal = problem.thermal.at(0);
  CHECK(coal.maximum_mw.values() == std::vector{100.0, 60.0, 100.0});
  CHECK(coal.production == std::vector<CostPoint>{{20, 200}, {100, 1000}});
  CHECK(coal.startup == std::vector<StartupCost>{{2, 30}, {5, 40}});
  CHECK(coal.initial_hours_off == 3);
  CHECK(coal.must_not_run_periods == std::vector<Period>{{1, 1}});
  CHECK(coal.must_run_periods == std::vector<Period>{{3, 3}});
  CHECK(coal.provides_reserve);
  CHECK(coal.ramps_limit_first_last_hour);
  CHECK_FALSE(problem.thermal.at(1).provides_reserve);
  CHECK(problem.renewables.at(1).price == Series(12));
  CHECK(problem.renewables.at(0).name == "wind");
  CHECK(problem.exchanges ==
        std::vector<Exchange>{{"smelter", 0, 0, 9, 23}, {"offer", 3, 45, 0, 0}});
  CHECK_FALSE(instance_with("180", R"x(180, "Power balance penalty ($/MW)": -1)x").unserved_price);
}

TEST_CASE("in an unversioned instance, units provide reserve unless they say otherwise") {
  const std::string unit = R"x({"Production cost curve (MW)": [5], "Production cost curve ($)": [9],
                                "Initial status (h)": 1, "Initial power (MW)": 5)x";
  const auto problem = io::case_from_json(
      R"x({"Parameters": {"Time (h)": 2}, "Buses": {"b": {"Load (MW)": 5}},
           "Reserves": {"Spinning (MW)": [1, 2]}, "Generators": {"a": )x" +
          unit + R"(}, "b": )" + unit + R"(, "Provides spinning reserves?": false}}})",
      "old.json");
  CHECK(problem.reserve_mw[1] == 2);
  CHECK_FALSE(problem.reserve_shortfall_price);
  CHECK(problem.thermal.at(0).provides_reserve);
  CHECK_FALSE(problem.thermal.at(1).provides_reserve);
}

TEST_CASE("what is not modelled is refused, or left out with a statement") {
  const auto check_left_out = [](std::string_view from, std::string_view to, const char* words) {
    check_refusal([&] { instance_with(from, to); }, {words, "--leave-out-unmodelled"});
    std::string notes;
    auto problem = instance_with(from, to, {true, [&](const std::string& note) { notes += note; }});
    CHECK(notes.find(std::string("left out: ") + words) != std::string::npos);
    return problem;
  };
  check_left_out("600", "700", "changes of a cost curve's shape");
  const auto stored = check_left_out("\"Buses\"", R"x("Storage units": {"s": {
      "Maximum level (MWh)": 100, "Initial level (MWh)": 40, "Loss factor": 0.1,
      "Charge efficiency": 0.75, "Discharge efficiency": 0.5,
      "Maximum charge rate (MW)": 10, "Maximum discharge rate (MW)": 8}}, "Buses")x",
                                     "standing losses");
  CHECK(stored.storage.at(0) == StorageUnit{"s", 8, 10, 0.375, 0, 50, 20, 0, "", {}, false});
}

TEST_CASE("a faulty instance is refused in its own terms") {
  const auto refused = [](std::string_view from, std::string_view to, std::string_view words) {
    check_refusal([&] { instance_with(from, to, {true, {}}); }, {"uc.json: ", words});
  };
  refused("0.5", "0.10", "reads up to 0.5");
  refused("180", "180, \"Time step (min)\": 50", "as whole steps");
  refused("[50, 60, 70]", "[50, 60]", "bus \"north\": Load (MW) has 2 values for 3 hours");
  refused("Ramp up limit (MW)", "Ramp up limit", "did you mean \"Ramp up limit (MW)\"");
  refused(": -3", ": 0", "generator \"coal\": Initial status (h) is 0");
  refused("[\"spin\"]", "[\"spun\"]", "names no reserve");
}

TEST_CASE("the copy of an RTS-GMLC day has pglib-uc's units") {
  const auto copy_path = shared_path("data/unitcommitment-jl/pglib-uc_rts_gmlc_2020-07-06.json.gz");
  const auto original_path = shared_path("data/pglib-uc/rts_gmlc/2020-07-06.json");
  if (!copy_path || !original_path) {
    return;
  }
  auto copy = io::read_case(*copy_path);
  auto original = io::read_case(*original_path);
  CHECK(copy.demand_mw == original.demand_mw);
  CHECK(copy.reserve_mw == original.reserve_mw);
  for (auto* problem : {&copy, &original}) {
    std::ranges::sort(problem->thermal, {}, &ThermalUnit::name);
    std::ranges::sort(problem->renewables, {}, &RenewableUnit::name);
    for (auto& unit : problem->thermal) {
      unit.ramp_limits_start_in_first_step = unit.shutdown_limit_caps_reserve = true;
    }
  }
  CHECK(copy.thermal == original.thermal);
  CHECK(std::ranges::equal(copy.renewables, original.renewables, [&](const auto& a, const auto& b) {
    bool same = a.name == b.name;
    for (int t = 0; t < copy.hours; ++t) {
      same = same && a.minimum_mw[t] == b.minimum_mw[t] && a.maximum_mw[t] == b.maximum_mw[t];
    }
    return same;
  }));
}

}  // namespace penstock::test
