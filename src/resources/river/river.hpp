#pragma once

#include "lp/network.hpp"
#include "resources/river/waterways.hpp"
#include "resources/system.hpp"

namespace penstock::resources {

/// A river as a network with a node for each reservoir and hour. Water leaves a node by staying for
/// the next hour, or by being released, which earns what the turbines make of it.
class RiverSubproblem final : public Subproblem {
 public:
  RiverSubproblem(const System& system, const Waterways& ways, const Basin& river);

  double solve(const SiteTable& prices, const Give& give) override;
  std::int64_t work() const override { return network_.work(); }
  Plan plan() const override { return plan_; }

 private:
  const System& system_;
  const std::vector<int>& lakes_;
  lp::Network network_;
  std::vector<int> final_arcs_;    ///< by reservoir
  std::vector<int> release_arcs_;  ///< by node
  Plan plan_;
};

}  // namespace penstock::resources
