#include <doctest/doctest.h>

#include <algorithm>
#include <cmath>

#include "io/case_file.hpp"
#include "model/buses.hpp"
#include "support/files.hpp"

namespace penstock::test {

TEST_CASE("RTS-GMLC's network and products are read when they are asked for") {
  const TempFolder folder;
  folder.write(
      "gen.csv",
      "GEN UID,Bus ID,Unit Type,Category,PMax MW,PMin MW,Ramp Rate MW/Min\n"
      "wind,11,WIND,Wind,30,0,2\nroof,21,RTPV,Solar RTPV,9,0,9\nsun,21,PV,Solar PV,9,0,9\n");
  folder.write("bus.csv", "Bus ID,MW Load,Area\n11,1,1\n12,3,1\n21,5,2\n");
  folder.write("branch.csv", "UID,From Bus,To Bus,X,Cont Rating,STE Rating\nA,11,12,0.25,70,90\n");
  folder.write("dc_branch.csv", "UID,From Bus,To Bus,MW Load\nDC,12,21,15\n");
  folder.write("reserves.csv",
               "Reserve Product,Timeframe (sec),Requirement (MW),Eligible Regions,"
               "Eligible Device SubCategories,Direction\n"
               "Spin_Up_R1,600,4,1,\"(Solar PV,Wind)\",Up\n"
               "Reg_Down,300,7,\"(1,2)\",\"(Solar PV,Wind)\",Down\n");
  std::string pointers = "Simulation,Category,Object,Parameter,Data File\n";
  for (const char* pointer :
       {"Generator,wind,PMax MW", "Generator,roof,PMax MW", "Generator,sun,PMax MW",
        "Area,1,MW Load", "Area,2,MW Load", "Reserve,Spin_Up_R1,Requirement"}) {
    pointers += std::string("DAY_AHEAD,") + pointer + ",hours.csv\n";
  }
  folder.write("timeseries_pointers.csv",
               pointers + "DAY_AHEAD,Reserve,Reg_Down,Requirement,days.csv\n");
  std::string hours = "Year,Month,Day,Period,1,2,wind,roof,sun,Spin_Up_R1\n";
  std::string numbers;
  for (int hour = 1; hour <= 24; ++hour) {
    hours += "2020,3,1," + std::to_string(hour) + ",20,6,30,9,9,2\n";
    numbers += "," + std::to_string(hour);
  }
  folder.write("hours.csv", hours);
  folder.write("days.csv", "Year,Month,Day" + numbers + "\n2020,3,1" + numbers + "\n");

  const Case grid = io::read_case(folder.path(), {.on_note = {}, .with_network = true});
  CHECK(grid.buses.at(1).demand_mw[23] == 15);
  CHECK(grid.buses.at(2).demand_mw[23] == 6);
  CHECK(grid.buses.at(2).area == "2");
  CHECK(grid.lines == std::vector<Line>{{"A", "11", "12", 4, 70, 90, {}, true}});
  CHECK(grid.links == std::vector<Link>{{"DC", "12", "21", 15, {}}});
  CHECK(grid.renewables.at(1).bus == "21");
  CHECK(model::on_one_bus(grid) == io::read_case(folder.path()));

  const Case markets = io::read_case(folder.path(), {.on_note = {}, .with_products = true});
  CHECK(markets.reserve_mw == Series(0.0));
  CHECK(markets.reserve_products.at(0).amount_mw[5] == 2);
  CHECK(markets.reserve_products.at(1).amount_mw[5] == 6);
  CHECK(markets.reserve_products.at(1).direction == Direction::down);
  using Offers = std::vector<ReserveOffer>;
  CHECK(markets.renewables.at(0).reserve_offers == Offers{{"Spin_Up_R1", 20}, {"Reg_Down", 10}});
  CHECK(markets.renewables.at(1).reserve_offers.empty());
  CHECK(markets.renewables.at(2).reserve_offers == Offers{{"Reg_Down", 9}});
}

TEST_CASE("the published RTS-GMLC agrees with another conversion of its grid and products" *
          doctest::test_suite(test::needs_data)) {
  const auto folder = shared_path("data/rts-gmlc");
  const auto converted = shared_path("extended/combined/rts-full-10.json");
  if (!folder || !converted) {
    return;
  }
  const Case year =
      io::read_case(*folder, {.on_note = {}, .with_network = true, .with_products = true});
  const Case days = io::read_case(*converted);
  const int first_hour = 9 * 168;
  double worst = 0;
  const auto compare = [&](const auto& ours, const auto& theirs, const auto& differences) {
    REQUIRE(ours.size() == theirs.size());
    for (const auto& other : theirs) {
      const auto own = std::ranges::find_if(ours, [&](auto& x) { return x.name == other.name; });
      REQUIRE(own != ours.end());
      for (int t = 0; t < days.hours; ++t) {
        worst = std::max(worst, std::abs(differences(*own, other, t)));
      }
    }
  };
  compare(year.buses, days.buses, [&](const Bus& own, const Bus& other, int t) {
    return own.demand_mw[first_hour + t] - other.demand_mw[t];
  });
  compare(year.reserve_products, days.reserve_products, [&](auto& own, auto& other, int t) {
    return own.amount_mw[first_hour + t] - other.amount_mw[t];
  });
  compare(year.lines, days.lines, [](const Line& own, const Line& other, int t) {
    return std::hypot(own.susceptance - other.susceptance, own.limit_mw[t] - other.limit_mw[t],
                      own.emergency_limit_mw[t] - other.emergency_limit_mw[t]);
  });
  compare(year.thermal, days.thermal, [](auto& own, auto& other, int) {
    const auto is_same = [](const ReserveOffer& a, const ReserveOffer& b) {
      return a.product == b.product && std::abs(a.maximum_mw - b.maximum_mw) < 0.01;
    };
    return std::ranges::equal(own.reserve_offers, other.reserve_offers, is_same) ? 0.0 : 1.0;
  });
  CHECK(worst < 0.01);  // the other is rounded
}

}  // namespace penstock::test
