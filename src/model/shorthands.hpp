#pragma once

// Common cost formulas as the tables that the model uses. Each function throws InputError, in the
// terms of docs/formats.md, if the parameters make no sense.

#include <optional>
#include <vector>

#include "penstock/case.hpp"

namespace penstock::model {

/// A cost that rises in a straight line with the hours off. It is exact at every whole hour.
std::vector<StartupCost> linear_startup(double hot_cost, double hot_hours, double cold_cost,
                                        double cold_hours);

/// fixed + cooling * (1 - exp(-hours off / time constant)). It is exact at every whole hour until
/// it comes within 0.1% of `cooling_cost` of its limit, and is that limit from then on.
std::vector<StartupCost> exponential_startup(double fixed_cost, double cooling_cost,
                                             double time_constant_hours);

/// constant + linear * mw + quadratic * mw^2, in $/h.
struct Quadratic {
  double constant = 0;
  double linear = 0;
  double quadratic = 0;
};

struct Chords {
  std::vector<CostPoint> points;
  double largest_error = 0;  ///< $/h
};

/// Chords of equal width. Without `segments`, the fewest (up to 64) whose error is at most 0.01%
/// of the cost at `high_mw`.
Chords chords_of(const Quadratic& curve, double low_mw, double high_mw,
                 std::optional<int> segments);

}  // namespace penstock::model
