#pragma once

#include <cstdint>
#include <unordered_set>
#include <vector>

#include "primal/search/descent.hpp"
#include "primal/search/pushes.hpp"

namespace penstock::primal {

/// Iterated local search on a dispatch's commitment. It pushes a unit or two, lets the others
/// answer in the market, and keeps the outcome if the dispatch then costs less, or only a little
/// more.
class LocalSearch {
 public:
  /// `centre` are the best multipliers. `hourly_gap`, the cost above the bound for each hour, sets
  /// the scale of what is worth trying.
  LocalSearch(Dispatch& dispatch, const Prices& centre, double hourly_gap, std::uint64_t seed);

  /// Ends at the best commitment that it met.
  void explore(Hours window, std::int64_t allotted_work);
  std::int64_t work() const { return descent_.work() + dispatch_.work() - work_before_; }

 private:
  void settle();
  bool play_out(const Pushes& pushes);
  void kick();

  Dispatch& dispatch_;
  Descent descent_;
  resources::Random random_;
  double hourly_gap_;
  double least_gain_;
  double water_stiffness_ = 0;
  std::int64_t work_before_;
  Hours window_;
  Candidates candidates_;
  std::unordered_set<std::uint64_t> tried_;
  double best_cost_ = 0;
  Commitment best_;
};

}  // namespace penstock::primal
