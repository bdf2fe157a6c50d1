#pragma once

#include <vector>

#include "lp/sparse_vector.hpp"
#include "penstock/case.hpp"

namespace penstock::resources {

/// Rivers that must be scheduled together, since pumps or cuts of future cost tie them.
struct Basin {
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
