#pragma once

#include <vector>

#include "penstock/case.hpp"

namespace penstock::resources {

/// A piecewise-linear cost by rising output, with at least one point. Its ends extend outwards.
using Curve = std::vector<CostPoint>;

double cost_at(const Curve& curve, double mw);
inline double slope_after(const Curve& curve, std::size_t point) {
  return (curve[point + 1].cost - curve[point].cost) / (curve[point + 1].mw - curve[point].mw);
}
/// The same curve with its first point at `low_mw` and its last at `high_mw`.
Curve curve_between(const Curve& curve, double low_mw, double high_mw);
/// The highest convex curve that lies nowhere above it.
Curve convex_envelope(const Curve& curve);
/// The curve cut at each concave corner. Corners that are concave only by rounding do not count.
std::vector<Curve> convex_regions(const Curve& curve);

}  // namespace penstock::resources
