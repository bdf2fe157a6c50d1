#pragma once

#include <vector>

#include "lp/sparse_vector.hpp"
#include "penstock/case.hpp"
#include "penstock/schedule.hpp"

namespace penstock::resources {

/// Rivers that must be scheduled together, since pumps or cuts of future cost tie them.
struct Basin {
  // The series of a plan: the reservoirs' gains of volume, then three for each reservoir and one
  // for each pump, by step.
  static constexpr std::size_t gains = 0;
  static std::size_t output_of(std::size_t reservoir) { return 1 + 3 * reservoir; }
  static std::size_t release_of(std::size_t reservoir) { return 2 + 3 * reservoir; }
  static std::size_t value_of(std::size_t reservoir) { return 3 + 3 * reservoir; }
  std::size_t flow_of(std::size_t pump) const { return output_of(reservoirs.size()) + pump; }
  HourlyTable empty_plan(int steps) const {
    HourlyTable plan(flow_of(pumps.size()), std::vector<double>(steps));
    plan[gains].resize(reservoirs.size());
    return plan;
  }

  std::vector<int> reservoirs;  ///< upstream first
  std::vector<int> pumps;
  bool has_cuts = false;
  bool is_network = true;  ///< one river without pumps, cuts, head planes or ramps
};

/// The future cost as a function of each reservoir's gain: its final less its initial volume. It is
/// `constant` + `per_gain` × gains, plus the largest of zero and the `cuts`. Taking the first cut
/// out of the others leaves small numbers, and ties only the rivers on which cuts disagree.
struct FutureCost {
  struct Cut {
    double constant = 0;
    std::vector<lp::Entry> per_gain;
  };
  double constant = 0;
  std::vector<double> per_gain;
  std::vector<Cut> cuts;

  /// Without the constant.
  double of(const std::vector<double>& gains, bool with_cuts = true) const;
  bool is_zero() const;
};

/// How the reservoirs of a valid case are joined.
struct Waterways {
  Waterways() = default;
  explicit Waterways(const Case& problem);

  std::vector<int> downstream_of;  ///< by reservoir, or -1
  std::vector<int> mouth_of;       ///< the last reservoir of its river
  std::vector<int> distance_of;    ///< from there
  std::vector<int> pump_from;
  std::vector<int> pump_to;
  std::vector<Basin> basins;
  FutureCost future;
};

/// From the limits of the final volumes.
double most_future_cost(const Case& problem, const FutureCost& future);

/// The least volume after a step, with the final one's.
double volume_floor(const Reservoir& lake, int step, int steps);

/// The turbine curve at a release. Not `model::turbine_output`, which is the audit's.
double turbine_mw(const Reservoir& lake, double release);
/// The least release at which the curve gives that much, or its top.
double turbine_flow(const Reservoir& lake, double mw);

}  // namespace penstock::resources
