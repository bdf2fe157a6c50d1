#include "resources/scenarios/exact_sums.hpp"

#include <algorithm>
#include <cmath>
#include <functional>

#include "parallel/vectorise.hpp"

namespace penstock::resources {
namespace {

/// Rounds by adding a number whose last bit is worth 1, or `grain`.
PENSTOCK_WIDEST_VECTORS
void add_in_two_parts(const double* values, std::size_t count, double weight, double* wholes,
                      double* fractions) {
  constexpr double to_whole = 0x1.8p52;
  constexpr double to_grain = to_whole * ExactSums::grain;
#pragma omp simd
  for (std::size_t k = 0; k < count; ++k) {
    const double term = weight * values[k];
    const double whole = (term + to_whole) - to_whole;
    wholes[k] += whole;
    fractions[k] += (term - whole + to_grain) - to_grain;
  }
}

}  // namespace

void ExactSums::add(std::size_t first, std::span<const double> values, double weight) {
  add_in_two_parts(values.data(), values.size(), weight, parts_.data() + first,
                   parts_.data() + parts_.size() / 2 + first);
}

void ExactSums::add(const ExactSums& other) {
  std::ranges::transform(parts_, other.parts_, parts_.begin(), std::plus());
}

std::vector<double> ExactSums::totals() const {
  std::vector<double> totals(parts_.size() / 2);
  for (std::size_t k = 0; k < totals.size(); ++k) {
    totals[k] = std::isinf(parts_[k]) ? parts_[k] : parts_[k] + parts_[totals.size() + k];
  }
  return totals;
}

}  // namespace penstock::resources
