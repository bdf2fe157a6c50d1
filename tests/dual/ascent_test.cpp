#include "dual/ascent.hpp"

#include <doctest/doctest.h>

#include "dual/row_finder.hpp"
#include "support/plain_systems.hpp"

namespace penstock::dual {
namespace {

using doctest::Approx;
using test::one_bus;
using test::plain_unit;

struct Summit {
  double value = -unlimited;
  couplings::RowPrices prices;
  int rounds = 0;
};

/// Climbs from one energy price in all hours until the temperature is negligible.
Summit climb_from(double start_price, const Case& problem) {
  const resources::System system(problem);
  parallel::Crew crew({}, 1);
  Rounds rounds(system, crew, Partition::work);
  const Prices start{std::vector(problem.hours, start_price), std::vector(problem.hours, 0.0)};
  Ascent ascent(rounds.pool(), rounds.pool().numbered(start), 0.012);
  RowFinder finder(rounds.pool(), 1);
  Summit summit;
  for (; ascent.temperature() > 1e-6 && summit.rounds < 1000; ++summit.rounds) {
    const Round round = rounds.solve(ascent.multipliers(), false, {});
    summit.value = std::max(summit.value, round.value);
    finder.follow(round, ascent);
    ascent.step(round);
  }
  summit.prices = rounds.pool().named(ascent.mean());
  return summit;
}

void check_summit(const Summit& summit, double optimum) {
  CHECK(summit.value <= optimum * (1 + 1e-12));
  CHECK(summit.value >= optimum * (1 - 2e-4));
  CHECK(summit.rounds < 400);
}

Case merit_order() {
  return one_bus({50, 150, 250}, {plain_unit("base", 0, 100, 10), plain_unit("middle", 0, 100, 20),
                                  plain_unit("peak", 0, 100, 80)});
}

TEST_CASE("the ascent finds each hour's marginal unit, from below and from above") {
  for (const double start : {0.0, 30.0, 300.0}) {
    CAPTURE(start);
    const Summit summit = climb_from(start, merit_order());
    check_summit(summit, 500 + 2000 + 7000);
    CHECK(summit.prices.energy[0] == Approx(10).epsilon(0.002));
    CHECK(summit.prices.energy[1] == Approx(20).epsilon(0.002));
    CHECK(summit.prices.energy[2] == Approx(80).epsilon(0.002));
    CHECK(summit.prices.reserve == std::vector(3, 0.0));
  }
}

TEST_CASE("with a no-load cost, the best multiplier is the mean cost at full output") {
  const Summit summit = climb_from(5, one_bus({40}, {plain_unit("only", 20, 100, 10, 500)}));
  check_summit(summit, 40 * 15);
  CHECK(summit.prices.energy[0] == Approx(15).epsilon(0.002));
}

TEST_CASE("a price stops at that of unserved energy") {
  Case problem = one_bus({150}, {plain_unit("only", 0, 100, 10)});
  problem.unserved_price = 200.0;
  const Summit summit = climb_from(20, problem);
  check_summit(summit, 1000 + 50 * 200);
  CHECK(summit.prices.energy[0] == Approx(200).epsilon(1e-4));
}

TEST_CASE("a cap over the horizon gets the price of the fuel that replaces it, or of its breach") {
  Case problem = merit_order();
  problem.demand_mw = {120, 120, 120};
  Constraint& cap = problem.constraints.emplace_back();
  cap.name = "cap";
  cap.terms = {{ResourceKind::thermal, "base", 1}};
  cap.period_hours = unlimited;
  cap.maximum = 200.0;
  double shadow_price = 20 - 10;
  SUBCASE("hard") {}
  SUBCASE("priced") { cap.price = shadow_price = 4; }
  const Summit summit = climb_from(15, problem);
  check_summit(summit, 300 * 10 + 60 * 20 + 100 * shadow_price);
  REQUIRE(summit.prices.others.size() == 1);
  CHECK(summit.prices.others[0].price == Approx(-shadow_price).epsilon(0.01));
}

TEST_CASE("the ascent finds the line that binds, intact and after an outage") {
  Case problem = test::triangle();
  check_summit(climb_from(10, problem), 2 * (60 * 10 + 40 * 50));
  problem.lines[0].contingency = true;
  check_summit(climb_from(10, problem), 2 * (50 * 10 + 50 * 50));
}

}  // namespace
}  // namespace penstock::dual
