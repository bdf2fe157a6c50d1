#pragma once

#include <span>
#include <vector>

namespace penstock::dual {

/// A running estimate of how the subgradient's entries jump together from round to round, kept only
/// between nearby hours. Each hour has `stride` entries.
class BandedMetric {
 public:
  BandedMetric(int hours, int stride);

  void observe(std::span<const double> jump);
  /// Solves (estimate + diag(damping)) x = gradient. Entries with no gradient stay at zero.
  std::vector<double> solve(std::span<const double> gradient, std::span<const double> damping);

 private:
  int size_;
  int stride_;
  std::vector<double> tapers_;
  double weight_ = 0;
  std::vector<double> band_;  ///< [entry][distance to a later entry]
  std::vector<double> factor_;
};

}  // namespace penstock::dual
