#pragma once

#include <vector>

#include "primal/search/search_space.hpp"

namespace penstock::primal {

/// Changes one unit at a time for as long as that gains. The market proposes; the dispatch judges.
class Descent {
 public:
  explicit Descent(SearchSpace& space) : space_(space) {}

  /// Ends with no single change in the window that the market expects to gain, unless `attempts`
  /// visits to the dispatch were too few. The market may be out of date unless it `stays_open`.
  void descend(Hours window, double water_stiffness, int attempts, bool stays_open);
  /// Lets the units answer the market, best gain first, each within its push if it has one.
  /// Returns the units that expected to gain, or none if nothing changed.
  std::vector<int> let_answer(std::span<const int> units, const Pushes& pushes = {});

 private:
  std::vector<int> answer_best_first(std::span<const int> units, const std::vector<double>& gains,
                                     const Pushes& pushes);
  bool try_one_by_one(std::span<const Change> changes);

  SearchSpace& space_;
  double least_gain_ = 0;
};

}  // namespace penstock::primal
