#pragma once

#include <array>
#include <vector>

#include "resources/thermal/stage_costs.hpp"

namespace penstock::paper {

/// The subproblem of one unit with ramps, as the paper solves it (3.3): each hour's rise and fall
/// get a multiplier, and the DP over up and down states runs as if there were no ramps.
class RelaxedRamps {
 public:
  explicit RelaxedRamps(const resources::ThermalModel& unit);

  /// The paper's intermediate level: a few subgradient steps on the ramp multipliers, from where
  /// the last call left them. The value is a lower bound on the unit's; outputs may break a ramp.
  const resources::Response& solve(const Prices& prices);

 private:
  resources::Vertex best_vertex(const Prices& prices, int hour, int place) const;
  void solve_low_level(const Prices& prices);
  bool update_multipliers();

  const resources::ThermalModel& unit_;
  std::vector<double> rise_price_;  ///< by hour, for the change into it
  std::vector<double> fall_price_;
  double step_ = 0;  ///< $/MWh for a breach as large as the unit
  std::array<std::vector<double>, 4> costs_;
  resources::CommitmentDp dp_;
  resources::Response latest_, best_;
};

}  // namespace penstock::paper
