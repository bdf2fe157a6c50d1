#include "dual/banded_metric.hpp"

#include <algorithm>

#include "resources/vectorise.hpp"

namespace penstock::dual {
namespace {

constexpr int band_hours = 16;
constexpr double memory = 0.84;
constexpr double diagonal_loading = 1.04;

PENSTOCK_WIDEST_VECTORS
void fade_and_add(int size, int stride, const double* jump, const double* tapers, double* band) {
  const int width = stride * band_hours;
  for (int i = 0; i < size; ++i) {
    const double* taper = tapers + i % stride;
    const double own = jump[i];
    const int count = std::min(width, size - i);
#pragma omp simd
    for (int k = 0; k < count; ++k) {
      band[i * width + k] = memory * band[i * width + k] + taper[k] * own * jump[i + k];
    }
  }
}

/// Factorises in place as L D L^T, and takes the right-hand side through L. Both arrays are padded
/// with `width` rows of zeros.
PENSTOCK_WIDEST_VECTORS
void eliminate_band(int size, int width, double* band, double* side) {
  for (int i = 0; i < size; ++i) {
    const double* row = band + i * width;
    const double inverse = 1 / row[0];
    for (int j = 1; j < width; ++j) {
      const double factor = row[j] * inverse;
      if (factor == 0) {
        continue;
      }
      side[i + j] -= factor * side[i];
      double* later = band + (i + j) * width;
#pragma omp simd
      for (int k = 0; k < width - j; ++k) {
        later[k] -= factor * row[j + k];
      }
    }
  }
}

}  // namespace

// A triangular taper has a Fourier transform that is never negative, so the band stays positive
// semi-definite.
BandedMetric::BandedMetric(int hours, int stride)
    : size_(hours * stride),
      stride_(stride),
      band_(static_cast<std::size_t>(size_) * stride * band_hours) {
  for (int hours_apart = 0; hours_apart <= band_hours; ++hours_apart) {
    tapers_.insert(tapers_.end(), stride, 1 - hours_apart / double{band_hours});
  }
}

void BandedMetric::observe(std::span<const double> jump) {
  weight_ = memory * weight_ + 1;
  fade_and_add(size_, stride_, jump.data(), tapers_.data(), band_.data());
}

std::vector<double> BandedMetric::solve(std::span<const double> gradient,
                                        std::span<const double> damping) {
  const int full_width = stride_ * band_hours;
  std::vector<int> moving;
  int width = 1;
  for (int i = 0, oldest = 0; i < size_; ++i) {
    if (gradient[i] != 0) {
      moving.push_back(i);
      while (i - moving[oldest] >= full_width) {
        ++oldest;
      }
      width = std::max(width, static_cast<int>(moving.size()) - oldest);
    }
  }
  const int count = static_cast<int>(moving.size());
  factor_.assign(static_cast<std::size_t>(count + width) * width, 0.0);
  std::vector<double> side(count + width);
  const double share = 1 / weight_;
  for (int a = 0; a < count; ++a) {
    const int i = moving[a];
    for (int b = a; b < count && moving[b] - i < full_width; ++b) {
      factor_[a * width + b - a] = share * band_[i * full_width + moving[b] - i];
    }
    factor_[a * width] = diagonal_loading * factor_[a * width] + damping[i];
    side[a] = gradient[i];
  }
  eliminate_band(count, width, factor_.data(), side.data());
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
