#include <fmt/format.h>

#include "io/csv/tables.hpp"

namespace penstock::test {
namespace {

Tables unit_with(std::string_view heading, std::string_view cell) {
  return {{"fleet", fmt::format("name;Pmin;Pmax;marginal_cost;{}\nA;0;500;10;{}\n", heading, cell)},
          {"series", two_hours}};
}

Tables series_with(std::string_view heading, std::string_view first, std::string_view second) {
  return {{"fleet", gas_and_sun},
          {"series", fmt::format("hour,demand,{}\n1,100,{}\n2,200,{}\n", heading, first, second)}};
}

}  // namespace

TEST_CASE("a unit of measure in a fleet's heading or cell is converted") {
  const std::pair<const char*, const char*> ramps[] = {
      {"ramp_up", "150"},           {"ramp_up (MW)", "150"},
      {"Ramp up [kW/h]", "150000"}, {"ramp_up_mw_per_min", "2,5"},
      {"ramp up in GW/h", "0.15"},  {"ramp_up %", "30"},
      {"ramp_up (p.u./h)", "0.3"},  {"ramp_up (%/min)", "0.5"},
      {"ramp_up", "2.5 MW/min"},    {"ramp_up (MW/min)", "30 %"},
      {"ramp_up (%)", "30%"}};
  for (const auto& ramp : ramps) {
    INFO(ramp.first, " ", ramp.second);
    CHECK(from_tables(unit_with(ramp.first, ramp.second)).thermal.at(0).ramp_up_mw == 150);
  }
  const auto unit = [](std::string_view heading, std::string_view cell) {
    return from_tables(unit_with(heading, cell)).thermal.at(0);
  };
  CHECK(unit("min_up (min)", "90").minimum_up_hours == 1.5);
  CHECK(unit("min_up", "3.0000000000000004").minimum_up_hours == 3);
  CHECK(unit("startup_cost (k\u20AC)", "\u20AC2").startup.at(0).cost == 2000);
  CHECK(unit("startup_cost ($/MW)", "4").startup.at(0).cost == 2000);
  CHECK(unit("shutdown_cost", "$1,200.50").shutdown_cost == 1200.5);
  const auto battery =
      from_tables({{"fleet",
                    "name,type,Pmax,pump_maximum,efficiency,energy_maximum,energy_t0\n"
                    ",,kW,%,%,h,%\nB,battery,20000,50,90,4,25\n"},
                   {"series", two_hours}})
          .storage.at(0);
  CHECK(battery == StorageUnit{"B", 20, 10, 0.9, 0, 80, 20, {}});
}

TEST_CASE("a unit of measure that does not fit is refused by name") {
  check_tables_refused(unit_with("ramp_up (MWh)", "3"),
                       {"line 2", "is in MWh, which cannot be turned into MW/h"});
  check_tables_refused(unit_with("ramp_up", "3 knots"), {"\"knots\" is no known unit"});
  check_tables_refused(unit_with("ramp_up", "$3"), {"is in $"});
  check_tables_refused(unit_with("no_load_cost", "3%"), {"is a share, but of nothing"});
  check_tables_refused(unit_with("must_run (%)", "1"), {"cannot be in %"});
  check_tables_refused(unit_with("ramp_up_limt (MW/min)", "3"),
                       {"did you mean \"ramp_up_limit (MW/min)\"?"});
  check_tables_refused(series_with("Sun (m/s)", "1", "2"), {"\"Sun (m/s)\" is in m/s"});
  check_tables_refused(series_with("Sun (%).availability", "1", "1"), {"names neither"});
  check_tables_refused(series_with("reserves", "10%", "20"), {"give every cell its unit"});
  check_tables_refused(series_with("reserves", "10%", "20 MW"), {"line 3", "not of the same kind"});
  check_tables_refused(series_with("unserved_price (%)", "1", "2"), {"must give the amounts"});
}

TEST_CASE("a unit of measure in a series' heading or cell is converted") {
  const std::array<const char*, 3> suns[] = {
      {"Sun (kW)", "5000", "50000"},    {"Sun_gw", "0.005", "0.05"},
      {"Sun (%)", "10", "100"},         {"Sun [p.u.]", "0.1", "1"},
      {"Sun", "5000 kW", "50"},         {"Sun (kW)", "5000", "50 MW"},
      {"Sun.availability", "10%", "1"}, {"Sun.availability %", "10%", "100"},
      {"Sun (MWh)", "5", "50"}};
  for (const auto& sun : suns) {
    INFO(sun[0], " ", sun[1]);
    CHECK(from_tables(series_with(sun[0], sun[1], sun[2])).renewables.at(0).maximum_mw.values() ==
          Values{5, 50});
  }
  CHECK(from_tables(series_with("reserves (%)", "10", "5")).reserve_mw.values() == Values{10, 10});
  CHECK(from_tables(series_with("Sun", "-1e-12", "3")).renewables.at(0).maximum_mw[0] == 0);
  const auto priced = from_tables(series_with("Sun.price (ct/kWh)", "-2", "3"));
  CHECK(priced.renewables.at(0).price.values() == Values{-20, 30});
}

TEST_CASE("tables of different steps meet on the case's") {
  const Tables tables{{"fleet",
                       "name,type,fuel,Pmin,Pmax,marginal_cost,fuel_price,energy_period\nGas,,gas,"
                       "0,500,10,4,\nDam,hydro,,0,99,,,1\n"},
                      {"series/load",
                       "time,demand (MWh)\n2024-01-01 23:00,10\n2024-01-01 23:30,20\n2024-01-02 "
                       "00:00,30\n2024-01-02 00:30,40\n"},
                      {"series/water", "time,Dam.energy\n2024-01-01 23:00,6\n2024-01-02 00:00,8\n"},
                      {"series/fuel", "date,gas.fuel_price\n2024-01-01,4\n2024-01-02,6\n"}};
  const auto fine = from_tables(tables);
  CHECK(fine.step_minutes == 30);
  CHECK(fine.start == "2024-01-01T23:00");
  CHECK(fine.demand_mw == Values{20, 40, 60, 80});
  CHECK(fine.hydro.at(0).energy_mwh == Values{6, 8});
  CHECK(fine.thermal.at(0).cost_factor.values() == Values{1, 1, 1.5, 1.5});
  const auto hourly = from_tables(tables + Tables{{"step_minutes", "60"}});
  CHECK(hourly.demand_mw == Values{30, 70});
  CHECK(hourly.hydro.at(0).energy_mwh == Values{6, 8});
  CHECK(hourly.has_note("load.csv: its steps of 30 min are averaged"));
  check_tables_refused(tables + Tables{{"step_minutes", "20"}}, {"load.csv", "must be a multiple"});
}

TEST_CASE("time_zone lines up a local table with one in UTC") {
  const auto problem =
      from_tables({{"fleet", gas_and_sun},
                   {"time_zone", "America/Chicago"},
                   {"series/sun",
                    "time (UTC),Sun\n2024-07-01 04:00,1\n2024-07-01 05:00,2\n2024-07-01 06:00,3\n"},
                   {"series/load", "time,load\n2024-07-01 00:00,100\n2024-07-01 01:00,100\n"}});
  CHECK(problem.start == "2024-07-01T00:00");
  CHECK(problem.renewables.at(0).maximum_mw.values() == Values{2, 3});
}

}  // namespace penstock::test
