#pragma once

#include "lp/network.hpp"
#include "resources/water.hpp"

namespace penstock::resources {

/// A river as a network with a node for each reservoir and hour. Water leaves a node by staying for
/// the next hour, or by being released, which earns what the turbines make of it.
class RiverSubproblem final : public WaterSubproblem {
 public:
  RiverSubproblem(const System& system, const Basin& river, double constant);

  double solve(const SiteTable& prices, const Give& give) override;
  std::int64_t work() const override { return network_.work(); }
  std::span<const WaterPlan> mean_plans() const override { return mean_plans_; }

 private:
  const System& system_;
  const std::vector<int>& lakes_;
  double constant_;
  lp::Network network_;
  std::vector<int> final_arcs_;    ///< by reservoir
  std::vector<int> release_arcs_;  ///< by node
  std::vector<WaterPlan> mean_plans_;
};

}  // namespace penstock::resources
