#pragma once

#include <vector>

#include "dual/banded_metric.hpp"
#include "dual/rounds.hpp"

namespace penstock::dual {

/// A subgradient method with a variable metric. Steps are short in the directions in which the
/// subgradient keeps jumping and long in the others, so that every kink of the dual function costs
/// about the same number of dollars: the temperature. It falls whenever the dual value stops
/// rising.
class Ascent {
 public:
  /// `warm` says that the prices are already near their best.
  Ascent(const subproblems::System& system, Prices start, bool warm);

  /// Where the next round is to be solved.
  const Prices& prices() const { return prices_; }
  /// A running mean of the latest prices, which is usually better than any of them.
  const Prices& mean_prices() const { return mean_; }
  /// As a share of an hour's cost. The dual value falls short of its best by a few times this.
  double temperature() const { return temperature_ / hourly_cost_; }

  /// Takes the round at `prices()`.
  void step(const Round& round);
  /// Goes back to a higher temperature, and from then on cools `patience` times more slowly.
  void reheat(double temperature, double patience);

 private:
  void cool(double value);
  double stop_at_kinks(int hour, bool is_reserve, double from, double to, double gradient) const;

  const subproblems::System& system_;
  Prices prices_;
  Prices mean_;
  BandedMetric metric_;
  std::vector<double> previous_;
  std::vector<double> values_;
  double mean_demand_mw_ = 0;
  double first_hourly_cost_ = 0;
  double hourly_cost_ = 0;
  double temperature_ = 0;
  double patience_ = 1;
};

}  // namespace penstock::dual
