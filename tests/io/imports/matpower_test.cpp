#include "io/case_file.hpp"
#include "io/refusal.hpp"
#include "support/files.hpp"

namespace penstock::test {
namespace {

constexpr std::string_view placed_fleet = R"({"time_periods": 2, "demand": [40, 80],
    "thermal_generators": {}, "scenarios": {"low": {"demand": [4, 8]}, "usual": {}},
    "renewable_generators": {"wind": {"bus": "4", "power_output_maximum": 90}}})";

Case fleet_on_grid(std::string_view from, std::string_view to, io::ReadOptions options = {},
                   std::string_view fleet = placed_fleet) {
  const TempFolder folder;
  options.grid = folder.write(
      "grid.m", replaced(file_bytes(source_path("tests/io/imports/grid.m")), from, to));
  return io::read_case(folder.write("fleet.json", fleet), options);
}

}  // namespace

TEST_CASE("a MATPOWER case gives a fleet its grid") {
  const Case problem = fleet_on_grid("\n", "\r\n");
  CHECK(problem.buses == std::vector<Bus>{{"1", 0.0},
                                          {"2", std::vector{10.0, 20.0}},
                                          {"30", std::vector{30.0, 60.0}},
                                          {"4", 0.0}});
  CHECK(problem.lines == std::vector<Line>{{"l1", "1", "2", 10, 50, 70, {}},
                                           {"l2", "2", "30", 4, 40, 45, {}},
                                           {"l3", "1", "30", 2, unlimited, unlimited, {}},
                                           {"l5", "30", "4", 4, 20, 20, {}}});
  CHECK(problem.links == std::vector<Link>{{"dc1", "1", "4", 8, 5}});
  CHECK(problem.scenarios.at(0).variations ==
        std::vector<Variation>{{"buses", "2", "demand", std::vector{1.0, 2.0}},
                               {"buses", "30", "demand", std::vector{3.0, 6.0}}});
  CHECK(fleet_on_grid("mpc.", "") == problem);  // as version 1 of the format has it
  CHECK(fleet_on_grid("0.9;", "0.9") == problem);
}

TEST_CASE("all outages can be asked for, and those that split an island are named") {
  std::string notes;
  const Case problem = fleet_on_grid(
      "\t", " ", {.on_note = [&](const std::string& note) { notes += note; }, .all_outages = true});
  CHECK(problem.lines.at(0).contingency);
  CHECK(notes.ends_with("outages that would split an island (line \"l5\")"));
}

TEST_CASE("harmless code and shifts, and a DC line's least flow and losses, are read") {
  const Case plain = fleet_on_grid("\t", " ");
  CHECK(fleet_on_grid("%{", "define_constants;\nif 0, mpc.gen(1) = 2; end\nv = mpc;\n%{") == plain);
  CHECK(fleet_on_grid("%{", "mpc = toggle_dcline(mpc, 'on');\n%{") == plain);
  CHECK(fleet_on_grid("20\t0\t0\t0\t0\t1", "20\t0\t0\t0\t30\t1") == plain);  // outside any loop
  CHECK(fleet_on_grid("-5, 8", "5, 8").links.at(0).reverse_maximum_mw == Series(-5.0));
  const Case lossy = fleet_on_grid("0, 0, 0, 0, 0, 0]", "0, 0, 0, 0, 2, 0.25]");
  CHECK(lossy.links.at(0).efficiency == Series(0.75));
  CHECK(lossy.buses.at(3).demand_mw == Series(2.0));
  CHECK(lossy.demand_mw == std::vector{42.0, 82.0});
}

TEST_CASE("a faulty MATPOWER case is refused by its line") {
  const auto refused = [](std::string_view from, std::string_view to, std::string_view words) {
    check_refusal([&] { fleet_on_grid(from, to); }, {words});
  };
  refused("%{", "", "grid.m: line 32: code computes branch");
  refused("0.9;\n];", "0.9;\n] / 1000;", "line 7: code computes bus");
  refused("0.9;\n];", "0.9;\n]';", "line 7: code computes bus");
  refused("2.5e-1", "1/4", "line 22: branch holds \"1/4\"");
  refused("2.5e-1\t", "", "line 22: branch has 12 columns here, but 13");
  refused("2.5e-1", "0", "line 22: branch 5 has no reactance");
  refused("\t30\t4\t", "\t30\t44\t", "line 22: there is no bus 44");
  refused("\t4\t1\t0\t", "\t2\t1\t0\t", "line 11: bus 2 appears twice");
  refused("\t25\t", "\t-15\t", "add up to 0 MW");
  refused("mpc.bus =", "mpc.buses =", "is no MATPOWER case");
  refused("\t0.5\t", "\t-0.35\t", "cancel");
  refused("1.25\t0", "1.25\t7", "does not model phase shifts (line 19)");
  refused("%{", "mpc = scale_load(2, mpc);\n%{", "changes that code makes to a case (line 31)");
  refused("%{", "[mpc, done] = mend(mpc)\n%{", "changes that code makes");
  refused("%{", "mend_my_case\n%{", "changes that code makes");
  refused("mpc.dcline", "if wanted\nmpc.dcline", "code computes dcline");
  CHECK(fleet_on_grid("1.25\t0", "1.25\t7", {true, {}}).lines.size() == 4);
  check_refusal([] { fleet_on_grid("\t", " ", {}, replaced(placed_fleet, "\"4\"", "\"5\"")); },
                {"fleet.json on ", "renewable unit \"wind\"", "\"5\""});
}

}  // namespace penstock::test
