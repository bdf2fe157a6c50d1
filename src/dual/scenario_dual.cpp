#include "dual/scenario_dual.hpp"

#include <algorithm>
#include <cmath>
#include <utility>

namespace penstock::dual {
namespace {

// The jumps of a common unit make every scenario's steps short, yet the one scenario that is short
// of capacity in an hour must raise its price as many times further as its weight is small. So each
// hour has a second temperature to give away, and scenarios share it by the square of their drift.
// Without that, the first ascent on ten wind scenarios of RTS-GMLC ends 0.15% lower.
constexpr double need_recency = 0.3;
constexpr double least_drift = 0.001;  // of demand

// Work that is not counted where it is done, in about nanoseconds, as measured.
constexpr double work_of_round = 3000;
constexpr double work_of_round_per_hour = 600;
constexpr double work_of_cuts_per_unit_hour = 200;

/// The bound holds only if the rows that share a breach together ask no more than its price.
void keep_within_breach_prices(const couplings::Pool& pool, Multipliers& multipliers) {
  std::map<couplings::RowId, double> asked;
  for (int row = pool.first_other(); row < pool.size(); ++row) {
    asked[pool[row].id.breach()] += std::abs(multipliers[row]);
  }
  for (int row = pool.first_other(); row < pool.size(); ++row) {
    if (const double sum = asked[pool[row].id.breach()]; sum > pool[row].breach_price) {
      multipliers[row] *= pool[row].breach_price / sum;
    }
  }
}

}  // namespace

std::vector<int> common_models_of(const resources::System& system) {
  std::vector<int> models;
  for (int unit = 0; unit < system.units(); ++unit) {
    if (system.is_common(unit) && (models.empty() || system.model_of[unit] > models.back())) {
      models.push_back(system.model_of[unit]);
    }
  }
  return models;
}

ScenarioDual::ScenarioDual(const resources::System& system, parallel::Crew& crew,
                           Partition partition)
    : system_(system),
      common_models_(common_models_of(system)),
      rounds_(system, crew, partition,
              common_models_.empty() ? Rounds::ThermalRule()
                                     : std::bind_front(&ScenarioDual::respond, this)),
      pool_(rounds_.pool()),
      finder_(pool_, crew.threads()),
      drift_(system.hours),
      need_(system.hours) {}

void ScenarioDual::move_to(const couplings::RowPrices& prices, double factor) {
  for (const couplings::RowPrices::Other& other : prices.others) {
    pool_.add(other.row);
  }
  point_ = pool_.numbered(prices);
  for (int row = 0; row < pool_.size(); ++row) {
    point_[row] = std::clamp(factor * point_[row], pool_[row].least_multiplier(),
                             pool_[row].most_multiplier());
  }
  keep_within_breach_prices(pool_, point_);
}

void ScenarioDual::start(const couplings::RowPrices& prices, double temperature, double patience) {
  move_to(prices);
  restart(Multipliers(point_), temperature, patience);
}

void ScenarioDual::restart(int saved, double temperature, double patience) {
  restart(saved_.at(saved), temperature, patience);
}

void ScenarioDual::restart(const Multipliers& start, double temperature, double patience) {
  if (!ascent_) {
    ascent_.emplace(pool_, start, temperature);
  }
  ascent_->restart(start, temperature, patience);
  point_ = ascent_->multipliers();
}

void ScenarioDual::step(double mean_value, std::span<const double> mean_need) {
  const parallel::Stopwatch watch;
  std::vector<double> heat;
  for (int hour = 0; hour < system_.hours && !common_models_.empty(); ++hour) {
    heat.push_back(1 + need_[hour] / (mean_need[hour] + least_drift * least_drift));
  }
  const auto work = [&] {
    return finder_.work() + (system_.sites.size() > 1 ? ascent_->work() : 0);
  };
  work_ -= work();
  round_.value = mean_value;
  finder_.follow(round_, *ascent_);
  ascent_->step(round_, heat);
  point_ = ascent_->multipliers();
  work_ += work();
  step_seconds_ += watch.seconds();
}

const resources::Response& ScenarioDual::respond(int model, int unit,
                                                 const resources::LocalPrices& prices,
                                                 resources::ThermalSolver& solver) {
  using resources::Duty;
  const auto key = [](const CommonRuns& one) { return std::pair(one.model, one.unit); };
  const auto common = std::ranges::lower_bound(*common_, std::pair(model, unit), {}, key);
  if (common == common_->end() || common->model != model) {
    return solver.answer(system_.models[model], prices);
  }
  if (common->runs.empty() && system_.models[model].offline_products.empty()) {
    return idle_;
  }
  duties_.assign(system_.hours, Duty::off);
  for (const auto& [begin, end] : common->runs) {
    std::fill(duties_.begin() + begin, duties_.begin() + end, Duty::on);
  }
  response_ = solver.answer(system_.models[model], prices, duties_);
  response_.value = 0;
  return response_;
}

const Round& ScenarioDual::solve(const std::vector<CommonRuns>& common,
                                 std::span<const Fixing> fixings, bool with_schedules) {
  common_ = &common;
  round_ = rounds_.solve(point_, with_schedules, fixings);
  work_ +=
      static_cast<double>(round_.work) + work_of_round_per_hour * system_.hours + work_of_round;
  unmet_ = after_offers(system_, prices(), round_.unmet);
  for (int hour = 0; hour < system_.hours && !common_models_.empty(); ++hour) {
    const double reserve = unmet_.reserve_mw[hour];
    const double short_mw =
        unmet_.demand_mw[hour] +
        (point_[pool_.reserve_row(hour)] > 0 ? reserve : std::max(0.0, reserve));
    const double share = short_mw / (std::abs(system_.problem.demand_mw[hour]) + 1);
    drift_[hour] += need_recency * (share - drift_[hour]);
    need_[hour] = drift_[hour] * drift_[hour];
  }
  return round_;
}

void ScenarioDual::add_to_tally() { (tally_ ? *tally_ : tally_.emplace(system_)).add(round_); }

void ScenarioDual::keep_as_lead() {
  lead_.prices = pool_.named(point_);
  lead_.commitment.assign(system_.units(), std::vector<std::uint8_t>(system_.hours));
  for (int unit = 0; unit < system_.units(); ++unit) {
    for (const auto& [begin, end] : runs_of(system_, round_, unit)) {
      std::fill_n(&lead_.commitment[unit][begin], end - begin, 1);
    }
  }
}

Lead ScenarioDual::lead() {
  lead_.plans = rounds_.plans();
  return std::exchange(lead_, {});
}

/// The rows of cuts change the shape of the metric, so it is learnt anew.
void ScenarioDual::make_room_for_cuts() {
  if (cuts_.empty()) {
    cuts_.resize(static_cast<std::size_t>(system_.hours) * cut_slots(system_));
    rounds_.set_cuts(cuts_);
    ascent_.reset();
  }
}

int ScenarioDual::renew_cuts(int saved) {
  make_room_for_cuts();
  Multipliers& multipliers = saved_.at(saved);
  multipliers.resize(pool_.size());
  const int renewed = dual::renew_cuts(pool_, tally(), multipliers, rounds_.first_cut_row(), cuts_);
  rounds_.set_cuts(cuts_);
  work_ += work_of_cuts_per_unit_hour * system_.hours * system_.units();
  return renewed;
}

void ScenarioDual::set_counts(std::span<const PlacedCut> counts) {
  make_room_for_cuts();
  for (int hour = 0; hour < system_.hours; ++hour) {
    std::fill_n(&cuts_[hour * cut_slots(system_) + capacity_slots], count_slots, Cut{});
  }
  for (const auto& [place, cut] : counts) {
    cuts_[place] = cut;
  }
  rounds_.set_cuts(cuts_);
}

}  // namespace penstock::dual
