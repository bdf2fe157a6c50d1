#pragma once

#include <span>
#include <vector>

#include "penstock/options.hpp"

namespace penstock::parallel {

/// Deals items to ranks. The first `movable` items keep no state on their rank, so they can pass
/// from a slow rank to a fast one: they stand in a line, of which each rank takes a stretch.
class Shares {
 public:
  Shares() = default;
  Shares(int ranks, std::vector<double> work, Partition partition, int movable);

  /// Where each rank's stretch ends. Root's are the ones that count.
  const std::vector<int>& ends() const { return ends_; }
  /// The items that fall to one rank, heaviest first so that its threads finish together.
  std::vector<int> of(int rank, std::span<const int> ends) const;
  /// Moves the ends so that all ranks finish together, given how long each took with these ends.
  void adapt(std::span<const double> seconds);

 private:
  std::vector<double> work_;
  std::vector<int> heaviest_first_;
  std::vector<int> first_owner_;
  std::vector<int> place_;           ///< in the line, by movable item
  std::vector<double> work_before_;  ///< by place, and one past the last
  std::vector<double> fixed_work_;   ///< by rank
  std::vector<double> speed_;        ///< by rank, as a share of all ranks' speed
  std::vector<int> ends_;
};

}  // namespace penstock::parallel
