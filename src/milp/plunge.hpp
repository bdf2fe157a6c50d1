#pragma once

// Depth-first branch and bound in Penstock's own simplex method. It has no cuts and its costs are
// perturbed, so it proves nothing; but a node costs only the few pivots that it needs.

#include <array>
#include <vector>

#include "milp/cbc.hpp"
#include "resources/random.hpp"

namespace penstock::milp {

/// Plunges into parts of one program, and learns from each how to branch in the next.
class Plunger {
 public:
  /// The best solution that it finds which is no dearer than `start`; without a start, the first.
  /// `finished` says that no node was left. The work is counted from the end of the first LP, which
  /// cannot be interrupted.
  Outcome plunge(const Restriction& part, const Values& start, double most_work, Meter& meter);

 private:
  class Tree;
  /// The rises of the objective for each unit by which a column has been pushed.
  struct PseudoCost {
    double sum = 0;
    double count = 0;
  };

  void learn(int column, bool up, double rate);
  double expected_rate(int column, bool up) const;

  std::vector<std::array<PseudoCost, 2>> pseudo_costs_;  ///< by column of the whole: down, up
  PseudoCost of_all_;
  resources::Random random_{1};
};

}  // namespace penstock::milp
