#include "audit/flows/angles.hpp"

#include <Eigen/SparseCholesky>
#include <Eigen/SparseLU>
#include <numeric>
#include <optional>

namespace penstock::model::flows {
namespace {

using Matrix = Eigen::SparseMatrix<double>;

/// With positive susceptances no entry of L exceeds 1. Negative ones can make a pivot small; past
/// this size three digits are lost, and the slower factorisation with pivoting takes over.
constexpr double largest_safe_entry = 1e3;

/// A reference bus has the row of the identity.
Matrix susceptance_matrix(const std::vector<bool>& is_reference,
                          const std::vector<Branch>& branches) {
  const int buses = static_cast<int>(is_reference.size());
  std::vector<Eigen::Triplet<double>> entries;
  for (int bus = 0; bus < buses; ++bus) {
    entries.emplace_back(bus, bus, is_reference[bus] ? 1.0 : 0.0);
  }
  for (const auto& [from, to, susceptance] : branches) {
    for (const int row : {from, to}) {
      for (const int column : {from, to}) {
        if (!is_reference[row] && !is_reference[column]) {
          entries.emplace_back(row, column, row == column ? susceptance : -susceptance);
        }
      }
    }
  }
  Matrix matrix(buses, buses);
  matrix.setFromTriplets(entries.begin(), entries.end());
  return matrix;
}

inline void subtract(Lanes& from, double factor, const Lanes& values) {
#pragma GCC unroll 8
  for (int lane = 0; lane < lanes; ++lane) {
    from[lane] -= factor * values[lane];
  }
}

}  // namespace

struct Angles::Factors {
  Matrix lower;  // of L D L', below the diagonal
  Eigen::VectorXd inverse_diagonal;
  std::optional<Eigen::SparseLU<Matrix>> pivoted;

  /// Eigen takes right-hand sides one by one; this passes over L once for all of them.
  void substitute(std::vector<Lanes>& values) const {
    const int size = static_cast<int>(values.size());
    const int* starts = lower.outerIndexPtr();
    const int* rows = lower.innerIndexPtr();
    const double* entries = lower.valuePtr();
    for (int column = 0; column < size; ++column) {
      const Lanes known = values[column];
      if (known == Lanes{}) {
        continue;
      }
      for (int k = starts[column]; k < starts[column + 1]; ++k) {
        subtract(values[rows[k]], entries[k], known);
      }
      for (double& value : values[column]) {
        value *= inverse_diagonal[column];
      }
    }
    for (int column = size - 1; column >= 0; --column) {
      Lanes sum = values[column];
      for (int k = starts[column]; k < starts[column + 1]; ++k) {
        subtract(sum, entries[k], values[rows[k]]);
      }
      values[column] = sum;
    }
  }

  void substitute_pivoted(std::vector<Lanes>& values) const {
    Eigen::VectorXd given(values.size());
    for (int lane = 0; lane < lanes; ++lane) {
      for (int row = 0; row < given.size(); ++row) {
        given[row] = values[row][lane];
      }
      const Eigen::VectorXd found = pivoted->solve(given);
      for (int row = 0; row < given.size(); ++row) {
        values[row][lane] = found[row];
      }
    }
  }
};

Angles::Angles(const std::vector<int>& island_of_bus, const std::vector<Branch>& branches)
    : factors_(std::make_unique<Factors>()), place_(island_of_bus.size()) {
  std::vector<bool> is_reference(place_.size(), false);
  for (std::size_t bus = 0; bus < place_.size(); ++bus) {
    if (island_of_bus[bus] == std::ssize(references_)) {
      is_reference[bus] = true;
      references_.push_back(static_cast<int>(bus));
    }
  }
  const Matrix matrix = susceptance_matrix(is_reference, branches);
  const Eigen::SimplicialLDLT<Matrix> symmetric(matrix);
  if (symmetric.info() == Eigen::Success &&
      (symmetric.matrixL().nestedExpression().coeffs().abs() <= largest_safe_entry).all()) {
    factors_->lower = symmetric.matrixL().nestedExpression();
    factors_->inverse_diagonal = symmetric.vectorD().cwiseInverse();
    std::copy_n(symmetric.permutationP().indices().data(), place_.size(), place_.begin());
  } else {
    factors_->pivoted.emplace(matrix);
    std::iota(place_.begin(), place_.end(), 0);
  }
  for (int& reference : references_) {
    reference = place_[reference];
  }
}

Angles::~Angles() = default;

bool Angles::is_singular() const {
  return factors_->pivoted && factors_->pivoted->info() != Eigen::Success;
}

void Angles::solve(std::vector<Lanes>& values) const {
  for (const int reference : references_) {
    values[reference] = {};
  }
  if (factors_->pivoted) {
    factors_->substitute_pivoted(values);
  } else {
    factors_->substitute(values);
  }
}

}  // namespace penstock::model::flows
