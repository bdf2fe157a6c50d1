#include "dual/ascent.hpp"

#include <cmath>

namespace penstock::dual {
namespace {

constexpr double cold_start_temperature = 0.012;
constexpr double warm_start_temperature = 0.003;
constexpr double cooling = 0.094;        // of the temperature, in a round without progress
constexpr double fastest_heating = 1.4;  // in one round
constexpr double heat_from_progress = 11;
constexpr int rounds_compared = 5;
constexpr double least_jump = 0.003;  // of demand: the metric is never smaller than this jump gives
constexpr double longest_step = 0.09;  // of the price

}  // namespace

Ascent::Ascent(const subproblems::System& system, Prices start, bool warm)
    : system_(system), prices_(std::move(start)), metric_(2 * system.hours) {
  for (int hour = 0; hour < system.hours; ++hour) {
    prices_.reserve[hour] = std::max(0.0, prices_.reserve[hour]);
    const double demand = std::max(1.0, std::abs(system.problem.demand_mw[hour])) / system.hours;
    mean_demand_mw_ += demand;
    first_hourly_cost_ +=
        demand * std::max(std::abs(prices_.energy[hour]), 0.1 * system.price_scale);
  }
  mean_ = prices_;
  hourly_cost_ = first_hourly_cost_;
  temperature_ = (warm ? warm_start_temperature : cold_start_temperature) * hourly_cost_;
}

void Ascent::reheat(double temperature, double patience) {
  temperature_ = temperature * hourly_cost_;
  patience_ = patience;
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

/// The price of an offer, and zero for reserve, are kinks that are known exactly: a price stops
/// there, and leaves only in the direction of its gradient.
double Ascent::stop_at_kinks(int hour, bool is_reserve, double from, double to,
                             double gradient) const {
  for (const subproblems::Offer& offer : system_.offers) {
    const double kink = offer.price[hour];
    if (offer.is_reserve() == is_reserve && offer.low_mw[hour] < offer.high_mw[hour] &&
        (from == kink ? (to - from) * gradient < 0 : (from < kink) != (to < kink))) {
      to = kink;
    }
  }
  return is_reserve ? std::max(0.0, to) : to;
}

void Ascent::step(const Round& round) {
  const int size = 2 * system_.hours;
  const Unmet settled = after_offers(system_, prices_, round.unmet);
  cool(round.value);
  const auto price_level = [&](int hour) {
    return system_.price_scale + std::abs(prices_.energy[hour]);
  };

  std::vector<double> gradient(size);
  std::vector<double> jump(size);
  std::vector<double> damping(size);
  const bool first = previous_.empty();
  previous_.resize(size);
  for (int i = 0; i < size; ++i) {
    const int hour = i / 2;
    const bool is_reserve = i % 2 == 1;
    double unmet = (is_reserve ? settled.reserve_mw : settled.demand_mw)[hour];
    if (is_reserve && prices_.reserve[hour] == 0) {
      unmet = std::max(0.0, unmet);
    }
    const double raw = (is_reserve ? round.unmet.reserve_mw : round.unmet.demand_mw)[hour];
    gradient[i] = unmet;
    jump[i] = first ? 0.6 * unmet : raw - previous_[i];
    previous_[i] = raw;
    // Where nothing has jumped yet, these terms keep the step to a fraction of the price.
    damping[i] = least_jump * least_jump * mean_demand_mw_ * mean_demand_mw_ +
                 0.005 * unmet * unmet + 4 * temperature_ * std::abs(unmet) / price_level(hour);
  }
  metric_.observe(jump);
  const std::vector<double> direction = metric_.solve(gradient, damping);

  const double recency = 0.15 / patience_;
  for (int i = size - 1; i >= 0; --i) {
    const int hour = i / 2;
    const bool is_reserve = i % 2 == 1;
    const double limit = longest_step * price_level(hour);
    double& price = (is_reserve ? prices_.reserve : prices_.energy)[hour];
    price =
        stop_at_kinks(hour, is_reserve, price,
                      price + std::clamp(temperature_ * direction[i], -limit, limit), gradient[i]);
    double& mean = (is_reserve ? mean_.reserve : mean_.energy)[hour];
    mean += recency * (price - mean);
  }
}

}  // namespace penstock::dual
