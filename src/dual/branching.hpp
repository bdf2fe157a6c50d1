#pragma once

#include <optional>
#include <vector>

#include "dual/tally.hpp"

namespace penstock::dual {

/// The open ends of a branch-and-bound search over commitments, whose nodes are bounded by the
/// dual.
class Branching {
 public:
  struct Node {
    std::vector<Fixing> fixings;
    Multipliers multipliers;  ///< its parent's best
    double bound = -unlimited;
    double expected = 0;  ///< the measure of the wavering that its last fixing ended
    int unit = -1;
  };

  Branching(const resources::System& system, Node root);

  /// Holds for every schedule, once each node taken has been given back.
  double bound() const;
  /// The open node with the lowest bound, if closing it could raise `bound`.
  std::optional<Node> take();
  /// Gives back a node with the bound found for it. If that is below `cutoff`, the node is split
  /// on the unit and hour whose wavering matters most.
  void give_back(Node node, double bound, const Tally& tally, double cutoff);

 private:
  void add(Node node);

  const resources::System& system_;
  std::vector<Node> open_;  ///< a heap
  double closed_bound_ = unlimited;
  /// By model, and last for all: the bound gained by branching, and the wavering that it ended.
  std::vector<std::pair<double, double>> experience_;
};

}  // namespace penstock::dual
