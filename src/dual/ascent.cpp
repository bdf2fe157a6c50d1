#include "dual/ascent.hpp"

#include <cmath>

#include "dual/site_jumps.hpp"
#include "dual/tuning.hpp"

namespace penstock::dual {

using couplings::Row;

Ascent::Ascent(const couplings::Pool& pool, const Multipliers& start, double temperature)
    : pool_(pool), system_(pool.system()), levels_(pool), idle_rounds_(pool.first_found()) {
  for (const resources::Offer& offer : system_.offers) {
    if (offer.is_aligned) {
      aligned_offers_.push_back(&offer);
    }
  }
  for (int hour = 0; hour < system_.hours; ++hour) {
    const double demand = std::max(1.0, std::abs(system_.problem.demand_mw[hour])) / system_.hours;
    first_hourly_cost_ +=
        demand * std::max(std::abs(start[pool.balance_row(hour)]), 0.1 * system_.price_scale);
  }
  hourly_cost_ = first_hourly_cost_;
  restart(start, temperature, 1);
}

void Ascent::restart(const Multipliers& start, double temperature, double patience) {
  point_ = start;
  point_.resize(pool_.size());
  idle_rounds_.resize(pool_.size(), -1);
  for (int row = 0; row < pool_.size(); ++row) {
    point_[row] =
        std::clamp(point_[row], pool_[row].least_multiplier(), pool_[row].most_multiplier());
    if (point_[row] != 0 ||
        (pool_[row].id.family == couplings::Pool::no_family && pool_[row].lower > -unlimited)) {
      idle_rounds_[row] = 0;
    }
  }
  arrange();
  keep_within_breach_prices();
  mean_ = point_;
  drift_.assign(pool_.size(), 0);
  values_.clear();
  temperature_ = temperature * hourly_cost_;
  patience_ = patience;
}

void Ascent::wake(std::span<const int> rows) {
  point_.resize(pool_.size());
  mean_.resize(pool_.size());
  drift_.resize(pool_.size());
  idle_rounds_.resize(pool_.size(), -1);
  for (const int row : awake_) {
    if (row >= pool_.first_found() && pool_[row].id.family != couplings::Pool::no_family &&
        idle_rounds_[row] > tuning::idle_rounds) {
      idle_rounds_[row] = -1;
      mean_[row] = 0;
    }
  }
  for (const int row : rows) {
    idle_rounds_[row] = 0;
  }
  arrange();
}

bool Ascent::is_other(int row) const {
  return row >= pool_.first_other() && pool_[row].id.family != couplings::Pool::no_family;
}

void Ascent::arrange() {
  std::vector<int> awake;
  for (int row = 0; row < pool_.size(); ++row) {
    if (is_awake(row)) {
      awake.push_back(row);
    }
  }
  if (awake == awake_) {
    return;
  }
  awake_ = std::move(awake);
  std::vector<BandedMetric::Entry> entries;
  std::map<couplings::RowId, std::vector<int>> by_breach;
  for (const int index : awake_) {
    const Row& row = pool_[index];
    for (int step = row.begin(); step < row.end; ++step) {
      entries.push_back({step, index, row.end == row.begin() + 1});
    }
    if (row.breach_price < unlimited) {
      by_breach[row.id.breach()].push_back(index);
    }
  }
  std::ranges::sort(entries);
  metric_.arrange(std::move(entries), system_.hours);
  sharing_.clear();
  for (auto& [breach, rows] : by_breach) {
    sharing_.push_back(std::move(rows));
  }
}

void Ascent::cool(double value) {
  values_.push_back(value);
  if (!system_.has_future_cost) {  // else the value's size says nothing
    hourly_cost_ = std::max(std::abs(value) / system_.hours, 0.01 * first_hourly_cost_);
  }
  temperature_ *= 1 - tuning::cooling / patience_;
  const int span = std::min(tuning::rounds_compared, static_cast<int>(values_.size()) / 2);
  if (span > 0) {
    const auto split = values_.end() - span;
    const auto priced =
        std::ranges::count_if(awake_, [&](int row) { return is_other(row) && point_[row] != 0; });
    const double rise =
        *std::max_element(split, values_.end()) - *std::max_element(split - span, split);
    const double kinks = system_.hours + tuning::hours_per_other_row * static_cast<double>(priced);
    temperature_ = std::clamp(tuning::heat_from_progress * rise / span / kinks, temperature_,
                              tuning::fastest_heating * temperature_);
  }
}

/// By row: the subgradient nearest to zero, given the kinks that are known.
std::vector<double> Ascent::slopes(const Round& round) const {
  std::vector<double> gradient(point_.size());
  const Unmet settled = after_offers(system_, pool_.basic(point_), round.unmet);
  for (const int index : awake_) {
    const Row& row = pool_[index];
    if (index < pool_.first_other()) {
      const double unmet =
          (index < pool_.reserve_row(0) ? settled.demand_mw : settled.reserve_mw)[row.begin()];
      gradient[index] = point_[index] == row.least_multiplier() ? std::max(0.0, unmet) : unmet;
      continue;
    }
    const double activity = row.activity(round.given);
    const double bound = point_[index] > 0   ? row.lower
                         : point_[index] < 0 ? row.upper
                                             : std::clamp(activity, row.lower, row.upper);
    gradient[index] = bound - activity;
  }
  // Rows that ask the whole price of their breach take it, and it meets their mean miss.
  for (const std::vector<int>& rows : sharing_) {
    double asked = 0;
    double missed = 0;
    for (const int row : rows) {
      asked += std::abs(point_[row]);
      missed += point_[row] * gradient[row];
    }
    if (asked < (1 - 1e-9) * pool_[rows[0]].breach_price || (missed <= 0 && asked > 0)) {
      continue;
    }
    for (const int row : rows) {
      const double breach = asked > 0 ? missed / asked : unlimited;
      const double left = gradient[row] - std::copysign(breach, point_[row]);
      gradient[row] =
          point_[row] == 0
              ? std::copysign(std::max(0.0, std::abs(gradient[row]) - breach), gradient[row])
          : std::abs(left) > 1e-9 * breach ? left
                                           : 0;
    }
  }
  return gradient;
}

/// Returns the jump of all sites together, by row.
std::vector<double> Ascent::observe_jumps(const Round& round, const std::vector<double>& gradient) {
  const std::vector<BandedMetric::Entry>& entries = metric_.entries();
  metric_.fade();
  const bool is_first = previous_.channels() != round.given.channels();
  std::vector<double> total = is_first
                                  ? std::vector<double>(entries.size())
                                  : observe_sites(pool_, previous_, round.given, metric_, work_);
  std::vector<double> by_row(point_.size());
  for (std::size_t k = 0; k < entries.size(); ++k) {
    const Row& row = pool_[entries[k].row];
    if (is_first) {
      total[k] = tuning::first_jump * gradient[entries[k].row] / (row.end - row.begin());
    }
    by_row[entries[k].row] += total[k];
  }
  metric_.observe(total, 1);
  previous_ = round.given;
  return by_row;
}

/// Zero, a breach's price and the price of an aligned offer are kinks that are known exactly: a
/// multiplier stops there, and leaves only in the direction of its gradient.
double Ascent::stop_at_kinks(int index, double to, double gradient) const {
  const Row& row = pool_[index];
  const double from = point_[index];
  const auto stop_at = [&](double kink) {
    if (from == kink ? (to - from) * gradient < 0 : (from < kink) != (to < kink)) {
      to = kink;
    }
  };
  if (index >= pool_.first_other()) {
    if (row.lower < row.upper) {
      stop_at(0);
    }
  } else {
    for (const resources::Offer* offer : aligned_offers_) {
      if (offer->is_reserve() == (index >= pool_.reserve_row(0)) &&
          offer->low_mw[row.begin()] < offer->high_mw[row.begin()]) {
        stop_at(offer->price[row.begin()]);
      }
    }
  }
  return std::clamp(to, row.least_multiplier(), row.most_multiplier());
}

/// The bound holds only if the rows that share a breach together ask no more than its price.
void Ascent::keep_within_breach_prices() {
  for (const std::vector<int>& rows : sharing_) {
    double asked = 0;
    for (const int row : rows) {
      asked += std::abs(point_[row]);
    }
    for (const int row : rows) {
      if (asked > pool_[row].breach_price) {
        point_[row] *= pool_[row].breach_price / asked;
      }
    }
  }
}

// λ ← λ + T (H + D)⁻¹ g + momentum. The metric H of the subgradient's jumps is the idea of Shor's
// r-algorithm (1970), in banded form; D is the damping, and T the temperature.
void Ascent::step(const Round& round, std::span<const double> heat) {
  const std::vector<double> gradient = slopes(round);
  const std::vector<double> jump = observe_jumps(round, gradient);
  cool(round.value);

  std::vector<double> level(point_.size());
  std::vector<double> damping(point_.size());
  // The root of the heat, which goes on both sides of the metric.
  std::vector<double> pace(point_.size(), 1.0);
  for (const int index : awake_) {
    const Row& row = pool_[index];
    level[index] = system_.price_scale + std::abs(point_[pool_.balance_row(row.begin())]);
    if (is_other(index) ||
        (row.id.family == couplings::Pool::no_family && row.id.subject >= capacity_slots)) {
      level[index] = level[index] + tuning::own_level * std::abs(point_[index]);
    }
    const double least_jump = tuning::least_jump * row.size_mw;
    const double slope = gradient[index];
    const double own_heat = heat.empty() || row.end > row.begin() + 1 ? 1 : heat[row.begin()];
    pace[index] = std::sqrt(own_heat);
    damping[index] =
        least_jump * least_jump * (row.end - row.begin()) +
        tuning::jump_from_slope * slope * slope +
        tuning::steps_per_price_level * own_heat * temperature_ * std::abs(slope) / level[index];
    work_ += 0.3 * system_.sites.size() * (row.end - row.begin());
  }
  std::vector<double> direction(point_.size());
  std::ranges::transform(gradient, pace, direction.begin(), std::multiplies());
  const bool has_others = std::ranges::any_of(awake_, [&](int row) { return is_other(row); });
  direction = metric_.solve(direction, damping,
                            has_others ? tuning::loading_with_others : tuning::diagonal_loading);
  std::ranges::transform(direction, pace, direction.begin(), std::multiplies());
  levels_.add_steps(jump, gradient, damping, direction);

  const double momentum = has_others ? tuning::momentum : 0;
  for (const int row : awake_) {
    const double limit = tuning::longest_step * level[row];
    const double from = point_[row];
    const double carried = gradient[row] == 0 ? 0 : momentum * drift_[row];
    point_[row] = stop_at_kinks(
        row, from + std::clamp(temperature_ * direction[row] + carried, -limit, limit),
        gradient[row]);
    drift_[row] += tuning::drift_recency * (point_[row] - from - drift_[row]);
    idle_rounds_[row] = point_[row] == 0 && gradient[row] == 0 ? idle_rounds_[row] + 1 : 0;
  }
  keep_within_breach_prices();
  for (const int row : awake_) {
    mean_[row] += tuning::mean_recency / std::max(1.0, patience_) * (point_[row] - mean_[row]);
  }
}

}  // namespace penstock::dual
