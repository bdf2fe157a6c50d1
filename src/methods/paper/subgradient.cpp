#include "methods/paper/subgradient.hpp"

#include <cmath>

namespace penstock::paper {
namespace {

constexpr double first_margin = 0.02;
constexpr double last_margin = 2e-5;
constexpr double margin_growth = 1.1;
constexpr double margin_decay = 0.6;
constexpr int failures_allowed = 8;

}  // namespace

Subgradient::Subgradient(const resources::System& system, Prices start)
    : system_(system), prices_(std::move(start)), margin_(first_margin) {
  for (int hour = 0; hour < system.hours; ++hour) {
    prices_.reserve[hour] = std::max(0.0, prices_.reserve[hour]);
    least_scale_ +=
        0.01 * system.price_scale * std::max(1.0, std::abs(system.problem.demand_mw[hour]));
  }
}

bool Subgradient::has_converged() const { return margin_ < last_margin; }

void Subgradient::adapt_margin(double value) {
  if (value > best_value_) {
    best_value_ = value;
    margin_ = std::min(1.0, margin_ * (failures_ == 0 ? margin_growth : 1));
    failures_ = 0;
  } else if (++failures_ % failures_allowed == 0 && !has_converged()) {
    margin_ *= margin_decay;
  }
}

/// A multiplier that would pass the price of a renewable, a tie or a soft constraint stops there,
/// where that offer can meet any part of the imbalance.
double Subgradient::stop_at_offers(int hour, bool is_reserve, double from, double to) const {
  for (const resources::Offer& offer : system_.offers) {
    const double price = offer.price[hour];
    if (offer.is_reserve() == is_reserve && offer.low_mw[hour] < offer.high_mw[hour] &&
        std::min(from, to) < price && price < std::max(from, to)) {
      to = price;
    }
  }
  return to;
}

void Subgradient::step(double value, dual::Unmet unmet) {
  adapt_margin(value);
  double squares = 0;
  for (int hour = 0; hour < system_.hours; ++hour) {
    double& reserve = unmet.reserve_mw[hour];
    reserve = prices_.reserve[hour] == 0 ? std::max(0.0, reserve) : reserve;
    squares += unmet.demand_mw[hour] * unmet.demand_mw[hour] + reserve * reserve;
  }
  if (squares < 1e-12) {
    margin_ = 0;
    return;
  }
  const double estimate = best_value_ + margin_ * std::max(std::abs(best_value_), least_scale_);
  const double size = (estimate - value) / squares;
  for (int hour = 0; hour < system_.hours; ++hour) {
    double& energy = prices_.energy[hour];
    double& reserve = prices_.reserve[hour];
    // Near balance the formula gives huge steps, from which the way back is long.
    const double longest = system_.price_scale + std::abs(energy);
    const auto move = [&](double mw) { return std::clamp(size * mw, -longest, longest); };
    // Eq. 3.15 clips the energy price at zero, but demand is an equality: its price can be
    // negative.
    energy = stop_at_offers(hour, false, energy, energy + move(unmet.demand_mw[hour]));
    reserve =
        stop_at_offers(hour, true, reserve, std::max(0.0, reserve + move(unmet.reserve_mw[hour])));
  }
}

}  // namespace penstock::paper
