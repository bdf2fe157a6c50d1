#include <cmath>

#include "io/csv/tables.hpp"
#include "model/head.hpp"
#include "model/rules.hpp"
#include "model/scenarios.hpp"
#include "model/validate.hpp"
#include "support/files.hpp"

namespace penstock::test {
namespace {

using doctest::Approx;

Tables market_tables() {
  return {{"products", "name,direction,amount,shortfall_price\nspin,up,10%,500\nreg down,Down,,\n"},
          {"fleet",
           "name,type,fuel,Pmin,Pmax,marginal_cost,offer spin,reg down offer (%),offline "
           "spin,fast_start,price\n"
           "A,,coal,0,300,10,30,5,,,\nB,,coal,0,100,20,,,100,yes,\nSun,solar,,,50,,,100,,,-4\n"},
          {"constraints",
           "name,period,maximum (kt),price,fuel,unit,output (kg/MWh),start\n"
           "co2,horizon,0.2,80,coal,,900,\n,,,,,B,500,2\n"},
          {"series", "hour,demand,reg down\n1,100,3\n2,200,4\n"}};
}

Tables grid_tables() {
  return {{"buses",
           "Bus ID,Bus Name,BaseKV,MW "
           "Load,Area,lat\n1,Ash,200,0,N,50\n2,Elm,200,30,N,51\n3,Oak,200,10,S,52\n"},
          {"lines",
           "From Bus,To Bus,R,X,B,rateA,rateB,status\n1,2,0.01,0.1,0.5,80,100,1\n1,2,0,40 "
           "ohm,,0,0,1\n2,Oak,0,25%,,0.5 kA,,1\n1,3,0,0.1,,,,0\n"},
          {"links", "name,from,to,capacity (GW),reverse\ndc,1,3,0.05,40%\n"},
          {"fleet", "name,bus,Pmin,Pmax,marginal_cost\n3,Ash,0,500,10\n"},
          {"contingencies", "1-2"}};
}

Tables water_tables() {
  return {{"reservoirs",
           "reservoir,volume_minimum (hm3),volume_maximum (hm3),volume_t0,flow_maximum "
           "(m3/s),efficiency (%),head_loss (m),"
           "productivity,downstream,delay (min)\n"
           "Top,36,360,50%,100,90,2,,Pond,120\nPond,0,3.6,1.8 hm3,150,,,0.2,,\n"},
          {"curves",
           "reservoir,volume (hm3),level (m),outflow (m3/s),tailwater "
           "(m)\nTop,0,180,0,100\n,100,192,100,101\n,360,200,400,103\n"},
          {"pumps", "name,from,to,flow_maximum,power (MW)\nlift,Pond,Top,20,24\n"},
          {"inflows", "hour,Top (m3/s),Pond (hm3)\n1,40,0.0036\n2,50,0\n"},
          {"series", two_hours}};
}

}  // namespace

TEST_CASE("products, offers and constraints come from tables") {
  const auto problem = from_tables(market_tables());
  CHECK(problem.reserve_products.at(0) ==
        ReserveProduct{"spin", Direction::up, Values{10, 20}, 500.0});
  CHECK(problem.reserve_products.at(1) ==
        ReserveProduct{"reg down", Direction::down, Values{3, 4}, {}});
  CHECK(problem.thermal.at(0).reserve_offers ==
        std::vector<ReserveOffer>{{"spin", 30}, {"reg down", 15}});
  CHECK(problem.thermal.at(1).offline_reserves == std::vector<ReserveOffer>{{"spin", 100}});
  CHECK(problem.thermal.at(1).fast_start);
  CHECK(problem.renewables.at(0).price[0] == -4);
  const std::vector<ConstraintTerm> terms{{ResourceKind::thermal, "A", 0.9},
                                          {ResourceKind::thermal, "B", 0.5, 0, 2}};
  CHECK(problem.constraints.at(0) == Constraint{"co2", terms, unlimited, -unlimited, 200.0, 80.0});
  check_tables_refused(edited(market_tables(), "fleet", "offer spin", "offer spinn"),
                       {"\"offer spinn\" is not known"});
  check_tables_refused(edited(market_tables(), "constraints", ",B,", ",C,"),
                       {"line 3", "\"C\" picks no resource"});
  check_tables_refused(edited(market_tables(), "constraints", "horizon", "1.5"),
                       {"constraints.csv: line 2", "whole number of steps"});
  CHECK_FALSE(problem.has_note("limits nothing"));
  CHECK(from_tables(edited(market_tables(), "constraints", ",,,,,B", "c02,,,,,B"))
            .has_note("\"c02\" has no minimum or maximum"));
}

TEST_CASE("neither a Markdown fence nor a remark beside the units of measure makes a part") {
  const auto problem = from_tables(
      {{"fleet",
        "```csv\nname,Pmin,Pmax,marginal_cost,notes\n,kW,GW,,checked\nA,0,0.3,10,new\n```\n"},
       {"series", two_hours}});
  REQUIRE(problem.thermal.size() == 1);
  CHECK(problem.thermal[0].maximum_mw[0] == 300);
}

TEST_CASE("a grid comes from tables of buses, lines and links") {
  const auto problem = from_tables(grid_tables() + Tables{{"series", two_hours}});
  CHECK(problem.thermal.at(0).bus == "1");
  CHECK(problem.buses.at(2).area == "S");
  REQUIRE(problem.lines.size() == 3);
  CHECK(problem.lines[0] == Line{"1-2", "1", "2", 10, 80.0, 100.0, {}, true});
  CHECK(problem.lines[1] == Line{"1-2 #2", "1", "2", 10, unlimited, unlimited, {}, false});
  CHECK(problem.lines[2].susceptance == 4);
  CHECK(problem.lines[2].limit_mw[0] == Approx(173.205));
  CHECK(problem.links.at(0) == Link{"dc", "1", "3", 50.0, 20.0});
  const auto refused = [](std::string_view from, std::string_view to,
                          std::initializer_list<std::string_view> words) {
    check_tables_refused(edited(grid_tables(), "lines", from, to) + Tables{{"series", two_hours}},
                         words);
  };
  refused("2,Oak", "2,Yew", {"lines.csv: line 4", "\"Yew\" is the name of no bus"});
  refused("\n1,2,0.01", "\n1,2.,0.01", {"line 2", "did you mean \"2\""});
  refused("2,Oak", "2,2", {"lines.csv: line 4"});
  refused("25%", "0", {"line 4", "must not be 0"});
}

TEST_CASE("demand by bus may be a column for each, a row for each, or totals to divide") {
  for (const char* demand : {
           "hour,demand\n1,100\n2,200\n",
           "hour,2,3\n1,75,25\n2,150,50\n",
           "hour,Elm (kW),Bus 3\n1,75000,25\n2,150000,50\n",
           "hour,bus,load\n1,2,75\n1,3,25\n2,2,150\n2,3,50\n",
           "hour,N,S\n1,75,25\n2,150,50\n",
           "hour,load,Oak\n1,100,25\n2,200,50\n",
           "hour,demand (pu)\n1,2.5\n2,5\n",
       }) {
    INFO(std::string(demand));
    const auto problem = from_tables(grid_tables() + Tables{{"demand", demand}});
    CHECK(problem.demand_mw == Values{100, 200});
    CHECK(problem.buses.at(1).demand_mw.values() == Values{75, 150});
  }
  check_tables_refused(grid_tables() + Tables{{"series", "hour,3\n1,5\n"}},
                       {"could mean several things"});
  check_tables_refused(grid_tables() + Tables{{"demand", "hour,load,2,3\n1,100,50,25\n"}},
                       {"leaves 25 MW in step 1"});
  check_tables_refused(grid_tables() + Tables{{"demand", "hour,bus,load\n1,2,7\n2,2,7\n1,3,5\n"}},
                       {"steps of \"3\" are not the 2 steps"});
}

TEST_CASE("scenarios may be rows, columns or files") {
  const Tables base{{"fleet", gas_and_sun},
                    {"series", "hour,demand,reserves (%)\n1,100,10\n2,200,10\n"}};
  const Tables weights{{"weights", "scenario,probability\ndull,75%\nclear,25%\n"}};
  for (const Tables& scenarios : {
           Tables{
               {"scenarios",
                "scenario,hour,weight,Sun\ndull,1,3,0\ndull,2,3,8\nclear,1,1,40\nclear,2,1,48\n"}},
           Tables{{"scenarios", "hour,Sun@dull,Sun.availability@clear (%)\n1,0,80\n2,8,96\n"}} +
               weights,
           Tables{{"scenarios/Sun", "hour,dull,clear\n1,0,40\n2,8,48\n"}} + weights,
           Tables{{"scenarios/dull", "hour,Sun\n1,0\n2,8\n"},
                  {"scenarios/clear", "hour,Sun\n1,40\n2,48\n"}} +
               weights,
       }) {
    INFO(scenarios.front().second);
    const auto problem = from_tables(base + scenarios);
    CHECK(model::probabilities(problem) == Values{0.75, 0.25});
    CHECK(problem.scenarios.at(1).name == "clear");
    CHECK(model::scenario_case(problem, 1).renewables.at(0).maximum_mw.values() == Values{40, 48});
    CHECK(problem.renewables.at(0).maximum_mw.values() == Values{10, 18});
  }
  const auto high = from_tables(base + Tables{{"scenarios", "hour,demand@high\n1,300\n2,400\n"}});
  CHECK(model::scenario_case(high, 0).reserve_mw.values() == Values{30, 40});
  const auto by_bus =
      from_tables(grid_tables() + Tables{{"scenarios", "hour,demand@low,demand@high\n1,40,80\n"}});
  CHECK(model::scenario_case(by_bus, 1).buses.at(1).demand_mw[0] == 60);
  CHECK(by_bus.demand_mw == Values{60});

  check_tables_refused(base + Tables{{"scenarios", "hour,Gas@a\n1,50\n2,50\n"}},
                       {"of thermal unit \"Gas\", which may not differ"});
  check_tables_refused(base + Tables{{"scenarios", "hour,Sun@dull\n1,5\n2,5\n"}} + weights,
                       {"line 3: scenario \"clear\": weight is given"});
  check_tables_refused(base + Tables{{"scenarios", "hour,Sun@wet\n1,5\n2,5\n"}} + weights,
                       {"\"wet\" has no weight"});
  check_tables_refused(base + Tables{{"scenarios", "scenario,hour,weight,Sun\na,1,0,5\na,2,0,5\n"}},
                       {"above 0 for scenario \"a\""});
}

TEST_CASE("rivers come from tables in hm3 and m3/s") {
  for (const char* cuts :
       {"cut,cost (k$),Top ($/hm3),Pond\n1,900,-5000,\n2,800,-2500,-500\n",
        "cut,cost,reservoir,slope\na,9e5,Top,-5000\nb,8e5,Top,-2500\nb,,Pond,-500\n"}) {
    const auto problem = from_tables(water_tables() + Tables{{"cuts", cuts}});
    CHECK(problem.future_cost ==
          std::vector<FutureCut>{{9e5, {{"Top", -18}}}, {8e5, {{"Top", -9}, {"Pond", -1.8}}}});
  }
  const auto problem = from_tables(water_tables());
  const Reservoir& top = problem.reservoirs.at(0);
  CHECK(top.minimum_volume == 10'000);
  CHECK(top.initial_volume == 50'000);
  CHECK(top.delay_hours == 2);
  CHECK(top.inflow.values() == Values{40, 50});
  CHECK(problem.reservoirs.at(1).inflow[0] == Approx(1));
  CHECK(problem.reservoirs.at(1).turbine == std::vector<TurbinePoint>{{0, 0}, {150, 30}});
  CHECK(problem.pumps.at(0).mw_per_flow == 1.2);
  CHECK(top.turbine.back().mw == Approx(9.80665e-3 * 0.9 * 100 * (200 - 101 - 2)).epsilon(0.02));
  CHECK(problem.has_note("reservoir \"Top\": with"));
  CHECK_FALSE(problem.has_note("no inflow"));
  CHECK(from_tables(edited(water_tables(), "inflows", "Pond (hm3)", "_Pond"))
            .has_note("no inflow of their own, such as \"Pond\""));
  check_tables_refused(edited(water_tables(), "curves", ",360,200", ",300,200"),
                       {"line 2", "from 0 to 300 hm3"});
  check_tables_refused(edited(water_tables(), "curves", "192", "205"), {"must not fall"});
  check_tables_refused(edited(water_tables(), "pumps", "Pond", "Pool"),
                       {"pumps.csv: line 2", "\"Pool\", but no reservoir"});
  check_tables_refused(water_tables() + Tables{{"cuts", "cost,Tip\n1,1\n"}},
                       {"\"Tip\" is not known"});
}

TEST_CASE("head planes are valid, and as near to the true output as they say") {
  for (const double drawdown : {0.0, 2.0, 30.0}) {
    for (const double part_load_efficiency : {0.9, 0.6}) {
      const model::HydroPlant plant{{{{0, 200 - drawdown}, {3e4, 200 - drawdown / 3}, {1e5, 200}}},
                                    {{{0, 100}, {100, 102}, {300, 104}}},
                                    {{{20, part_load_efficiency}, {80, 0.92}, {100, 0.9}}},
                                    100,
                                    3,
                                    0,
                                    0,
                                    1e5,
                                    200};
      const auto fit = model::fit_head(plant);
      Case river = from_tables(water_tables());
      Reservoir& lake = river.reservoirs.at(0);
      lake.turbine = fit.turbine;
      lake.head_planes = fit.planes;
      CHECK(model::case_faults(river).empty());
      double worst = 0;
      for (int v = 0; v <= 17; ++v) {
        for (int release = 0; release <= 300; release += 3) {
          const double volume = 1e5 * v / 17;
          const double turbined = std::min(100, release);
          double mw = model::turbine_output(lake, turbined);
          for (const auto& plane : fit.planes) {
            mw = std::min(mw, plane.mw + plane.per_flow * turbined + plane.per_volume * volume +
                                  plane.per_spill * (release - turbined));
          }
          REQUIRE(mw >= -1e-6);
          const double head =
              plant.level(volume) - plant.tailwater(release) - 3 * std::pow(turbined / 100, 2);
          worst = std::max(
              worst, std::abs(mw - 9.80665e-3 * plant.efficiency(turbined) * turbined * head));
        }
      }
      CHECK(worst == Approx(std::max(fit.most_over_mw, fit.most_under_mw)).epsilon(0.1));
      CHECK(worst <= fit.top_mw * (0.015 + drawdown / 350 + (0.9 - part_load_efficiency) / 3));
    }
  }
}

}  // namespace penstock::test
