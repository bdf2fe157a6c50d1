#pragma once

// The shares of lost lines' flows that move to a line, found for `lanes` lines at once.

#include <span>
#include <vector>

#include "network/grid.hpp"

namespace penstock::network {

struct OutageFactor {
  double share = 0;
  int outage = 0;
};

class OutageFactors {
 public:
  /// The grid must outlive it.
  explicit OutageFactors(const Grid& grid);

  /// How many outages, its own aside, can change the line's flow.
  int outages_felt_by(int line) const;
  /// The first outage that cannot, or `intact` if there is none.
  int outage_unfelt_by(int line) const;

  /// For each of up to `lanes` lines, the outages felt whose share is at least `least_share` in
  /// size. `slots` is room to work in.
  std::vector<std::vector<OutageFactor>> of_lines(std::span<const int> lines, double least_share,
                                                  std::vector<Lanes>& slots) const;
  /// The other outages that one line feels.
  std::vector<OutageFactor> below(int line, double least_share) const;

  struct Outage {
    int line;
    int mesh;
    int from_slot;
    int to_slot;
    double transfer;
  };

 private:
  const Grid& grid_;
  std::vector<Outage> outages_;
  std::vector<Outage> outages_by_slot_;
  std::vector<int> outages_by_mesh_;
  int first_in_another_mesh_ = intact;  // than that of the first outage
};

}  // namespace penstock::network
