#pragma once

#include <functional>
#include <vector>

#include "lp/interior/dense.hpp"

namespace penstock::lp {

/// The threads and ranks that work on one LP. Every rank makes the same calls with the same data.
struct Team {
  ForEach for_each = one_by_one;
  int rank = 0;
  int size = 1;
  /// Collective: every rank's numbers, in rank order. A rank that is alone needs none.
  std::function<std::vector<std::vector<double>>(const std::vector<double>&)> share{};
};

}  // namespace penstock::lp
