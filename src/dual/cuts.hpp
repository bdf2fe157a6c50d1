#pragma once

// Rounding cuts on what an hour's committed units can give: to its demand and reserve, or to any
// one row, such as the line into a load pocket. Every schedule keeps them, but the mixtures of
// schedules that the dual allows need not, so multipliers of their own raise the bound.

#include <vector>

#include "couplings/pool.hpp"

namespace penstock::dual {

/// The sum over the units that are on of weight[4 * model + place] is at least `least_mw`, less any
/// shortfall.
struct Cut {
  double least_mw = 0;
  std::vector<double> weights_mw;  ///< empty: no cut
  double most_shortfall_mw = 0;    ///< with which every commitment keeps it
  /// The row that it rounds, or -1 for the hour's capacity. The row's sum counts `scale` times.
  int source_row = -1;
  double scale = 1;

  /// Only root needs the rest.
  void fields(auto& archive) { archive(least_mw, weights_mw); }
};

/// Indexed [hour * cut_slots + slot], or empty.
using Cuts = std::vector<Cut>;

struct PlacedCut {
  int place = 0;  ///< in Cuts
  Cut cut;

  void fields(auto& archive) { archive(place, cut); }
};

/// An hour's first slots are for cuts on its capacity, the next for the counts that branching sets,
/// and any others for the cuts of rows.
inline constexpr int capacity_slots = 2;
inline constexpr int count_slots = 2;
/// The most cuts that an hour can have. Each slot is a channel, after those of the system.
int cut_slots(const resources::System& system);

class Tally;

/// Replaces cuts whose price is zero by ones that the tallied mixture breaks. Returns how many.
/// Cuts' rows are those of the pool from `first_row` on.
int renew_cuts(const couplings::Pool& pool, const Tally& tally, std::span<const double> multipliers,
               int first_row, Cuts& cuts);

}  // namespace penstock::dual
