#pragma once

#include <limits>

namespace penstock::lp {

inline constexpr double infinity = std::numeric_limits<double>::infinity();

/// A corner of a piecewise-linear cost.
struct Point {
  double x = 0;
  double y = 0;
  bool operator==(const Point&) const = default;
};

}  // namespace penstock::lp
