#pragma once

#include <span>
#include <vector>

#include "couplings/pool.hpp"

namespace penstock::dual {

/// The metric for moving all prices of a long span of hours together. Water jumps from hour to hour
/// as prices cross, which makes every hour look stiff to the banded metric; yet the jumps cancel
/// over a budget's span, so the level of prices there can move much faster.
class LevelMetric {
 public:
  explicit LevelMetric(const couplings::Pool& pool);

  /// Observes the jump, and adds each span's step to `direction`. All are by row, and rows with no
  /// gradient take no part.
  void add_steps(std::span<const double> jump, std::span<const double> gradient,
                 std::span<const double> damping, std::span<double> direction);

 private:
  struct Span {
    int begin = 0;
    int end = 0;
    double energy_variance = 0;
    double covariance = 0;
    double reserve_variance = 0;
  };
  int hours_;
  std::vector<Span> spans_;
  double weight_ = 0;
};

}  // namespace penstock::dual
