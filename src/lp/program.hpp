#pragma once

#include <span>
#include <vector>

#include "lp/sparse_vector.hpp"

namespace penstock::lp {

/// A sparse matrix, column by column.
class Columns {
 public:
  int size() const { return static_cast<int>(starts_.size()) - 1; }
  std::size_t entry_count() const { return entries_.size(); }
  std::span<const Entry> operator[](int column) const {
    return {entries_.data() + starts_[column], entries_.data() + starts_[column + 1]};
  }
  void add(std::span<const Entry> column) {
    entries_.insert(entries_.end(), column.begin(), column.end());
    starts_.push_back(entries_.size());
  }

 private:
  std::vector<std::size_t> starts_ = {0};
  std::vector<Entry> entries_;
};

inline double dot(std::span<const Entry> column, std::span<const double> by_row) {
  double sum = 0;
  for (const auto& [row, value] : column) {
    sum += value * by_row[row];
  }
  return sum;
}

struct Interval {
  double lower = 0;
  double upper = 0;
};

/// A linear program as plain data, to be minimised. Every bound is finite.
struct Program {
  std::vector<Interval> rows;
  Columns columns;
  std::vector<Interval> bounds;  ///< by column
  std::vector<double> costs;
  double constant = 0;

  int add_column(std::span<const Entry> entries, Interval range, double cost) {
    columns.add(entries);
    bounds.push_back(range);
    costs.push_back(cost);
    return columns.size() - 1;
  }
};

/// The least of the Lagrangian at any duals, less an allowance for rounding: never above the
/// optimum, however badly the program is scaled or was solved.
double proven_bound(const Program& program, std::span<const double> duals);
/// The same with other bounds on the columns.
double proven_bound(const Program& program, std::span<const double> duals,
                    std::span<const Interval> bounds);

}  // namespace penstock::lp
