#include "support/plain_lp.hpp"

#include <ClpSimplex.hpp>
#include <cmath>
#include <limits>
#include <stdexcept>

namespace penstock::test {

int PlainLp::add_column(double lower, double upper, double cost) {
  lower_.push_back(lower);
  upper_.push_back(upper);
  cost_.push_back(cost);
  entries_.emplace_back();
  return static_cast<int>(cost_.size()) - 1;
}

void PlainLp::add_row(double lower, double upper, const Terms& terms) {
  for (const auto& [column, coefficient] : terms) {
    entries_[column].emplace_back(row_lower_.size(), coefficient);
  }
  row_lower_.push_back(lower);
  row_upper_.push_back(upper);
}

double PlainLp::minimum() const {
  constexpr double infeasible = std::numeric_limits<double>::infinity();
  std::vector<CoinBigIndex> starts = {0};
  std::vector<int> rows;
  std::vector<double> values;
  for (std::size_t column = 0; column < cost_.size(); ++column) {
    if (lower_[column] > upper_[column] + 1e-9) {
      return infeasible;
    }
    for (const auto& [row, value] : entries_[column]) {
      rows.push_back(row);
      values.push_back(value);
    }
    starts.push_back(static_cast<CoinBigIndex>(rows.size()));
  }
  ClpSimplex clp;
  clp.setLogLevel(0);
  clp.scaling(0);
  clp.loadProblem(static_cast<int>(cost_.size()), static_cast<int>(row_lower_.size()),
                  starts.data(), rows.data(), values.data(), lower_.data(), upper_.data(),
                  cost_.data(), row_lower_.data(), row_upper_.data());
  clp.primal();
  if (!clp.isProvenOptimal()) {
    clp.dual();
  }
  if (!clp.isProvenOptimal() && !clp.isProvenPrimalInfeasible()) {
    throw std::runtime_error("Clp gave no answer");
  }
  return clp.isProvenOptimal() ? clp.objectiveValue() : infeasible;
}

bool at_most(double a, double b) { return a <= b || a - b <= 1e-6 * std::abs(b) + 5e-3; }

bool nearly(double a, double b) { return at_most(a, b) && at_most(b, a); }

}  // namespace penstock::test
