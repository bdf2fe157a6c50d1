#pragma once

#include <optional>
#include <vector>

#include "dual/tally.hpp"

namespace penstock::dual {

/// The open ends of a branch-and-bound search over commitments, whose nodes any relaxation
/// may bound. It branches on whether a unit is on in an hour, or on how many units of a size are: a
/// unit that is barred is soon replaced by one much like it.
class Branching {
 public:
  /// At least, or at most, so many units of a size are on.
  struct Count {
    int size_class = 0;
    int hour = 0;
    bool is_least = true;
    int units = 0;
  };
  struct Node {
    std::vector<Fixing> fixings;
    std::shared_ptr<const int> start;  ///< names where the bounding of its parent ended
    double bound = -unlimited;
    std::vector<Count> counts{};
    double expected = 0;  ///< the measure of the wavering that its last split ended
    int subject = -1;     ///< of that split: a model, or after those a size class
  };

  /// Only units that every scenario commits alike are branched on. Counts need a relaxation that
  /// takes cuts.
  Branching(const resources::System& system, Node root, bool with_counts);

  /// Holds for every schedule, once each node taken has been given back.
  double bound() const;
  /// The open node with the lowest bound, if closing it could raise `bound`.
  std::optional<Node> take();
  /// A node's counts, each with its place among the cuts.
  std::vector<PlacedCut> cuts_of(const Node& node) const;
  /// Gives back a node with the bound found for it. If that is below `cutoff`, the node is split
  /// where wavering matters most. Without a tally it is split no further.
  void give_back(Node node, double bound, const Tally* tally, double cutoff);

 private:
  struct SizeClass {
    double mw = 0;
    std::vector<int> units;
  };

  double promise(int subject, double measure) const;
  void split_unit(Node node, int unit, int hour);
  void split_count(Node node, Count at_most);
  void add(Node node);

  const resources::System& system_;
  std::vector<SizeClass> classes_;  ///< those with several units
  std::vector<Node> open_;          ///< a heap
  double closed_bound_ = unlimited;
  /// By subject, and last for all: the bound gained by branching, and the wavering that it ended.
  std::vector<std::pair<double, double>> experience_;
};

}  // namespace penstock::dual
