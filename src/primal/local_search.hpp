#pragma once

#include <cstdint>
#include <unordered_set>
#include <vector>

#include "primal/market.hpp"
#include "subproblems/random.hpp"

namespace penstock::primal {

/// Improves a dispatch's commitment. The market proposes changes; the dispatch LP judges them.
class LocalSearch {
 public:
  /// `centre` are the best multipliers. Units whose every change loses more than `worthwhile_loss`
  /// at those prices are left alone while there is no imbalance.
  LocalSearch(Dispatch& dispatch, const Prices& centre, double worthwhile_loss, std::uint64_t seed);

  /// Changes one unit at a time for as long as that gains.
  void descend(Hours window);
  /// Iterated local search: pushes one unit, lets the others answer, and keeps the outcome if it
  /// costs less, or a little more. Ends at the best commitment that it met.
  void explore(Hours window, std::int64_t allotted_work, double temperature);
  std::int64_t work() const { return market_.work() + dispatch_.work() - work_before_; }

 private:
  void open();
  void settle();
  double let_units_answer(std::span<const int> units, int pushed);
  Market::Push choose_push(int unit);
  void kick(double temperature);
  bool try_changes(std::span<const Change> changes, double allowed_rise);

  Dispatch& dispatch_;
  Market market_;
  subproblems::Random random_;
  double worthwhile_loss_;
  double least_gain_;
  double water_stiffness_ = 0;
  std::int64_t work_before_;
  Hours window_;
  std::vector<int> candidates_;
  std::vector<int> switching_;  ///< the candidates that start or stop in the window
  std::vector<std::uint8_t> proposal_;
  std::unordered_set<std::uint64_t> refuted_;
  double imbalance_mw_ = 0;
  double best_cost_ = 0;
  std::vector<Change> way_back_;  ///< undoes what was kept since the best cost
};

}  // namespace penstock::primal
