#include "io/csv/tables.hpp"
#include "penstock/solve.hpp"
#include "support/files.hpp"

namespace penstock::test {
namespace {

TableCase fault_case(const std::string& name) {
  std::string notes;
  Case problem = io::read_case(source_path("tests/cases/faults/" + name + "/case.json"),
                               {.on_note = [&](const std::string& note) { notes += note; }});
  return {std::move(problem), notes};
}

}  // namespace

TEST_CASE("tables as people write them have their right costs") {
  const std::pair<std::string, double> right[] = {
      {"percent-cell", 6000}, {"percent-heading", 6000},   {"percent-availability", 1950},
      {"end-of-hour", 24000}, {"interval-column", 126600}, {"availability-zero", 28400}};
  for (const auto& entry : right) {
    INFO(entry.first);
    CHECK(solve(fault_case(entry.first)).cost == doctest::Approx(entry.second));
  }
}

TEST_CASE("tables as people write them have their right values") {
  CHECK(fault_case("percent-reserve").reserve_mw.values() == Values{10});
  CHECK(fault_case("gigawatt-hours").hydro.at(0).energy_mwh == Values{100});
  CHECK(fault_case("ramp-per-minute").thermal.at(0).ramp_up_mw == 180);
  CHECK(fault_case("rounding-noise").renewables.at(0).maximum_mw.values() == Values{250, 500});
  CHECK(fault_case("end-of-hour").start == "2022-07-13T05:00");
  CHECK(fault_case("interval-column").hours == 12);
  CHECK(fault_case("availability-zero").thermal.at(0).must_not_run_periods ==
        std::vector<Period>{{3, 4}});
  CHECK(fault_case("zone-and-no-zone").has_note("sun.csv has a time zone and"));
  const auto intervals = fault_case("intervals");
  CHECK(intervals.start == "2021-01-13T00:00");
  CHECK(intervals.hours == 24);
  for (const char* name : {"daylight-flag", "daylight-suffix"}) {
    const auto day = fault_case(name);
    CHECK(day.start == "2025-11-02T00:00");
    CHECK(day.hours == 25);
    CHECK(std::ranges::is_sorted(day.demand_mw));
  }
}

TEST_CASE("a unit is off where it has less than its minimum, even if it must run") {
  const Tables tables{{"fleet",
                       "name,type,Pmin,Pmax,marginal_cost,must_run,min_up,energy\nMill,,40,100,10,"
                       "yes,2,\nPeaker,,0,200,80,,,\nDam,hydro,5,10,,,,10\n"},
                      {"series",
                       "hour,demand,Mill,Dam\n1,100,39.99999999,10\n2,100,100,4\n3,100,30,10\n4,"
                       "100,100,10\n5,100,0,10\n"}};
  const auto problem = from_tables(tables);
  CHECK(problem.has_note("thermal unit \"Mill\" less than its minimum in 2 step(s), from step 3"));
  CHECK(problem.hydro.at(0).maximum_mw[1] == 0);
  const auto result = solve(problem);
  CHECK(result.cost == doctest::Approx(10 * 140 + 80 * 350));
}

TEST_CASE("the message names what is wrong") {
  const Tables tables{
      {"fleet", "name,Pmin,Pmax,no_load_cost,marginal_cost\nA,0,300,5,10\nB,0,200,5,20\n"},
      {"series", two_hours}};
  const auto message = check_refusal([&] { from_tables(edited(tables, "fleet", "5,20", "5,")); },
                                     {"line 3: marginal_cost is blank"});
  CHECK(message.find("no_load_cost") == std::string::npos);
  check_tables_refused(edited(tables, "fleet", "B,0,200", "B,300,200"),
                       {"fleet.csv: line 3: thermal unit \"B\": power_output_minimum"});
  for (const char* totals : {"20\nTotal,0,500,10,30\n", "20\n,,500,,\n"}) {
    const auto problem = from_tables(edited(tables, "fleet", "20\n", totals));
    CHECK(problem.thermal.size() == 2);
    CHECK(problem.has_note("line 4: is a row of totals"));
  }
  CHECK(from_tables(edited(tables, "fleet", "20\n", "20\nTotal,0,70,10,30\n")).thermal.size() == 3);
  check_tables_refused(edited(tables, "fleet", "20\n", "20\nTotal,,490,,\n"),
                       {"line 4", "a row of totals"});
  check_tables_refused(
      {{"fleet", gas_and_sun}, {"series", "hour,demand,Sun.availability\n1,5,1\n2,5,1.01\n"}},
      {"is 1.01 at step 2, on line 3"});

  const TempFolder folder;
  folder.write("f.csv", gas_and_sun);
  std::string notes;
  io::read_case(folder.write("c.json", R"({"fleet": "f.csv", "time_periods": 1, "demand": [90]})"),
                {.on_note = [&](const std::string& note) { notes += note; }});
  CHECK(notes.find("\"Sun\" has no series") != std::string::npos);
}

}  // namespace penstock::test
