#pragma once

#include <array>
#include <span>
#include <vector>

#include "resources/thermal/idle_states.hpp"

namespace penstock::resources {

/// The cost of each on-hour, indexed [Place][hour]; an off-hour costs nothing. It is `impossible`
/// where the place is barred, but finite for a middle hour unless the duty is off.
using StageCosts = std::array<const double*, 4>;

/// The DP over up and down states (paper, 3.3), for hours whose costs do not depend on each other.
/// An object keeps its storage from one unit to the next.
class CommitmentDp {
 public:
  /// The hours are those of `duties`. `next_switch` is the hour, past them, at which the unit
  /// leaves the state of the last one. Returns the least cost, or `impossible`.
  double solve(const ThermalModel& unit, const StageCosts& costs, std::span<const Duty> duties,
               Before before, int next_switch, std::vector<Run>& runs,
               std::span<const double> start_price = {});

 private:
  IdleStates idle_;
  std::vector<double> opening_;  ///< by start: its cost, less the middle hours up to then
};

}  // namespace penstock::resources
