#include <doctest/doctest.h>

#include <algorithm>
#include <numeric>

#include "io/case_file.hpp"
#include "model/rules.hpp"
#include "study/horizon/window.hpp"
#include "support/files.hpp"

namespace penstock::study {
namespace {

/// Made-up numbers in the layout of RTS-GMLC, with its quirks.
void write_imitation(const test::TempFolder& folder) {
  std::filesystem::create_directories(folder / "SourceData");
  std::filesystem::create_directories(folder / "series/Hydro");
  folder.write(
      "SourceData/gen.csv",
      "GEN UID,Unit Type,Fuel,PMax MW,PMin MW,Min Down Time Hr,Min Up Time Hr,Ramp Rate MW/Min,"
      "Start Time Cold Hr,Start Time Warm Hr,Start Time Hot Hr,Start Heat Cold MBTU,"
      "Start Heat Warm MBTU,Start Heat Hot MBTU,Non Fuel Start Cost $,Fuel Price $/MMBTU,"
      "Output_pct_0,Output_pct_1,Output_pct_2,HR_avg_0,HR_incr_1,HR_incr_2,VOM\n"
      "coal,STEAM,Coal,100,50,4.5,2.2,1,12,8,2,300,200,100,7,2,0.5,1,NA,10000,8000,NA,1\n"
      "atom,NUCLEAR,Nuclear,100,90,48,24,2,9999,9999,9999,500,0,9999,0,1,0.9,1,NA,10000,0,NA,0\n"
      "dam,HYDRO,Hydro,20,0,0,0,0,0,0,0,0,0,0,0,0,1,0,NA,0,0,NA,0\n"
      "cell,STORAGE,Storage,5,0,0,0,0,0,0,0,0,0,0,0,0,0,0,NA,0,0,NA,0\n");
  folder.write("SourceData/timeseries_pointers.csv",
               "Simulation,Category,Object,Parameter,Scaling Factor,Data File\n"
               "DAY_AHEAD,Generator,dam,PMax MW,20,../series/HYDRO/all.csv\n"
               "DAY_AHEAD,Area,1,MW Load,99,../series/HYDRO/all.csv\n"
               "DAY_AHEAD,Area,2,MW Load,99,../series/HYDRO/all.csv\n"
               "DAY_AHEAD,Reserve,Spin_Up_R1,Requirement,1,../series/HYDRO/all.csv\n"
               "DAY_AHEAD,Reserve,Reg_Up,Requirement,1,../series/absent.csv\n"
               "REAL_TIME,Area,1,MW Load,99,../series/absent.csv\n");
  std::string series = "Year,Month,Day,Period,1,2,dam,Spin_Up_R1\n";
  for (int hour = 0; hour < 48; ++hour) {
    series += "2020,2," + std::to_string(28 + hour / 24) + "," + std::to_string(hour % 24 + 1) +
              (hour < 24 ? ",70,80,3,5\n" : ",70,80,21,5\n");
  }
  folder.write("series/Hydro/all.csv", series);
}

TEST_CASE("RTS-GMLC's quirks are read as they are meant") {
  const test::TempFolder folder;
  write_imitation(folder);
  std::string notes;
  const Case problem =
      io::read_case(folder.path(), {.on_note = [&](const std::string& note) { notes += note; }});
  CHECK(problem.start == "2020-02-28T00:00");
  CHECK(problem.demand_mw == std::vector(48, 150.0));
  CHECK(problem.reserve_mw[47] == 5);
  CHECK(problem.hydro.at(0).energy_mwh == std::vector<double>{72, 480});
  const ThermalUnit& coal = problem.thermal.at(0);
  CHECK(coal.production == std::vector<CostPoint>{{50, 1050}, {100, 1900}});
  CHECK(coal.startup == std::vector<StartupCost>{{5, 207}, {8, 407}, {12, 607}});
  CHECK((coal.minimum_up_hours == 3 && coal.minimum_down_hours == 5 && coal.ramp_up_mw == 60));
  const ThermalUnit& atom = problem.thermal.at(1);
  CHECK(atom.production == std::vector<CostPoint>{{90, 900}, {100, 1000}});
  CHECK(atom.startup == std::vector<StartupCost>{{48, 500}});
  CHECK((notes.find("network") != std::string::npos && notes.ends_with("units cell")));
}

void check_against_pglib(const ThermalUnit& ours, const ThermalUnit& theirs) {
  CAPTURE(ours.name);
  CHECK((ours.minimum_mw == theirs.minimum_mw && ours.maximum_mw == theirs.maximum_mw));
  CHECK(ours.minimum_up_hours == theirs.minimum_up_hours);
  CHECK(ours.minimum_down_hours == theirs.minimum_down_hours);
  CHECK(ours.startup_limit_mw == theirs.startup_limit_mw);
  CHECK(ours.shutdown_limit_mw == theirs.shutdown_limit_mw);
  CHECK(ours.must_run == theirs.must_run);
  CHECK(ours.ramp_up_mw == doctest::Approx(3 * theirs.ramp_up_mw));  // pglib-uc tightened them
  for (const CostPoint point : theirs.production) {
    CHECK(model::fuel_cost(ours, point.mw) == doctest::Approx(point.cost).epsilon(1e-4));
  }
  for (int hours = model::whole_hours(ours.minimum_down_hours); hours < 200; ++hours) {
    CHECK(std::abs(model::startup_cost(ours, hours) - model::startup_cost(theirs, hours)) < 0.01);
  }
}

TEST_CASE("the published RTS-GMLC agrees with pglib-uc's conversion of it" *
          doctest::test_suite(test::needs_data)) {
  const auto folder = test::shared_path("data/rts-gmlc");
  const auto converted = test::shared_path("data/pglib-uc/rts_gmlc/2020-07-06.json");
  if (!folder || !converted) {
    return;
  }
  const Case year = io::read_case(*folder);
  REQUIRE(year.hours == 8784);
  const Case ours = cut_window(year, {187 * 24, 189 * 24});
  const Case theirs = io::read_case(*converted);
  CHECK(ours.start == "2020-07-06T00:00");
  REQUIRE(ours.thermal.size() == theirs.thermal.size());
  const auto named = [](const auto& units, const std::string& name) {
    return units.at(std::ranges::find(units, name, [](const auto& u) { return u.name; }) -
                    units.begin());
  };
  for (const ThermalUnit& unit : ours.thermal) {
    check_against_pglib(unit, named(theirs.thermal, unit.name));
  }
  for (int hour = 0; hour < 48; ++hour) {
    CHECK(std::abs(ours.demand_mw[hour] - theirs.demand_mw[hour]) < 0.02);
    CHECK(std::abs(ours.reserve_mw[hour] - theirs.reserve_mw[hour]) < 0.02);
  }
  CHECK(ours.renewables.size() + ours.hydro.size() + 1 == theirs.renewables.size());  // and CSP
  for (const RenewableUnit& unit : ours.renewables) {
    const RenewableUnit other = named(theirs.renewables, unit.name);
    CHECK((unit.maximum_mw == other.maximum_mw && unit.minimum_mw[12] == other.minimum_mw[12]));
  }
  for (const HydroUnit& unit : ours.hydro) {
    const auto mw = named(theirs.renewables, unit.name).maximum_mw.values();
    CHECK(unit.energy_mwh[0] == doctest::Approx(std::accumulate(mw.begin(), mw.begin() + 24, 0.0)));
  }
}

}  // namespace
}  // namespace penstock::study
