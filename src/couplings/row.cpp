#include "couplings/row.hpp"

#include "parallel/vectorise.hpp"

namespace penstock::couplings {
namespace {

/// In eight running sums whatever the width of the vectors, so that the digits are always the same.
PENSTOCK_WIDEST_VECTORS
double long_dot(const double* weights, const double* values, std::size_t count) {
  constexpr std::size_t lanes = 8;
  std::array<double, lanes> sums{};
  std::size_t k = 0;
  for (; k + lanes <= count; k += lanes) {
#pragma omp simd
    for (std::size_t lane = 0; lane < lanes; ++lane) {
      sums[lane] += weights[k + lane] * values[k + lane];
    }
  }
  double sum = 0;
  for (; k < count; ++k) {
    sum += weights[k] * values[k];
  }
  for (const double part : sums) {
    sum += part;
  }
  return sum;
}

PENSTOCK_WIDEST_VECTORS
void add_multiple(const double* weights, double factor, std::size_t count, double* values) {
#pragma omp simd
  for (std::size_t k = 0; k < count; ++k) {
    values[k] += factor * weights[k];
  }
}

}  // namespace

double Row::activity(const SiteTable& given) const {
  double sum = 0;
  for (const auto& [channel, weights] : form->parts) {
    for (int step = begin(); step < end; ++step) {
      const double* values = given.at(channel, step).data();
      sum += weights.size() == 1 ? weights[0] * values[0]
                                 : long_dot(weights.data(), values, weights.size());
    }
  }
  return sum;
}

void Row::pay(double multiplier, SiteTable& prices) const {
  for (const auto& [channel, weights] : form->parts) {
    for (int step = begin(); step < end; ++step) {
      add_multiple(weights.data(), multiplier, weights.size(), prices.at(channel, step).data());
    }
  }
}

}  // namespace penstock::couplings
