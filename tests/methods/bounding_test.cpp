// Cuts and branching by themselves: with no schedule to cap it, a bound that is too high shows.

#include "methods/automatic/bounding.hpp"

#include <doctest/doctest.h>

#include "milp/branch_and_cut.hpp"
#include "support/plain_lp.hpp"
#include "support/random_cases.hpp"

namespace penstock {
namespace {

struct Bounds {
  double first, last;
};

/// The bound after the first ascent, and after all that follows.
Bounds bounds_of(const Case& problem) {
  const resources::System system(problem);
  const Options options;
  parallel::Crew crew({}, 1);
  dual::Rounds rounds(system, crew, options.partition);
  methods::Monitor monitor(system.problem, options, {});
  methods::Bounding bounding(system, rounds, monitor, std::nullopt);
  bounding.begin();
  const double first = monitor.result().lower_bound.value();
  while (!bounding.is_exhausted() && bounding.work() < 2e8) {
    bounding.tighten(1e7);
  }
  return {first, monitor.result().lower_bound.value()};
}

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
    const Bounds bounds = bounds_of(problem);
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
