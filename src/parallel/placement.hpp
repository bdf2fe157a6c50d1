#pragma once

#include <set>
#include <string>
#include <vector>

#include "parallel/communicator.hpp"

namespace penstock::parallel {

/// Where the ranks of a job may run.
class Placement {
 public:
  /// Collective.
  explicit Placement(const Communicator& ranks);

  /// True if the first `ranks` ranks can each run `threads` threads on processors of their own.
  bool fits(int ranks, int threads) const;

 private:
  struct Seat {
    std::string machine;
    std::set<int> processors;
  };
  std::vector<Seat> seats_;
};

}  // namespace penstock::parallel
