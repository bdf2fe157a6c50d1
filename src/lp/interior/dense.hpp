#pragma once

// Dense kernels of the Cholesky factorisation. They stand in for a BLAS, whose digits would depend
// on the machine and on its threads: here every sum is taken in one order.

#include <cstddef>
#include <functional>

namespace penstock::lp {

/// Calls its second argument for each item below its first, in any order and on any threads.
using ForEach = std::function<void(int, const std::function<void(int)>&)>;
void one_by_one(int items, const std::function<void(int)>& work);

/// Part of a matrix that is stored column by column.
struct Block {
  double* data = nullptr;
  int rows = 0;
  int columns = 0;
  std::ptrdiff_t stride = 0;

  double* column(int index) const { return data + index * stride; }
  Block part(int row, int first_column, int column_count) const {
    return {column(first_column) + row, rows - row, column_count, stride};
  }
};

/// target -= factor × factor', on and below the diagonal; a little above it is spoilt. The two
/// have the same rows.
void subtract_outer_product(Block target, Block factor, const ForEach& for_each);

/// Factorises the leading square of the panel and divides the rest by it. The diagonal is left
/// inverted. A pivot that is not above its `least_pivots` belongs to a dependent row, and its
/// column becomes zero.
void factorise_panel(Block panel, const double* least_pivots, const ForEach& for_each);

/// Solve with a factorised panel and with its transpose; `vector` has one number for each row.
void substitute_forwards(Block panel, double* vector);
void substitute_backwards(Block panel, double* vector);

}  // namespace penstock::lp
