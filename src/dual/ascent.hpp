#pragma once

#include <vector>

#include "dual/banded_metric.hpp"
#include "dual/level_metric.hpp"
#include "dual/rounds.hpp"

namespace penstock::dual {

/// A subgradient method with a variable metric. Steps are short in the directions in which the
/// subgradient keeps jumping and long in the others, so that every kink of the dual function costs
/// about the same number of dollars: the temperature. It falls whenever the dual value stops
/// rising.
class Ascent {
 public:
  /// Temperatures are shares of an hour's cost. The pool must outlive it.
  Ascent(const couplings::Pool& pool, const Multipliers& start, double temperature);

  /// Where the next round is to be solved.
  const Multipliers& multipliers() const { return point_; }
  /// A running mean of the latest multipliers, which is usually better than any of them.
  const Multipliers& mean() const { return mean_; }
  /// The dual value falls short of its best by a few times this share.
  double temperature() const { return temperature_ / hourly_cost_; }
  /// Of all steps so far, in about nanoseconds.
  double work() const { return metric_.work() + work_; }

  /// Takes the round at `multipliers()`. `heat`, if given, scales the temperature of each hour.
  void step(const Round& round, std::span<const double> heat = {});
  /// Goes on from elsewhere with the metric learnt so far, and cools `patience` times more slowly.
  void restart(const Multipliers& start, double temperature, double patience);

  /// Only rows that are awake have their multipliers moved. Those that a pool begins with always
  /// are; others are from when they are woken or given a multiplier.
  bool is_awake(int row) const { return row < std::ssize(idle_rounds_) && idle_rounds_[row] >= 0; }
  /// Wakes these rows, and lets those sleep that have long had neither a price nor a breach.
  void wake(std::span<const int> rows);

 private:
  /// Of a line, a product or the like: neither balance, spinning reserve nor a cut.
  bool is_other(int row) const;
  void arrange();
  void cool(double value);
  std::vector<double> slopes(const Round& round) const;
  std::vector<double> observe_jumps(const Round& round, const std::vector<double>& gradient);
  double stop_at_kinks(int row, double to, double gradient) const;
  void keep_within_breach_prices();

  const couplings::Pool& pool_;
  const resources::System& system_;
  std::vector<const resources::Offer*> aligned_offers_;
  BandedMetric metric_;
  LevelMetric levels_;
  Multipliers point_;
  Multipliers mean_;
  Multipliers drift_;             ///< a running mean of the steps
  std::vector<int> idle_rounds_;  ///< by row; negative while it sleeps
  std::vector<int> awake_;
  std::vector<std::vector<int>> sharing_;  ///< the awake rows that pay for one priced breach
  resources::SiteTable previous_;
  std::vector<double> values_;
  double first_hourly_cost_ = 0;
  double hourly_cost_ = 0;
  double temperature_ = 0;
  double patience_ = 1;
  double work_ = 0;
};

}  // namespace penstock::dual
