// Cuts and branching by themselves: with no schedule to cap it, a bound that is too high shows.

#include <doctest/doctest.h>

#include "methods/bounds_alone.hpp"
#include "milp/branch_and_cut.hpp"
#include "support/plain_lp.hpp"
#include "support/random_cases.hpp"

namespace penstock {
namespace {

TEST_CASE("cuts and branching close most of the duality gap, and never pass the optimum") {
  double first_gaps = 0;
  double last_gaps = 0;
  for (int seed = 0; seed < test::seed_count(60); ++seed) {
    CAPTURE(seed);
    test::Dice dice(seed);
    const Case problem = test::random_case(dice, dice.whole(1, 7), true);
    const milp::SearchResult best = milp::branch_and_cut(problem);
    if (best.infeasible) {
      continue;
    }
    const auto bounds = test::BoundsAlone(problem).lagrangian(2e8);
    CAPTURE(bounds.last);
    CAPTURE(best.cost);
    CHECK(test::at_most(bounds.last, best.cost));
    first_gaps += best.cost - bounds.first;
    last_gaps += best.cost - bounds.last;
  }
  CHECK(last_gaps < 0.1 * first_gaps);
}

}  // namespace
}  // namespace penstock
