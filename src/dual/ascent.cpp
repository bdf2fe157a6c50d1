#include "dual/ascent.hpp"

#include <cmath>

namespace penstock::dual {
namespace {

constexpr double cooling = 0.094;        // of the temperature, in a round without progress
constexpr double fastest_heating = 1.4;  // in one round
constexpr double heat_from_progress = 11;
constexpr int rounds_compared = 5;
constexpr double least_jump = 0.003;   // of demand: the metric is never less than this jump gives
constexpr double longest_step = 0.09;  // of the price

}  // namespace

Ascent::Ascent(const resources::System& system, const Multipliers& start, double temperature)
    : system_(system),
      stride_(start.cuts.empty() ? 2 : 2 + cuts_per_hour),
      metric_(system.hours, stride_),
      levels_(system, stride_) {
  for (int hour = 0; hour < system.hours; ++hour) {
    const double demand = std::max(1.0, std::abs(system.problem.demand_mw[hour])) / system.hours;
    mean_demand_mw_ += demand;
    first_hourly_cost_ +=
        demand * std::max(std::abs(start.prices.energy[hour]), 0.1 * system.price_scale);
  }
  hourly_cost_ = first_hourly_cost_;
  restart(start, temperature, 1);
}

void Ascent::restart(const Multipliers& start, double temperature, double patience) {
  point_ = packed(start.prices.energy, start.prices.reserve, start.cuts);
  for (int entry = 0; entry < std::ssize(point_); ++entry) {
    point_[entry] = entry % stride_ == 0 ? point_[entry] : std::max(0.0, point_[entry]);
  }
  mean_ = point_;
  values_.clear();
  temperature_ = temperature * hourly_cost_;
  patience_ = patience;
}

std::vector<double> Ascent::packed(const std::vector<double>& energy,
                                   const std::vector<double>& reserve,
                                   const std::vector<double>& cuts) const {
  std::vector<double> entries(static_cast<std::size_t>(stride_) * system_.hours);
  for (int hour = 0; hour < system_.hours; ++hour) {
    entries[hour * stride_] = energy[hour];
    entries[hour * stride_ + 1] = reserve[hour];
    for (int slot = 0; slot + 2 < stride_; ++slot) {
      entries[hour * stride_ + 2 + slot] = cuts[hour * cuts_per_hour + slot];
    }
  }
  return entries;
}

Multipliers Ascent::unpacked(const std::vector<double>& entries) const {
  Multipliers multipliers;
  multipliers.prices.energy.reserve(system_.hours);
  multipliers.prices.reserve.reserve(system_.hours);
  for (auto hour = entries.begin(); hour != entries.end(); hour += stride_) {
    multipliers.prices.energy.push_back(hour[0]);
    multipliers.prices.reserve.push_back(hour[1]);
    multipliers.cuts.insert(multipliers.cuts.end(), hour + 2, hour + stride_);
  }
  return multipliers;
}

void Ascent::cool(double value) {
  values_.push_back(value);
  hourly_cost_ = std::max(std::abs(value) / system_.hours, 0.01 * first_hourly_cost_);
  temperature_ *= 1 - cooling / patience_;
  const int span = std::min(rounds_compared, static_cast<int>(values_.size()) / 2);
  if (span > 0) {
    const auto split = values_.end() - span;
    const double rise =
        *std::max_element(split, values_.end()) - *std::max_element(split - span, split);
    temperature_ = std::clamp(heat_from_progress * rise / span / system_.hours, temperature_,
                              fastest_heating * temperature_);
  }
}

/// The price of an offer, and zero for all but energy, are kinks that are known exactly: a price
/// stops there, and leaves only in the direction of its gradient.
double Ascent::stop_at_kinks(int entry, double to, double gradient) const {
  const int hour = entry / stride_;
  const int kind = entry % stride_;
  const double from = point_[entry];
  for (const resources::Offer& offer : system_.offers) {
    const double kink = offer.price[hour];
    if (kind == (offer.is_reserve() ? 1 : 0) && offer.low_mw[hour] < offer.high_mw[hour] &&
        (from == kink ? (to - from) * gradient < 0 : (from < kink) != (to < kink))) {
      to = kink;
    }
  }
  return kind == 0 ? to : std::max(0.0, to);
}

void Ascent::step(const Round& round) {
  const Prices prices = multipliers().prices;
  const Unmet settled = after_offers(system_, prices, round.unmet);
  std::vector<double> gradient = packed(settled.demand_mw, settled.reserve_mw, round.unmet_cuts_mw);
  std::vector<double> raw =
      packed(round.unmet.demand_mw, round.unmet.reserve_mw, round.unmet_cuts_mw);
  cool(round.value);
  const auto price_level = [&](int entry) {
    return system_.price_scale + std::abs(prices.energy[entry / stride_]);
  };

  const int size = static_cast<int>(point_.size());
  std::vector<double> jump(size);
  std::vector<double> damping(size);
  for (int i = 0; i < size; ++i) {
    double& unmet = gradient[i];
    unmet = i % stride_ != 0 && point_[i] == 0 ? std::max(0.0, unmet) : unmet;
    jump[i] = previous_.empty() ? 0.6 * unmet : raw[i] - previous_[i];
    // Where nothing has jumped yet, these terms keep the step to a fraction of the price.
    damping[i] = least_jump * least_jump * mean_demand_mw_ * mean_demand_mw_ +
                 0.005 * unmet * unmet + 4 * temperature_ * std::abs(unmet) / price_level(i);
  }
  previous_ = std::move(raw);
  metric_.observe(jump);
  std::vector<double> direction = metric_.solve(gradient, damping);
  levels_.add_steps(jump, gradient, damping, direction);

  for (int i = 0; i < size; ++i) {
    const double limit = longest_step * price_level(i);
    point_[i] = stop_at_kinks(i, point_[i] + std::clamp(temperature_ * direction[i], -limit, limit),
                              gradient[i]);
    mean_[i] += 0.15 / std::max(1.0, patience_) * (point_[i] - mean_[i]);
  }
}

}  // namespace penstock::dual
