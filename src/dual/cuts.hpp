#pragma once

// Rounding cuts on the capacity, the reserve or the like of inertia that an hour's committed units
// can give. Every schedule keeps them, but the mixtures of schedules that the dual allows need not,
// so giving them multipliers of their own raises the bound.

#include <vector>

#include "couplings/pool.hpp"

namespace penstock::dual {

using resources::cuts_per_hour;

/// The sum over the units that are on of weight[4 * model + place] is at least `least_mw`, less any
/// shortfall.
struct Cut {
  double least_mw = 0;
  std::vector<double> weights_mw;  ///< empty: no cut

  void fields(auto& archive) { archive(least_mw, weights_mw); }
};

/// Indexed [hour * cuts_per_hour + slot], or empty.
using Cuts = std::vector<Cut>;

class Tally;

/// Replaces cuts whose price is zero by ones that the tallied mixture breaks. Returns how many.
/// Cuts' rows are those of the pool from `first_row` on.
int renew_cuts(const couplings::Pool& pool, const Tally& tally, std::span<const double> multipliers,
               int first_row, Cuts& cuts);

}  // namespace penstock::dual
