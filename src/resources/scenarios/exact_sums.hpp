#pragma once

#include <cstddef>
#include <span>
#include <vector>

namespace penstock::resources {

/// Sums whose digits do not depend on the order of their terms. Each term is split into a whole
/// number and a fraction rounded to `grain`, and both kinds add up in doubles without rounding.
/// That holds for sums below 1e15 of up to ten million terms. An infinite term must be positive.
class ExactSums {
 public:
  static constexpr double grain = 0x1p-30;

  void reset(std::size_t count) { parts_.assign(2 * count, 0.0); }
  /// Adds `weight` times each value to the sums from `first` on.
  void add(std::size_t first, std::span<const double> values, double weight);
  void add(std::size_t index, double value) { add(index, {&value, 1}, 1); }
  void add(const ExactSums& other);

  /// Those of several objects may be added element by element, in any order.
  std::vector<double>& parts() { return parts_; }
  std::vector<double> totals() const;

 private:
  std::vector<double> parts_;  ///< all whole numbers, then all fractions
};

}  // namespace penstock::resources
