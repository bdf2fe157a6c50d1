#pragma once

#include "dual/rounds.hpp"

namespace penstock::paper {

/// The multiplier update of the paper's 3.4, with the step (estimate - value) / |subgradient|^2.
/// The estimate of the best dual value lies a margin above the best value so far; the margin grows
/// while the value rises, and shrinks when it does not.
class Subgradient {
 public:
  Subgradient(const resources::System& system, Prices start);

  const Prices& prices() const { return prices_; }
  /// Takes the dual value and what is unmet, after offers, at `prices()`.
  void step(double value, dual::Unmet unmet);
  /// The dual value cannot be improved further by an amount that matters.
  bool has_converged() const;

 private:
  void adapt_margin(double value);
  double stop_at_offers(int hour, bool is_reserve, double from, double to) const;

  const resources::System& system_;
  Prices prices_;
  double best_value_ = -unlimited;
  double least_scale_ = 0;  ///< $; stands in for the dual value where that is near zero
  double margin_ = 0;       ///< as a share of the dual value
  int failures_ = 0;
};

}  // namespace penstock::paper
