#include "dual/banded_metric.hpp"

#include <algorithm>
#include <array>

#include "subproblems/vectorise.hpp"

namespace penstock::dual {
namespace {

constexpr int band_hours = 16;
constexpr int width = 2 * band_hours;
constexpr double memory = 0.84;
constexpr double diagonal_loading = 1.04;

/// Factorises in place as L D L^T, and takes the right-hand side through L. Both arrays are padded
/// with `width` rows of zeros, so that every loop has the same length.
PENSTOCK_WIDEST_VECTORS
void eliminate_band(int size, double* band, double* side) {
  for (int i = 0; i < size; ++i) {
    std::array<double, 2 * width> row{};
    std::copy_n(band + i * width, width, row.begin());
    const double inverse = 1 / row[0];
    for (int j = 1; j < width; ++j) {
      const double factor = row[j] * inverse;
      if (factor == 0) {
        continue;
      }
      side[i + j] -= factor * side[i];
      double* later = band + (i + j) * width;
#pragma omp simd
      for (int k = 0; k < width; ++k) {
        later[k] -= factor * row[j + k];
      }
    }
  }
}

}  // namespace

BandedMetric::BandedMetric(int size) : size_(size), band_(static_cast<std::size_t>(size) * width) {}

// The triangular taper has a Fourier transform that is never negative, so the band stays positive
// semi-definite.
void BandedMetric::observe(std::span<const double> jump) {
  weight_ = memory * weight_ + 1;
  for (int i = 0; i < size_; ++i) {
    for (int k = 0; k < std::min(width, size_ - i); ++k) {
      const int hours_apart = (i + k) / 2 - i / 2;
      const double taper = (band_hours - hours_apart) * (1.0 / band_hours);
      band_[i * width + k] = memory * band_[i * width + k] + taper * jump[i] * jump[i + k];
    }
  }
}

std::vector<double> BandedMetric::solve(std::span<const double> gradient,
                                        std::span<const double> damping) {
  std::vector<int> moving;
  for (int i = 0; i < size_; ++i) {
    if (gradient[i] != 0) {
      moving.push_back(i);
    }
  }
  const int count = static_cast<int>(moving.size());
  factor_.assign(static_cast<std::size_t>(count + width) * width, 0.0);
  std::vector<double> side(count + width);
  const double share = 1 / weight_;
  for (int a = 0; a < count; ++a) {
    const int i = moving[a];
    for (int b = a; b < count && moving[b] - i < width; ++b) {
      factor_[a * width + b - a] = share * band_[i * width + moving[b] - i];
    }
    factor_[a * width] = diagonal_loading * factor_[a * width] + damping[i];
    side[a] = gradient[i];
  }
  eliminate_band(count, factor_.data(), side.data());
  std::vector<double> solution(size_);
  for (int a = count - 1; a >= 0; --a) {
    double rest = side[a];
    for (int k = width - 1; k > 0; --k) {
      rest -= factor_[a * width + k] * side[a + k];
    }
    solution[moving[a]] = side[a] = rest / factor_[a * width];
  }
  return solution;
}

}  // namespace penstock::dual
