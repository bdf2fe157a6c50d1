#pragma once

#include <cstdint>
#include <span>
#include <vector>

#include "lp/sparse_vector.hpp"

namespace penstock::lp {

/// The inverse of a simplex basis: an LU factorisation of the part that is not slack, followed by
/// product-form updates, which can be taken back. Each basic variable is filed under one row, its
/// position; a row's own slack is a unit column. Solves cost only the non-zeros that they reach.
class BasisFactor {
 public:
  void add_row() { order_.push_back(-1); }

  /// Factorises `columns` on `rows`, the rows whose slack is not basic. Returns the position of
  /// each column, or -1 for those that make the basis singular; then factorise again without them.
  std::vector<int> factorise(std::span<const int> rows,
                             std::span<const std::span<const Entry>> columns);
  /// From a right-hand side by row to a solution by position.
  void solve(SparseVector& vector);
  /// From a right-hand side by position to a solution by row.
  void solve_transposed(SparseVector& vector);

  /// Puts the column whose `solve` gave `solved` in place of the one at `position`.
  void replace(int position, const SparseVector& solved);
  int replacements() const { return static_cast<int>(updates_.size()); }
  void keep_replacements(int count);
  /// Says that a basic column has changed, so that no solve is right until the next factorisation.
  void invalidate() { invalid_ = true; }
  /// True if invalid, or once the updates have cost more than a new factorisation would.
  bool is_stale() const;
  std::int64_t entries() const { return std::ssize(upper_.entries) + std::ssize(lower_.entries); }

 private:
  /// A triangular factor: for each step, what its value subtracts from other rows.
  struct Triangle {
    std::vector<int> start;
    std::vector<Entry> entries;
  };
  struct Link {
    int from_step = 0;
    int to_step = 0;
    double value = 0;
  };
  struct Update {
    int position = 0;
    double inverse_pivot = 0;
    std::size_t begin = 0;
    std::size_t end = 0;
  };

  void fill(Triangle& triangle, std::span<const Link> links, bool transposed) const;
  template <bool Ascending, bool Scaled>
  void sweep(const Triangle& triangle, SparseVector& vector);

  std::vector<int> order_;  ///< each row's step, or -1 where the factors leave it alone
  std::vector<int> row_at_;
  std::vector<double> inverse_pivot_;
  Triangle lower_, lower_transposed_, upper_, upper_transposed_;
  std::vector<std::uint64_t> waiting_;  ///< a bit for each step that a sweep has yet to visit
  std::vector<Update> updates_;
  std::vector<Entry> update_entries_;
  std::size_t update_work_ = 0;
  bool invalid_ = false;
};

}  // namespace penstock::lp
