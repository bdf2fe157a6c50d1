#pragma once

#include "dual/ascent.hpp"

namespace penstock::dual {

/// Brings into an ascent the rows that its rounds break. It looks at a running mean of what they
/// give, since any one round swings far from the optimum and breaks rows that never matter.
class RowFinder {
 public:
  /// The pool must outlive it.
  RowFinder(couplings::Pool& pool, int threads) : pool_(pool), threads_(threads) {}

  /// Takes a round, and now and then adds rows to the pool and wakes them in the ascent.
  void follow(const Round& round, Ascent& ascent);
  /// In about nanoseconds.
  double work() const { return work_; }

 private:
  couplings::Pool& pool_;
  int threads_;
  resources::SiteTable mean_;
  int rounds_ = 0;
  int next_search_ = 0;
  int interval_ = 0;
  double work_ = 0;
};

}  // namespace penstock::dual
