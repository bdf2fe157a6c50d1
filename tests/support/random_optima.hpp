#pragma once

#include <vector>

#include "milp/branch_and_cut.hpp"

namespace penstock::test {

struct SolvedCase {
  int seed = 0;
  Case problem;
  milp::SearchResult best;
};

/// A `random_extended_case` for each seed, with its optimum or the proof that it has none. They are
/// solved once for all the tests of a program.
const std::vector<SolvedCase>& random_optima();

}  // namespace penstock::test
