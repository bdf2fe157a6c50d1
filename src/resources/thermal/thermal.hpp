#pragma once

#include <span>

#include "resources/site_table.hpp"
#include "resources/thermal/nonconvex_ramp_dp.hpp"
#include "resources/thermal/ramp_dp.hpp"
#include "resources/thermal/stage_costs.hpp"

namespace penstock::resources {

/// All that a unit is paid, by hour. A series that is empty pays nothing.
struct LocalPrices : Prices {
  std::vector<double> on;  ///< as for `on_price_in`
  std::vector<double> start;
  HourlyTable products;  ///< by product

  /// The prices at a site, with only the products that the unit offers.
  void read(const SiteTable& table, const Channels& channels, int site, const ThermalModel& unit);
};

/// Solves thermal subproblems (paper, eq. 3.5) with the cheapest DP that is exact for the unit.
/// Give each thread its own.
class ThermalSolver {
 public:
  /// A unit with ramps and a curve that is not convex is solved on the curve's convex envelope,
  /// which still bounds its value from below, if its exact DP would need more labels than this.
  explicit ThermalSolver(std::size_t most_labels = 32) : most_labels_(most_labels) {}

  /// `duties`, if given, must keep the unit's own. `on_price` is as for `on_price_in`.
  /// The response lasts until the next call.
  const Response& solve(const ThermalModel& unit, const Prices& prices,
                        std::span<const Duty> duties = {}, std::span<const double> on_price = {});
  /// The same at any prices. The response also has what the unit holds for each product.
  const Response& answer(const ThermalModel& unit, const LocalPrices& prices,
                         std::span<const Duty> duties = {});
  /// What the unit faces at those prices, and what it would earn by staying off. The stages last
  /// until the next call.
  std::pair<RampStages, double> stages_at(const ThermalModel& unit, const LocalPrices& prices,
                                          std::span<const Duty> duties);

 private:
  void find_runs(RampStages stages);

  ProductEarnings earnings_;
  std::vector<double> on_price_;
  std::size_t most_labels_;
  StageCostTable stage_costs_;
  CommitmentDp commitment_dp_;
  RampDp ramp_dp_;
  NonconvexRampDp nonconvex_ramp_dp_;
  Response response_;
};

/// The relative time that `solve` is expected to take.
double estimated_work(const ThermalModel& unit);

}  // namespace penstock::resources
