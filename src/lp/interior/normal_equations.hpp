#pragma once

#include <span>
#include <vector>

#include "lp/interior/cholesky.hpp"

namespace penstock::lp {

/// Solves A × diagonal × A' × y = r, where A may gain proposals: columns with entries in its first,
/// shared rows, and a last entry of 1 in the row of their group. The groups' rows follow A's own.
/// They are eliminated by hand, which leaves the spread of each group's proposals about their mean.
class NormalEquations {
 public:
  /// The matrix has no proposals yet.
  NormalEquations(const Columns& matrix, int rows, int shared_rows, int groups, Team team);

  void factorise(const Columns& matrix, std::span<const double> diagonal);
  void solve(std::span<double> vector);
  double work() const;

 private:
  int own_columns_;
  int own_rows_;
  int shared_rows_;
  Cholesky cholesky_;
  std::vector<double> totals_;   ///< by group: the sum of its diagonal
  std::vector<double> means_;    ///< [group][shared row]
  std::vector<double> spreads_;  ///< [column][shared row]
};

}  // namespace penstock::lp
