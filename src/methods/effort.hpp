#pragma once

// How far a method goes where it cannot prove the gap. Work is counted in steps of about a
// nanosecond, and never timed.

#include <algorithm>
#include <cmath>

#include "methods/monitor.hpp"

namespace penstock::methods {

inline constexpr double default_gap = 1e-3;

/// A gap below the default buys up to 32 times the work.
inline double effort_for_gap(const Options& options) {
  const double ratio = std::clamp(default_gap / std::max(options.gap, 1e-9), 1.0, 10.0);
  return ratio * std::sqrt(ratio);
}

/// A time limit buys all the work that fits, for such a gap or while there is no schedule.
inline double most_effort(const Options& options, const Monitor& monitor) {
  const bool wants_all = options.gap < default_gap || !monitor.result().cost;
  return options.time_limit_seconds && wants_all ? unlimited : options.effort;
}

}  // namespace penstock::methods
