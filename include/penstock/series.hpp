#pragma once

#include <cstddef>
#include <utility>
#include <vector>

namespace penstock {

/// A quantity for each hour, held as one number where it never changes. Hours count from 0.
class Series {
 public:
  Series(double value = 0.0) : values_{value} {}
  Series(std::vector<double> hourly) : values_(std::move(hourly)), constant_(false) {}

  double operator[](int hour) const {
    return values_[constant_ ? 0 : static_cast<std::size_t>(hour)];
  }
  /// True if it was given as one number.
  bool is_constant() const { return constant_; }
  /// The one number, or the number of each hour.
  const std::vector<double>& values() const { return values_; }

  bool operator==(const Series&) const = default;

 private:
  std::vector<double> values_;
  bool constant_ = true;
};

}  // namespace penstock
