#include "primal/estimate/market.hpp"

#include <doctest/doctest.h>

#include <cmath>

#include "primal/estimate/responder.hpp"
#include "support/plain_systems.hpp"
#include "support/random_cases.hpp"

namespace penstock::primal {
namespace {

using Hourly = std::vector<std::uint8_t>;

/// Hours stand alone but for the costs of starts, so the market errs only by its grid of prices.
Case fleet_without_ramps(test::Dice& dice, int hours) {
  Case problem = test::one_bus(dice.wholes(hours, 200, 280), {});
  problem.reserve_mw = dice.whole(0, 30);
  for (int unit = 0; unit < 7; ++unit) {
    problem.thermal.push_back(test::plain_unit("unit " + std::to_string(unit), dice.whole(5, 25),
                                               dice.whole(60, 100), dice.whole(20, 40),
                                               dice.whole(0, 300)));
    problem.thermal.back().startup = {{1, 1.0 * dice.whole(0, 400)}};
  }
  return problem;
}

Dispatch with_all_on(const System& system) {
  Dispatch dispatch(system);
  dispatch.commit_first(Commitment(system.units(), Hourly(system.hours, 1)));
  dispatch.enforce_all_rows();
  return dispatch;
}

/// A market that is open in every hour, around the dispatch with all units on.
struct OpenMarket {
  explicit OpenMarket(const Case& problem)
      : system(problem),
        dispatch(with_all_on(system)),
        centre(dispatch.prices()),
        market(dispatch, centre) {
    market.open({0, system.hours}, 0);
  }

  System system;
  Dispatch dispatch;
  Prices centre;
  Market market;
};

double true_rise(const Dispatch& dispatch, int unit, OnOff on) {
  Dispatch changed = dispatch;
  changed.commit(unit, on);
  changed.enforce_all_rows();
  return changed.cost() - dispatch.cost();
}

Hourly hours_of(int bits, int hours) {
  Hourly on(hours);
  for (int hour = 0; hour < hours; ++hour) {
    on[hour] = (bits >> hour) & 1;
  }
  return on;
}

TEST_CASE("the market prices a change as the dispatch does, and forgets it on request") {
  constexpr int hours = 11;  // more than one sheet
  double errors = 0;
  double rises = 0;
  for (int seed = 0; seed < test::seed_count(30); ++seed) {
    CAPTURE(seed);
    test::Dice dice(seed);
    const Case problem = fleet_without_ramps(dice, hours);
    auto [system, dispatch, centre, market] = OpenMarket(problem);
    for (int unit = 0; unit < system.units(); ++unit) {
      const Hourly on = hours_of(dice.whole(0, (1 << hours) - 2), hours);
      const double estimate = market.change(unit, on).value();
      CHECK(market.added_cost() == doctest::Approx(estimate).epsilon(1e-4));
      CHECK(market.changes().size() == 1);
      market.revert();
      CHECK(market.changes().empty());
      CHECK(!market.change(unit, on, estimate - 1));
      const double rise = true_rise(dispatch, unit, on);
      errors += std::abs(estimate - rise);
      rises += std::abs(rise);
    }
  }
  CHECK(errors < 0.05 * rises);
}

TEST_CASE("a unit's best response is nearly the best of all its commitments") {
  constexpr int hours = 4;
  double found = 0;
  double possible = 0;
  for (int seed = 0; seed < test::seed_count(10); ++seed) {
    test::Dice dice(seed);
    const Case problem = fleet_without_ramps(dice, hours);
    auto [system, dispatch, centre, market] = OpenMarket(problem);
    Responder responder(market);
    for (int unit = 0; unit < system.units(); ++unit) {
      double least = 0;
      for (int bits = 0; bits < 1 << hours; ++bits) {
        least = std::min(least, true_rise(dispatch, unit, hours_of(bits, hours)));
      }
      possible -= least;
      found -= responder.best_response(unit) ? true_rise(dispatch, unit, responder.proposal()) : 0;
      if (responder.best_response(unit, {{1, 3}, false})) {
        CHECK(responder.proposal()[1] + responder.proposal()[2] == 0);
      }
    }
  }
  CHECK(possible > 0);
  CHECK(found > 0.98 * possible);
}

TEST_CASE("a side book shows that a line cannot make up for the unit behind it") {
  Case problem = test::triangle();
  // A ray holds the price still where most output is at its margin, which here is the far side.
  problem.thermal = {test::plain_unit("far", 0, 400, 10, 0, "a"),
                     test::plain_unit("near", 0, 200, 50, 100, "c")};
  const Hourly off(2, 0);
  const auto estimate = [&] { return OpenMarket(problem).market.change(1, off).value(); };
  CHECK(estimate() > 10'000);
  problem.lines[2].limit_mw = 100.0;
  CHECK(estimate() == doctest::Approx(-200).epsilon(0.01));
}

}  // namespace
}  // namespace penstock::primal
