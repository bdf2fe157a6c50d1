#pragma once

#include <cstdint>
#include <unordered_set>
#include <vector>

#include "primal/search/descent.hpp"
#include "primal/search/pushes.hpp"

namespace penstock::primal {

/// Iterated local search (Lourenço, Martin and Stützle, 2003). It pushes a unit or two, lets the
/// others answer in the market, and keeps the outcome if the dispatch then costs less, or only a
/// little more.
class LocalSearch {
 public:
  /// `hourly_gap`, the cost above the bound for each hour, sets the scale of what is worth trying.
  LocalSearch(SearchSpace& space, double hourly_gap, std::uint64_t seed);

  /// Ends at the best commitment that it met, at once if that costs `enough` or less.
  void explore(Hours window, double allotted_work, double enough = -unlimited);

 private:
  void descend();
  bool make_pushes(const Pushes& pushes);
  void kick();

  SearchSpace& space_;
  const System& system_;
  Descent descent_;
  resources::Random random_;
  double hourly_gap_;
  double least_gain_;
  double water_stiffness_ = 0;
  Hours window_;
  Candidates candidates_;
  std::unordered_set<std::uint64_t> tried_;
  double best_cost_ = 0;
};

}  // namespace penstock::primal
