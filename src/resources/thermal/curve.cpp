#include "resources/thermal/curve.hpp"

#include <cmath>

namespace penstock::resources {
namespace {

double height_above_chord(const CostPoint& left, const CostPoint& middle, const CostPoint& right) {
  const double share = (middle.mw - left.mw) / (right.mw - left.mw);
  return middle.cost - (left.cost + share * (right.cost - left.cost));
}

}  // namespace

double cost_at(const Curve& curve, double mw) {
  if (curve.size() == 1) {
    return curve[0].cost;
  }
  std::size_t point = 0;
  while (point + 2 < curve.size() && mw > curve[point + 1].mw) {
    ++point;
  }
  return curve[point].cost + slope_after(curve, point) * (mw - curve[point].mw);
}

Curve curve_between(const Curve& curve, double low_mw, double high_mw) {
  constexpr double same_mw = 1e-7;
  Curve part = {{low_mw, cost_at(curve, low_mw)}};
  for (std::size_t point = 1; point + 1 < curve.size(); ++point) {
    if (curve[point].mw > part.back().mw + same_mw && curve[point].mw < high_mw - same_mw) {
      part.push_back(curve[point]);
    }
  }
  if (high_mw > low_mw) {
    part.push_back({high_mw, cost_at(curve, high_mw)});
  }
  return part;
}

Curve convex_envelope(const Curve& curve) {
  Curve hull;
  for (const CostPoint& point : curve) {
    while (hull.size() >= 2 && height_above_chord(hull[hull.size() - 2], hull.back(), point) >= 0) {
      hull.pop_back();
    }
    hull.push_back(point);
  }
  return hull;
}

std::vector<Curve> convex_regions(const Curve& curve) {
  std::vector<Curve> regions = {{curve.front()}};
  for (std::size_t point = 1; point < curve.size(); ++point) {
    regions.back().push_back(curve[point]);
    if (point + 1 < curve.size() &&
        height_above_chord(curve[point - 1], curve[point], curve[point + 1]) >
            1e-9 * std::abs(curve[point].cost)) {
      regions.push_back({curve[point]});
    }
  }
  for (Curve& region : regions) {
    region = convex_envelope(region);
  }
  return regions;
}

}  // namespace penstock::resources
