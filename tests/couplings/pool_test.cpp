#include "couplings/pool.hpp"

#include <doctest/doctest.h>

#include "support/plain_systems.hpp"

namespace penstock::couplings {
namespace {

using doctest::Approx;

/// Each thermal unit is on, with the same output in every step.
SiteTable outputs_of(const System& system, const std::vector<double>& mw) {
  SiteTable given = system.site_table();
  for (int unit = 0; unit < system.units(); ++unit) {
    for (int step = 0; step < system.hours; ++step) {
      given(Channels::output, step, system.site_of_unit(unit)) += mw[unit];
      if (const int on = system.sites.channels.on; on != Channels::absent) {
        given(on, step, system.site_of_unit(unit)) += 1;
      }
    }
  }
  return given;
}

/// What a multiplier of 1 on the row pays the unit for a MW.
double pay_of(const Pool& pool, int row, int unit) {
  std::vector<double> multipliers(pool.size());
  multipliers[row] = 1;
  SiteTable prices = pool.system().site_table();
  pool.price(multipliers, prices);
  return prices(Channels::output, pool[row].begin(), pool.system().site_of_unit(unit));
}

TEST_CASE("a line's row exists only once it is broken, and then weighs buses by shift factors") {
  const Case problem = test::triangle();
  const System system(problem);
  Pool pool(system);
  CHECK(pool.size() == pool.first_other());
  const Search search{1e-6, 5};
  CHECK(pool.broken(outputs_of(system, {60, 40}), search).empty());

  const SiteTable given = outputs_of(system, {90, 10});
  const std::vector<RowId> broken = pool.broken(given, search);
  REQUIRE(broken.size() == 2);
  const int row = pool.add(broken[0]);
  CHECK(pool.add(broken[0]) == row);
  CHECK(pool[row].activity(given) - pool[row].upper == Approx(60 - 40));
  CHECK(pay_of(pool, row, 0) - pay_of(pool, row, 1) == Approx(2.0 / 3));
  CHECK(pool.describe_miss(row, 20) == "line 'ac' is overloaded by 20 MW");
  CHECK(pool.broken(given, search, [](int) { return true; }) == std::vector{broken[1]});
}

TEST_CASE("after an outage, the emergency limit holds") {
  Case problem = test::triangle();
  problem.lines[0].contingency = true;
  const System system(problem);
  Pool pool(system);
  const SiteTable given = outputs_of(system, {57, 43});
  const std::vector<RowId> broken = pool.broken(given, {1e-6, 5});
  REQUIRE(broken.size() == 2);
  const int row = pool.add(broken[0]);
  CHECK(pool[row].activity(given) - pool[row].upper == Approx(57 - 50));
  CHECK(pool.describe_miss(row, 7) == "line 'ac' is overloaded by 7 MW after the loss of 'ab'");
}

TEST_CASE("a second island balances by itself") {
  Case problem = test::triangle();
  problem.lines.resize(1);
  const System system(problem);
  const Pool pool(system);
  REQUIRE(pool.size() == pool.first_other() + 2);
  const int row = pool.first_other();
  CHECK(pool[row].lower == 100);
  CHECK(pool[row].upper == 100);
  CHECK(pay_of(pool, row, 0) == 0);
  CHECK(pay_of(pool, row, 1) == 1);
}

TEST_CASE("a constraint has a row in MW for each period, the last of which may be short") {
  Case problem = test::one_bus(
      {50, 50, 50}, {test::plain_unit("coal", 0, 100, 10), test::plain_unit("gas", 0, 100, 30)});
  Constraint& cap = problem.constraints.emplace_back();
  cap.name = "CO2";
  cap.terms = {{ResourceKind::thermal, "coal", 0.8}, {ResourceKind::thermal, "gas", 0.4}};
  cap.period_hours = 2;
  cap.maximum = 60.0;
  const System system(problem);
  const Pool pool(system);
  REQUIRE(pool.size() == pool.first_other() + 2);
  const int row = pool.first_other();
  const SiteTable given = outputs_of(system, {30, 20});
  CHECK(pool[row].upper == Approx(60 / 0.8));
  CHECK(pool[row].activity(given) == Approx(2 * (30 + 20 / 2.0)));
  CHECK(pool[row + 1].activity(given) == Approx(30 + 20 / 2.0));
  CHECK(pool[row].most_multiplier() == 0);
  CHECK(pool.describe_miss(row, -5) == "constraint 'CO2' is 4 over its maximum");
}

TEST_CASE("a product has a row only in the steps that want it, priced at most as its shortfall") {
  Case problem = test::one_bus({50, 50}, {test::plain_unit("only", 0, 100, 10)});
  problem.reserve_products = {{"fast", Direction::up, std::vector{0.0, 15.0}, Series(900.0)}};
  problem.thermal[0].reserve_offers = {{"fast", 20}};
  const System system(problem);
  const Pool pool(system);
  REQUIRE(pool.size() == pool.first_other() + 1);
  const Row& row = pool[pool.first_other()];
  CHECK(row.begin() == 1);
  CHECK(row.lower == 15);
  CHECK(row.least_multiplier() == 0);
  CHECK(row.most_multiplier() == 900);
}

}  // namespace
}  // namespace penstock::couplings
