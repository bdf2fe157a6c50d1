#include "support/random_optima.hpp"

#include <doctest/doctest.h>

#include <set>

#include "support/random_features.hpp"

namespace penstock::test {

const std::vector<SolvedCase>& random_optima() {
  static const std::vector<SolvedCase> cases = [] {
    std::vector<SolvedCase> solved;
    // These once gave false bounds: a cut of a row that weighs starts, and the paper's relaxed
    // ramps with a fuel price that changes.
    std::set<int> seeds = {205, 337};
    for (int seed = 0; seed < seed_count(40); ++seed) {
      seeds.insert(seed);
    }
    for (const int seed : seeds) {
      CAPTURE(seed);
      Dice dice(seed);
      Case problem = random_extended_case(dice, dice.whole(1, 6));
      if (seed % 2 == 0) {
        draw_floors_and_losses(dice, problem);
      }
      milp::SearchResult best = milp::branch_and_cut(problem);
      CHECK(best.finished);
      solved.push_back({seed, std::move(problem), std::move(best)});
    }
    return solved;
  }();
  return cases;
}

}  // namespace penstock::test
