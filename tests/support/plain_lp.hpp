#pragma once

#include <utility>
#include <vector>

namespace penstock::test {

/// An LP that Clp solves from nothing: the tests' independent answer. Bounds may be infinite.
class PlainLp {
 public:
  using Terms = std::vector<std::pair<int, double>>;  ///< columns with their coefficients

  int add_column(double lower, double upper, double cost);
  void add_row(double lower, double upper, const Terms& terms);
  /// Infinite if no point is feasible.
  double minimum() const;

 private:
  std::vector<double> lower_, upper_, cost_, row_lower_, row_upper_;
  std::vector<std::vector<std::pair<int, double>>> entries_;  ///< by column
};

/// Whether two values, which may be infinite, agree as far as LP solvers do.
bool nearly(double a, double b);
bool at_most(double a, double b);

}  // namespace penstock::test
