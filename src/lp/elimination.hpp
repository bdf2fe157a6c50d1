#pragma once

#include <span>
#include <vector>

#include "lp/sparse_vector.hpp"

namespace penstock::lp {

/// Sparse Gaussian elimination of a square matrix: singletons first, then Markowitz's rule.
/// An object keeps its storage from one matrix to the next.
class Elimination {
 public:
  struct Pivot {
    int row = 0;
    int column = 0;
    double value = 0;
  };
  /// An entry of a factor: `step` is the pivot that made it, `index` its row (L) or column (U).
  struct Term {
    int step = 0;
    int index = 0;
    double value = 0;
  };

  void reset(int size);
  void add(int row, int column, double value);
  /// Leaves fewer pivots than the size if the matrix is singular.
  void run();

  std::span<const Pivot> pivots() const { return pivots_; }
  std::span<const Term> lower() const { return lower_; }
  std::span<const Term> upper() const { return upper_; }

 private:
  bool choose_singleton(Pivot& pivot);
  bool choose_markowitz(Pivot& pivot);
  void eliminate(const Pivot& pivot);
  void subtract_multiple(int column, double factor, std::span<const Term> multipliers);

  int size_ = 0;
  std::vector<std::vector<Entry>> columns_;
  std::vector<std::vector<int>> rows_;
  std::vector<int> place_of_row_;  ///< in the column that is being changed
  std::vector<int> single_columns_;
  std::vector<int> single_rows_;
  std::vector<int> open_columns_;
  std::size_t cursor_ = 0;
  std::vector<Pivot> pivots_;
  std::vector<Term> lower_;
  std::vector<Term> upper_;
};

}  // namespace penstock::lp
