#include "methods/paper/relaxed_ramps.hpp"

#include <cmath>

namespace penstock::paper {
namespace {

constexpr int ramp_iterations = 5;

}  // namespace

RelaxedRamps::RelaxedRamps(const resources::ThermalModel& unit)
    : unit_(unit), rise_price_(unit.hours), fall_price_(unit.hours) {
  costs_.fill(std::vector<double>(unit.hours));
  latest_.mw.resize(unit.hours);
  latest_.reserve_mw.resize(unit.hours);
}

/// A ramp holds only between two on-hours, so the hour's place in its run says which multipliers it
/// pays. Where reserve follows the ramp, the rise that is limited is that of output plus reserve.
resources::Vertex RelaxedRamps::best_vertex(const Prices& prices, int hour, int place) const {
  double energy_price = prices.energy[hour];
  double reserve_price = prices.reserve[hour];
  double allowance = 0;
  if (hour > 0 && (place & resources::first_hour) == 0) {
    energy_price -= rise_price_[hour] - fall_price_[hour];
    reserve_price -= unit_.reserve_follows_ramp ? rise_price_[hour] : 0;
    allowance = rise_price_[hour] * unit_.ramp_up_mw + fall_price_[hour] * unit_.ramp_down_mw;
  }
  if (hour + 1 < unit_.hours && (place & resources::last_hour) == 0) {
    energy_price += rise_price_[hour + 1] - fall_price_[hour + 1];
  }
  resources::Vertex best{0, resources::impossible, 0};
  for (resources::Vertex vertex : unit_.at(hour).vertices[place]) {
    vertex.reserve_mw = reserve_price < 0 ? 0 : vertex.reserve_mw;
    vertex.cost *= unit_.cost_factor[hour];
    vertex.cost -= energy_price * vertex.mw + reserve_price * vertex.reserve_mw + allowance;
    best = vertex.cost < best.cost ? vertex : best;
  }
  return best;
}

void RelaxedRamps::solve_low_level(const Prices& prices) {
  resources::StageCosts table{};
  for (int place = 0; place < 4; ++place) {
    table[place] = costs_[place].data();
    for (int hour = 0; hour < unit_.hours; ++hour) {
      costs_[place][hour] = best_vertex(prices, hour, place).cost;
    }
  }
  latest_.value = dp_.solve(unit_, table, unit_.duties, unit_.before, resources::IdleStates::never,
                            latest_.runs);
  for (const resources::Run& run : latest_.runs) {
    for (int hour = run.begin; hour < run.end; ++hour) {
      const resources::Vertex best = best_vertex(prices, hour, place_in(unit_, run, hour));
      latest_.mw[hour] = best.mw;
      latest_.reserve_mw[hour] = best.reserve_mw;
    }
  }
}

/// False if no multiplier moves, and so the answer keeps the ramps and is optimal.
bool RelaxedRamps::update_multipliers() {
  bool moved = false;
  const auto update = [&](double& price, double breach_mw) {
    const double next = std::max(0.0, price + step_ * breach_mw / unit_.largest_mw);
    moved = moved || next != price;
    price = next;
  };
  for (const resources::Run& run : latest_.runs) {
    for (int hour = run.begin + 1; hour < run.end; ++hour) {
      const double rise = latest_.mw[hour] - latest_.mw[hour - 1];
      const double reserve = unit_.reserve_follows_ramp ? latest_.reserve_mw[hour] : 0;
      update(rise_price_[hour], rise + reserve - unit_.ramp_up_mw);
      update(fall_price_[hour], -rise - unit_.ramp_down_mw);
    }
  }
  return moved;
}

const resources::Response& RelaxedRamps::solve(const Prices& prices) {
  double level = 0;
  for (int hour = 0; hour < unit_.hours; ++hour) {
    level += (std::abs(prices.energy[hour]) + prices.reserve[hour]) / unit_.hours;
  }
  step_ = std::clamp(step_, 0.01 * level, level);
  solve_low_level(prices);
  best_ = latest_;
  for (int count = 1; count < ramp_iterations && update_multipliers(); ++count) {
    const double previous = latest_.value;
    solve_low_level(prices);
    step_ *= latest_.value > previous ? 1.3 : 0.6;
    if (latest_.value > best_.value) {
      best_ = latest_;
    }
  }
  return best_;
}

}  // namespace penstock::paper
