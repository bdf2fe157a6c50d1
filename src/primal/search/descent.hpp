#pragma once

#include <vector>

#include "parallel/crew.hpp"
#include "primal/estimate/responder.hpp"

namespace penstock::primal {

/// Less imbalance than this, over all hours, is none.
inline constexpr double balanced_mw = 1e-6;

/// Keeps the changes if they bring the dispatch's cost to `cutoff` or less, and leave a balanced
/// dispatch balanced.
bool try_changes(Dispatch& dispatch, std::span<const Change> changes, double cutoff);

/// A gain smaller than this is not worth a change.
double least_gain(const Dispatch& dispatch);

/// Changes one unit at a time for as long as that gains. The market proposes; the dispatch judges.
class Descent {
 public:
  /// With a crew, every rank must make the same calls on an equal dispatch, and shares the work.
  Descent(Dispatch& dispatch, const Prices& centre, parallel::Crew* crew = nullptr);

  /// Leaves the market open on the window, with no single change that it expects to gain, unless
  /// `attempts` visits to the dispatch were too few. With a crew, the market is not for further
  /// use.
  void settle(Hours window, double water_stiffness, int attempts);
  /// Lets the units answer the market, best gain first, each within its push if it has one.
  /// Returns the units that expected to gain.
  std::vector<int> let_answer(std::span<const int> units,
                              std::span<const std::pair<int, Push>> pushes = {});

  Market& market() { return market_; }
  Responder& responder() { return responders_.front(); }
  /// Of the market and the first responder; comparable between layouts only without a crew.
  std::int64_t work() const { return market_.work() + responders_.front().work(); }

 private:
  struct Gain {
    double amount = 0;
    int unit = 0;
  };

  std::vector<Gain> screen_all();
  std::vector<int> apply_best_first(std::vector<Gain> gains,
                                    std::span<const std::pair<int, Push>> pushes);
  bool try_one_by_one(std::span<const Change> changes);

  Dispatch& dispatch_;
  parallel::Crew* crew_;
  Market market_;
  std::vector<Responder> responders_;
  double least_gain_ = 0;
};

}  // namespace penstock::primal
