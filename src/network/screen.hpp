#pragma once

// Finds the line limits that injections break, intact and after every outage. No factor is cut
// off: an outage is skipped only where a bound proves that it cannot be a line's worst.

#include <memory>
#include <span>
#include <vector>

#include "network/grid.hpp"

namespace penstock::network {

struct Overload {
  int line = 0;
  int outage = intact;  ///< the line that is lost
  int step = 0;
  double flow_mw = 0;   ///< in that state; negative from `to` to `from`
  double limit_mw = 0;  ///< normal if intact, else emergency

  double excess_mw() const { return (flow_mw < 0 ? -flow_mw : flow_mw) - limit_mw; }
  bool operator==(const Overload&) const = default;
};

class Screen {
 public:
  /// The grid must outlive it; the limits are copied. Throws InputError if an outage leaves the
  /// grid singular. A line's outage factors are found when they are first needed.
  Screen(const Grid& grid, const Case& problem);
  Screen(Screen&&) noexcept;
  Screen& operator=(Screen&&) noexcept;
  ~Screen();

  /// For each line and step, the state with the largest excess over its limit, if that is above
  /// `threshold_mw`, which is finite and may be negative. In order of line, then step. Injections
  /// are net, [bus * steps + step]. The lines are dealt into `parts`, of which this screens one.
  /// No digit depends on parts, threads or earlier calls. Several threads may call it at once.
  std::vector<Overload> worst(std::span<const double> injections, double threshold_mw, int part = 0,
                              int parts = 1, int threads = 1) const;

 private:
  class Batches;
  std::unique_ptr<Batches> batches_;
};

/// Puts the overloads of several parts into the order that one part would have given.
void sort_overloads(std::vector<Overload>& overloads);

}  // namespace penstock::network
