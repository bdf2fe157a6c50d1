#include "io/csv/fleet.hpp"

#include "io/refusal.hpp"
#include "support/files.hpp"

namespace penstock::test {
namespace {

constexpr const char* every_kind =
    "Name;Type;Pmin;Pmax (MW);mw 1;cost 1;mw 2;cost 2;flow 1;flow 2;lag_1;startup_cost_1;"
    "must_run_periods;energy;energy_period;pump_maximum;efficiency;energy_maximum;energy_t0;"
    "volume_maximum;volume_t0;import_maximum;Owner\n"
    "#1;Steam;10;50;10;100,5;50;900;;;2;70;1 2-3\n"
    "dam;hydro;;30;;;;;;;;;;20;2\n"
    "wind;wind;;40\n"
    "pump;storage;;5;;;;;;;;;;;;6;80%;20;10\n"
    "lake;reservoir;;;0;;8;;0;4;;;;;;;;;;100;50\n"
    "tie;exchange;;;;;;;;;;;;;;;;;;;;25;a neighbour\n";

Case assembled(std::initializer_list<std::string> texts, Case start = {},
               const std::string& fleet = every_kind) {
  io::CaseDraft draft{.problem = std::move(start), .tables = {{"fleet", "f.csv", fleet}}};
  for (const auto& text : texts) {
    draft.tables.push_back({"series", "s.csv", text});
  }
  return io::with_tables(std::move(draft));
}

constexpr const char* three_hours =
    "time,Load (MW),wind.availability,LAKE,tie.import_price\n"
    "2024-01-01T00:00Z,1,0.5,7,30\n2024-01-01T01:00Z,2,1,8,31\n2024-01-01T02:00Z,3,0,9,32\n";

}  // namespace

TEST_CASE("a fleet table and its series make a case") {
  const auto problem = assembled({three_hours});
  CHECK(problem.start == "2024-01-01T00:00");
  CHECK(problem.demand_mw == std::vector{1.0, 2.0, 3.0});
  const auto& steam = problem.thermal.at(0);
  CHECK(steam.name == "#1");
  CHECK(steam.kind == "steam");
  CHECK(steam.production == std::vector<CostPoint>{{10, 100.5}, {50, 900}});
  CHECK(steam.startup == std::vector<StartupCost>{{2, 70}});
  CHECK(steam.must_run_periods == std::vector<Period>{{1, 1}, {2, 3}});
  CHECK(steam.initial_hours_off == 8760);
  CHECK(problem.hydro.at(0).energy_mwh == std::vector{20.0, 10.0});
  CHECK(problem.renewables.at(0).maximum_mw.values() == std::vector{20.0, 40.0, 0.0});
  CHECK(problem.storage.at(0).efficiency == 0.8);
  CHECK(problem.reservoirs.at(0).turbine == std::vector<TurbinePoint>{{0, 0}, {4, 8}});
  CHECK(problem.reservoirs.at(0).inflow.values() == std::vector{7.0, 8.0, 9.0});
  CHECK(problem.exchanges.at(0).import_price[2] == 32);
}

TEST_CASE("tables are lined up by their times, not by their rows") {
  const std::string energy =
      "time,dam.energy\n2024-01-01T00:00+01:00,9\n2024-01-01T01:00+01:00,1\n"
      "2024-01-01T02:00+01:00,2\n2024-01-01T03:00+01:00,4\n";
  CHECK(assembled({three_hours, energy}).hydro.at(0).energy_mwh == std::vector{3.0, 4.0});
  Case later;
  later.start = "2024-01-01T01:00";
  later.hours = 3;
  check_refusal([&] { assembled({three_hours}, later); },
                {"covers 3 hours from 2024-01-01T00:00, but the case needs 3 from"});
}

TEST_CASE("a mistake in a fleet or a heading is named") {
  const auto refused = [](std::string_view from, std::string_view to, std::string_view words) {
    check_refusal([&] { assembled({three_hours}, {}, replaced(every_kind, from, to)); },
                  {"f.csv: ", words});
  };
  refused("pump_maximum", "pump_maxium", "did you mean \"pump_maximum\"");
  refused("Owner", "power_output_minimum", "both give power_output_minimum");
  refused("(MW)", "(hp)", "\"hp\" is no known unit of measure");
  refused("Steam;10", "Steam;ten", "line 2, column \"Pmin\": \"ten\" is not a finite number");
  refused("Steam;10", "Steam;60", "power_output_minimum (60) is above");
  refused(";900;", ";;", "needs a value for cost_2");
  refused("wind;wind;;40", "wind;wind;;40;5", "does not apply");
  refused("wind;wind", "dam;hydro", "appears twice");
  refused("wind;wind", "wind;tide", "line 4: type is \"tide\"");
  check_refusal([] { assembled({replaced(three_hours, "LAKE", "laek")}); }, {"mean \"lake\""});
  check_refusal([] { assembled({replaced(three_hours, "LAKE", "demand")}); }, {"earlier column"});
  check_refusal([] { assembled({replaced(three_hours, "Load", "reserves")}); }, {"no column is"});
}

TEST_CASE("the examples open, and the command line's tables complete any case") {
  const auto example = [](const std::string& name) { return source_path("inputs/tables/" + name); };
  CHECK(io::read_case(example("market/case.json")).step_minutes == 15);
  CHECK(io::read_case(example("grid/case.json")).lines.at(3).contingency);
  CHECK(io::read_case(example("scenarios/case.json")).scenarios.size() == 3);
  CHECK_FALSE(io::read_case(example("river/case.json")).reservoirs.at(0).head_planes.empty());

  auto day = io::read_case(example("case.json"));
  day.name = "units";
  CHECK(io::read_case(example("units.csv"),
                      {.on_note = {}, .tables = {{"series", example("hours.csv")}}}) == day);
  const TempFolder folder;
  for (const char* name : {"day.json", "day.h5"}) {
    io::write_case(folder / name, day);
    auto more = io::read_case(
        folder / name, {.on_note = {}, .tables = {{"scenarios", example("scenarios/Ridge.csv")}}});
    CHECK(std::exchange(more.scenarios, {}).size() == 3);
    CHECK(more == day);
  }
}

TEST_CASE("a JSON case may name its tables") {
  const auto day = io::read_case(source_path("inputs/tables/case.json"));
  CHECK(day.hours == 24);
  CHECK(day.thermal.at(0).production == std::vector<CostPoint>{{80, 2120}, {300, 6850}});
  const TempFolder folder;
  folder.write("f.csv", every_kind);
  const auto path =
      folder.write("c.json", R"({"fleet": "f.csv", "time_periods": 4, "demand": [1, 2, 3, 4]})");
  CHECK(io::read_case(path).hydro.at(0).energy_mwh == std::vector{20.0, 20.0});
  check_refusal([&] { io::read_case(folder / "f.csv"); }, {"a table alone is no case"});
}

}  // namespace penstock::test
