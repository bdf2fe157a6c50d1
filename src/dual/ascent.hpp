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
  /// Temperatures are shares of an hour's cost. The start has prices for cuts, or never will.
  Ascent(const resources::System& system, const Multipliers& start, double temperature);

  /// Where the next round is to be solved.
  Multipliers multipliers() const { return unpacked(point_); }
  /// A running mean of the latest multipliers, which is usually better than any of them.
  Multipliers mean() const { return unpacked(mean_); }
  /// The dual value falls short of its best by a few times this share.
  double temperature() const { return temperature_ / hourly_cost_; }

  /// Takes the round at `multipliers()`.
  void step(const Round& round);
  /// Goes on from elsewhere with the metric learnt so far, and cools `patience` times more slowly.
  void restart(const Multipliers& start, double temperature, double patience);

 private:
  /// Each hour has its energy price, its reserve price and its cuts' prices side by side.
  std::vector<double> packed(const std::vector<double>& energy, const std::vector<double>& reserve,
                             const std::vector<double>& cuts) const;
  Multipliers unpacked(const std::vector<double>& entries) const;
  void cool(double value);
  double stop_at_kinks(int entry, double to, double gradient) const;

  const resources::System& system_;
  int stride_;
  BandedMetric metric_;
  LevelMetric levels_;
  std::vector<double> point_;
  std::vector<double> mean_;
  std::vector<double> previous_;
  std::vector<double> values_;
  double mean_demand_mw_ = 0;
  double first_hourly_cost_ = 0;
  double hourly_cost_ = 0;
  double temperature_ = 0;
  double patience_ = 1;
};

}  // namespace penstock::dual
