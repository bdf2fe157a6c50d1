#include "lp/interior/normal_equations.hpp"

#include <algorithm>
#include <cmath>
#include <numeric>

namespace penstock::lp {
namespace {

std::vector<int> first_rows(int count) {
  std::vector<int> rows(count);
  std::iota(rows.begin(), rows.end(), 0);
  return rows;
}

}  // namespace

NormalEquations::NormalEquations(const Columns& matrix, int rows, int shared_rows, int groups,
                                 Team team)
    : own_columns_(matrix.size()),
      own_rows_(rows),
      shared_rows_(shared_rows),
      cholesky_(matrix, rows, first_rows(shared_rows), std::move(team)),
      totals_(groups),
      means_(static_cast<std::size_t>(groups) * shared_rows) {}

// Welford's update: each proposal after a group's first adds one outer product.
void NormalEquations::factorise(const Columns& matrix, std::span<const double> diagonal) {
  std::ranges::fill(totals_, 0);
  std::ranges::fill(means_, 0);
  spreads_.clear();
  std::vector<double> distance(shared_rows_);
  int spread_count = 0;
  for (int column = own_columns_; column < matrix.size(); ++column) {
    const std::span<const Entry> entries = matrix[column];
    const std::size_t group = entries.back().index - own_rows_;
    const std::span mean = std::span(means_).subspan(group * shared_rows_, shared_rows_);
    std::ranges::transform(mean, distance.begin(), std::negate());
    for (const auto& [row, value] : entries.first(entries.size() - 1)) {
      distance[row] += value;
    }
    const double before = totals_[group];
    const double share = diagonal[column] / (totals_[group] += diagonal[column]);
    for (int row = 0; row < shared_rows_; ++row) {
      mean[row] += share * distance[row];
    }
    if (before > 0) {
      ++spread_count;
      const double scale = std::sqrt(share * before);
      for (const double value : distance) {
        spreads_.push_back(scale * value);
      }
    }
  }
  cholesky_.factorise(diagonal, {spreads_.data(), shared_rows_, spread_count, shared_rows_});
}

void NormalEquations::solve(std::span<double> vector) {
  const std::span by_group = vector.subspan(own_rows_);
  for (std::size_t group = 0; group < totals_.size(); ++group) {
    for (int row = 0; row < shared_rows_; ++row) {
      vector[row] -= means_[group * shared_rows_ + row] * by_group[group];
    }
  }
  cholesky_.solve(vector.first(own_rows_));
  for (std::size_t group = 0; group < totals_.size(); ++group) {
    by_group[group] = by_group[group] / totals_[group] -
                      std::inner_product(vector.begin(), vector.begin() + shared_rows_,
                                         means_.data() + group * shared_rows_, 0.0);
  }
}

double NormalEquations::work() const {
  constexpr double work_of_spread = 0.08;  // for each pair of shared rows
  return cholesky_.work() + work_of_spread * static_cast<double>(spreads_.size()) * shared_rows_;
}

}  // namespace penstock::lp
