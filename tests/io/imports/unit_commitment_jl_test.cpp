#include <algorithm>

#include "io/json/case_json.hpp"
#include "io/refusal.hpp"
#include "model/scenarios.hpp"
#include "penstock/solve.hpp"
#include "support/files.hpp"

namespace penstock::test {
namespace {

std::string instance_text() {
  return file_bytes(source_path("tests/io/imports/unit-commitment-jl.json"));
}

Case instance_with(std::string_view from, std::string_view to,
                   const io::ReadOptions& options = {}) {
  return io::case_from_json(replaced(instance_text(), from, to), "uc.json", options);
}

Case instance_with_sections(const std::string& sections, const io::ReadOptions& options = {}) {
  return instance_with("\"Buses\"", sections + ", \"Buses\"", options);
}

/// The case, which must come with a note that has these words.
Case noted(std::string_view from, std::string_view to, const std::string& words) {
  std::string notes;
  auto problem = instance_with(from, to, {false, [&](const std::string& note) { notes += note; }});
  CHECK_MESSAGE(notes.find(words) != std::string::npos, notes);
  return problem;
}

double cost_of(const Case& problem) {
  Options options;
  options.threads = 1;
  const Result result = solve(problem, options);
  REQUIRE_MESSAGE(result.schedule, result.message);
  return result.cost.value_or(unlimited);
}

const std::string branches = R"x("Branches": {
    "a": {"Source bus": "north", "Target bus": "south", "Reactance (p.u.)": 0.5,
          "Resistance (p.u.)": 0.5, "Normal flow limit (MVA)": [5, 6, 7]},
    "b": {"Source bus": "north", "Target bus": "south", "Reactance (p.u.)": -0.25,
          "Emergency flow limit (MVA)": 9, "Flow limit penalty ($/MW)": -1}},
    "Contingencies": {"c": {"Affected branches": ["b"]}})x";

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

TEST_CASE("lines are read in the old form and the new, unless one bus is asked for") {
  const auto problem = instance_with_sections(
      branches + R"x(, "Shunt devices": {"s": {"Bus": "south", "Conductance (p.u.)": 0.25,
                                               "Status": [true, false, true]}})x");
  CHECK(problem.lines ==
        std::vector<Line>{{"a", "north", "south", 1, std::vector{5.0, 6.0, 7.0}, unlimited, 5000},
                          {"b", "north", "south", -4, unlimited, 9, {}, true}});
  CHECK(problem.buses.at(1) == Bus{"south", std::vector{35.0, 10.0, 35.0}});
  CHECK(problem.thermal.at(0).bus == "north");
  CHECK(problem.renewables.at(0).bus == "south");
  CHECK(problem.exchanges.at(1).bus == "north");
  CHECK(instance_with_sections(R"x("Transmission lines": {"a": {
      "Source bus": "north", "Target bus": "south", "Reactance (ohms)": 2, "Susceptance (S)": 7,
      "Normal flow limit (MW)": 5, "Emergency flow limit (MW)": 6}},
      "Contingencies": {"c": {"Affected lines": ["a"]}})x")
            .lines == std::vector<Line>{{"a", "north", "south", 7, 5, 6, 5000, true}});

  const auto without_lines = instance_with("0.5", "0.5");
  CHECK(without_lines.buses.empty());
  CHECK(instance_with_sections(branches, {true, {}}) == without_lines);
  CHECK(instance_with_sections(branches, {.on_note = {}, .one_bus = true}) == without_lines);
  CHECK(instance_with_sections(branches, {true, {}, false, true}).lines.size() == 2);
  const auto refused = [](std::string_view from, std::string_view to, std::string_view words) {
    check_refusal([&] { instance_with_sections(replaced(branches, from, to)); }, {words});
  };
  refused("[\"b\"]", "[\"z\"]", "contingency \"c\": Affected branches holds \"z\", but no line");
  refused("[\"b\"]", R"(["a", "b"])", "does not model losses of several lines at once");
  refused("-0.25", "0", "line \"b\": Susceptance (S) or Reactance (p.u.) must be given");
  refused("\"south\"", "\"east\"", "line \"a\": Target bus is \"east\", but no bus");
}

TEST_CASE("its costs and ramps count by the step, and its durations in hours") {
  const auto problem = instance_with("180", "45, \"Time step (min)\": 15");
  CHECK(problem.step_minutes == 15);
  CHECK(problem.hours == 3);
  CHECK(problem.unserved_price == Series(4000));
  CHECK(problem.reserve_shortfall_price == Series(320));
  const auto& coal = problem.thermal.at(0);
  CHECK(coal.production == std::vector<CostPoint>{{20, 800}, {100, 4000}});
  CHECK(coal.ramp_up_mw == 100);
  CHECK(coal.startup == std::vector<StartupCost>{{2, 30}, {5, 40}});
  CHECK(problem.renewables.at(1).price == Series(48));
  CHECK(problem.exchanges.at(0).export_price == Series(92));
  CHECK(instance_with(": -3", ": -2.25").thermal.at(0).initial_hours_off_fraction == 0.25);
}

TEST_CASE("a curve that changes by a factor is a fuel price") {
  const auto coal =
      instance_with("[200, [1000, 600, 1000]]", "[[200, 400, 100], [1000, 1200, 500]]").thermal[0];
  CHECK(coal.production == std::vector<CostPoint>{{20, 200}, {100, 1000}});
  CHECK(coal.cost_factor.values() == std::vector{1.0, 2.0, 0.5});
  CHECK(instance_with("true\n", "true, \"Shutdown cost ($)\": 5").thermal.at(1).shutdown_cost == 5);
}

TEST_CASE("several reserves become products, and a parent asks for what its child leaves") {
  const auto with_reserves = [](std::string_view from, std::string_view to) {
    auto text = replaced(instance_text(), "{\"spin\": {", R"x({
        "fast": {"Type": "spinning", "Amount (MW)": [1, 2, 9], "Parent": "spin"},
        "cold": {"Type": "Non-spinning", "Amount (MW)": 3}, "spin": {)x");
    text = replaced(text, "[\"spin\"]",
                    R"x(["fast", "cold"], "Non-spinning reserve capacity (MW)": 30)x");
    return io::case_from_json(replaced(text, from, to), "uc.json");
  };
  const auto problem = with_reserves("0.5", "0.5");
  CHECK(problem.reserve_mw == Series(0.0));
  CHECK(problem.reserve_products.at(2) ==
        ReserveProduct{"spin", Direction::up, std::vector{4.0, 3.0, 0.0}, 80});
  const auto& coal = problem.thermal.at(0);
  CHECK(coal.reserve_offers == std::vector<ReserveOffer>{{"fast", 100}, {"spin", 100}});
  CHECK(coal.offline_reserves == std::vector<ReserveOffer>{{"cold", 30}});
  check_refusal([&] { with_reserves(": \"spin\"", ": \"fast\""); }, {"leads back"});
  check_refusal([&] { with_reserves("80}", R"(80, "Parent": "cold"})"); },
                {"does not model parents of reserves that are priced"});
}

TEST_CASE("the costs and changing rates of storage become constraints") {
  const auto problem = instance_with_sections(R"x("Storage units": {"s": {
      "Maximum level (MWh)": 100, "Charge cost ($/MW)": 2, "Discharge cost ($/MW)": 0,
      "Maximum charge rate (MW)": 10, "Maximum discharge rate (MW)": [8, 3, 9]}})x");
  CHECK(problem.storage.at(0).maximum_mw == 9);
  CHECK(problem.constraints ==
        std::vector<Constraint>{
            {"s discharge rate",
             {{ResourceKind::storage, "s", 1}},
             0,
             -unlimited,
             std::vector{8.0, 3.0, 9.0},
             {}},
            {"s charge cost", {{ResourceKind::storage, "s", -1}}, 0, -unlimited, 0, 2}});
}

TEST_CASE("what UnitCommitment.jl repairs or passes over is told") {
  CHECK(noted("[30, 40]", "[30, 20]", "costs not to fall").thermal[0].startup[1].cost == 30);
  CHECK(noted("[2, 5]", "[2, 2]", "made to rise").thermal[0].startup[1].lag == 3);
  CHECK(noted(R"x([0, 40], "Production cost curve ($)": [0, 2000])x",
              R"x([0, 10, 20, 40], "Production cost curve ($)": [0, 500, 600, 2000])x", "convex")
            .thermal[1]
            .production == std::vector<CostPoint>{{0, 0}, {10, 500}, {20, 1000}, {40, 2400}});
  CHECK(noted("[0, 40]", "[15, 40]", "initial power is raised").thermal[1].initial_mw == 15);
  noted("true\n", "true, \"Maximum daily starts\": 2", "the key \"Maximum daily starts\"");
  CHECK(noted("\"Spinning\"", "\"flexiramp\"", "flexiramp").reserve_mw == Series(0.0));
  noted(": 25", ": 25, \"Shutdown limit (MW)\": 50", "does not cap reserve");
  noted("[2, 5]", "[3, 5]", "unlike in UnitCommitment.jl: a start before the first of its delays");
}

TEST_CASE("small instances cost what its formulation gives by hand") {
  for (const auto& [name, cost] : {std::pair{"reserve-before-a-stop", 500},
                                   {"surplus", 73'500},
                                   {"start-limit-below-minimum", 6'500},
                                   {"candidate-unit", 5'000}}) {
    const auto path = source_path("tests/cases/faults/unitcommitment-jl") / name += ".json";
    CHECK_MESSAGE(cost_of(io::read_case(path, {true, {}})) == doctest::Approx(cost), path.string());
  }
  // The cheap unit gives 100 if it starts in hour 1, and its minimum plus a ramp if in hour 2.
  const std::string start = R"x({"Parameters": {"Time (h)": 2}, "Buses": {"b": {"Load (MW)": 100}},
      "Generators": {"a": {"Production cost curve (MW)": [50, 100], "Ramp up limit (MW)": 10,
                           "Production cost curve ($)": [50, 100], "Minimum downtime (h)": 2,
                           "Initial status (h)": -2, "Initial power (MW)": 0}}})x";
  CHECK(cost_of(io::case_from_json(start, "uc.json")) == doctest::Approx(200));
  CHECK(cost_of(io::case_from_json(replaced(start, "-2", "-1"), "uc.json")) ==
        doctest::Approx(140'060));
}

TEST_CASE("several files are scenarios, which hold only what differs") {
  const TempFolder folder;
  const auto text = replaced(instance_text(), "\"Buses\"", branches + ", \"Buses\"");
  const auto joined = [&](const std::string& other) {
    return io::read_case(folder.write("calm.json", text),
                         {.on_note = {}, .scenario_files = {folder.write("other.json", other)}});
  };
  auto windy = replaced(text, "[50, 60, 70]", "40");
  windy = replaced(replaced(windy, "[0, 2000]", "[0, 3000]"), "(MW)\": [5, 6, 7]", "(MW)\": 30");
  const auto problem =
      joined(replaced(windy, "180", R"(180, "Scenario name": "windy", "Scenario weight": 3)"));
  CHECK(problem.scenarios ==
        std::vector<Scenario>{{"calm", 1, {}},
                              {"windy",
                               3,
                               {{"thermal_generators", "gas", "cost_factor", 1.5},
                                {"renewable_generators", "wind", "power_output_maximum", 30},
                                {"buses", "north", "demand", 40}}}});
  CHECK(model::scenario_case(problem, 1).demand_mw == std::vector(3, 50.0));
  const auto refused = [&](std::string_view from, std::string_view to, std::string_view words) {
    check_refusal([&] { joined(replaced(text, from, to)); }, {"other.json: ", words});
  };
  refused(": 25", ": 26", "\"coal\" differs from the first file's in ramp_up_limit");
  refused("\"gas\"", "\"oil\"", "\"gas\" of the first file is missing");
  refused("[\"b\"]", "[]", "line \"b\" is a contingency in only one");
  refused("180", R"(180, "Scenario name": "calm")", "an earlier scenario is named \"calm\"");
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
}

TEST_CASE("storage counts what it can deliver, and loses from its initial level too") {
  const auto stored = instance_with("\"Buses\"", R"x("Storage units": {"s": {
      "Maximum level (MWh)": 100, "Initial level (MWh)": 40, "Loss factor": 0.25,
      "Charge efficiency": 0.75, "Discharge efficiency": 0.5,
      "Maximum charge rate (MW)": 10, "Maximum discharge rate (MW)": 8}}, "Buses")x");
  CHECK(stored.storage.at(0) ==
        StorageUnit{"s", 8, 10, 0.375, 0, 50, 15, 0, "", {}, false, {}, 0.25});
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

TEST_CASE("the copy of an RTS-GMLC day has pglib-uc's units" *
          doctest::test_suite(test::needs_data)) {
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

TEST_CASE("costs and bounds agree with those that UnitCommitment.jl's authors published" *
          doctest::test_suite(test::needs_data)) {
  struct Published {
    const char* file;
    double bound;
    double cost;
  };
  for (const Published& theirs : {
           Published{"extended/data/unitcommitment-jl/or-lib_50_0_2_w", 8441890.46, 8446106.29},
           {"extended/data/unitcommitment-jl/pglib-uc_ferc_2015-10-01_hw", 13631150.9, 13642848.71},
           {"data/unitcommitment-jl/tejada19_UC_168h_199g", 19855826.78, 19873078.94},
       }) {
    if (const auto path = shared_path(std::string(theirs.file) + ".json.gz")) {
      INFO(*path);
      const Result ours = solve(io::read_case(*path));
      CHECK(ours.lower_bound.value() <= 1.0001 * theirs.cost);
      CHECK(ours.cost.value() >= 0.9999 * theirs.bound);
    }
  }
}

}  // namespace penstock::test
