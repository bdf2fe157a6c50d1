#pragma once

#include <vector>

#include "lp/program.hpp"

namespace penstock::lp {

/// A dense step of a multifrontal factorisation: it eliminates its first rows, the pivots, and
/// hands what that does to its other rows on to its parent.
struct Front {
  int pivots = 0;
  int parent = -1;
  std::vector<int> rows;
  std::vector<int> places_in_parent;  ///< of the rows after the pivots; ascending
  std::vector<int> children;
  std::vector<int> columns;  ///< of the matrix: those whose first row to be eliminated is here

  int size() const { return static_cast<int>(rows.size()); }
  /// About the nanoseconds that it takes.
  double work() const;
};

/// Plans the Cholesky factorisation of A × diagonal × A'. Children come before their parent, and
/// each subtree is contiguous. The last front has just the `last_rows`, in their order, however
/// few.
std::vector<Front> plan_fronts(const Columns& matrix, int rows, std::span<const int> last_rows);

inline constexpr int every_rank = -1;
/// By front: the rank that it belongs to. Ranks own whole subtrees, and all repeat what lies above.
std::vector<int> deal_fronts(const std::vector<Front>& fronts, int ranks);

}  // namespace penstock::lp
