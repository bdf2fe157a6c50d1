#pragma once

#include <vector>

#include "dual/rounds.hpp"

namespace penstock::dual {

/// The mixture of commitments that a series of rounds makes. Near the best prices it nearly meets
/// demand and reserve, and shows which units waver.
class Tally {
 public:
  explicit Tally(const resources::System& system)
      : system_(&system), counts_(static_cast<std::size_t>(system.units()) * system.hours) {}

  void add(const Round& round) {
    ++rounds_;
    for (int unit = 0; unit < system_->units(); ++unit) {
      for (const resources::Run& run : runs_of(*system_, round, unit)) {
        for (int hour = run.begin; hour < run.end; ++hour) {
          ++counts_[index(unit, hour)][resources::place_in(system_->unit(unit), run, hour)];
        }
      }
    }
  }

  /// For a mixture that comes from no rounds.
  void set_share_on(int unit, int hour, double share) {
    counts_[index(unit, hour)][resources::middle_hour] = static_cast<float>(share);
  }

  double share(int unit, int hour, int place) const {
    return counts_[index(unit, hour)][place] / std::max(1.0, rounds_);
  }
  double share_on(int unit, int hour) const {
    const auto& counts = counts_[index(unit, hour)];
    return (counts[0] + counts[1] + counts[2] + counts[3]) / std::max(1.0, rounds_);
  }

 private:
  std::size_t index(int unit, int hour) const {
    return static_cast<std::size_t>(unit) * system_->hours + hour;
  }

  const resources::System* system_;
  std::vector<std::array<float, 4>> counts_;
  double rounds_ = 0;
};

}  // namespace penstock::dual
