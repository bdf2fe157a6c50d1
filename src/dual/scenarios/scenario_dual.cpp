#include "dual/scenarios/scenario_dual.hpp"

#include <cmath>
#include <utility>

namespace penstock::dual {
namespace {

// The jumps of a common unit make every scenario's steps short, yet the one scenario that is short
// of capacity in an hour must raise its price as many times further as its weight is small. So each
// hour has a second temperature to give away, and scenarios share it by the square of their drift.
// Without that, the first ascent on ten wind scenarios of RTS-GMLC ends 0.15% lower.
constexpr double drift_recency = 0.3;
constexpr double least_drift = 0.001;  // of demand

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

ScenarioDual::ScenarioDual(const resources::System& system, const Prices& start, double temperature)
    : system_(system),
      common_models_(common_models_of(system)),
      rounds_(system, alone_, Partition::block, std::bind_front(&ScenarioDual::respond, this)),
      pool_(rounds_.pool()),
      finder_(pool_, 1),
      ascent_(pool_, pool_.numbered(start), temperature),
      site_prices_(system.site_table()),
      drift_(system.hours),
      need_(system.hours) {
  move_to(ascent_.multipliers());
}

void ScenarioDual::move_to(const Multipliers& multipliers) {
  point_ = multipliers;
  pool_.price(point_, site_prices_);
}

void ScenarioDual::step(double mean_value, std::span<const double> mean_need) {
  std::vector<double> heat(system_.hours);
  for (int hour = 0; hour < system_.hours; ++hour) {
    heat[hour] = 1 + need_[hour] / (mean_need[hour] + least_drift * least_drift);
  }
  round_.value = mean_value;
  finder_.follow(round_, ascent_);
  ascent_.step(round_, heat);
  move_to(ascent_.multipliers());
}

void ScenarioDual::restart(const couplings::RowPrices& start, double temperature, double patience) {
  ascent_.restart(pool_.numbered(start), temperature, patience);
  move_to(ascent_.multipliers());
}

const resources::LocalPrices& ScenarioDual::prices_of(int model) {
  local_prices_.read(site_prices_, system_.sites.channels, system_.site_of_model[model],
                     system_.models[model]);
  return local_prices_;
}

const resources::Response& ScenarioDual::respond(int model, const resources::LocalPrices& prices,
                                                 resources::ThermalSolver& solver) {
  using resources::Duty;
  const auto common = std::ranges::lower_bound(common_models_, model);
  if (common == common_models_.end() || *common != model) {
    return solver.answer(system_.models[model], prices);
  }
  const Runs& runs = (*common_runs_)[common - common_models_.begin()];
  if (runs.empty() && system_.models[model].offline_products.empty()) {
    return idle_;
  }
  duties_.assign(system_.hours, Duty::off);
  for (const auto& [begin, end] : runs) {
    std::fill(duties_.begin() + begin, duties_.begin() + end, Duty::on);
  }
  response_ = solver.answer(system_.models[model], prices, duties_);
  response_.value = 0;
  return response_;
}

const Round& ScenarioDual::solve(const std::vector<Runs>& common_runs, bool with_schedules) {
  common_runs_ = &common_runs;
  round_ = rounds_.solve(point_, with_schedules, {});
  round_work_ += static_cast<double>(round_.work);
  unmet_ = after_offers(system_, prices(), round_.unmet);
  for (int hour = 0; hour < system_.hours; ++hour) {
    const double reserve = unmet_.reserve_mw[hour];
    const double short_mw =
        unmet_.demand_mw[hour] +
        (point_[pool_.reserve_row(hour)] > 0 ? reserve : std::max(0.0, reserve));
    const double share = short_mw / (std::abs(system_.problem.demand_mw[hour]) + 1);
    drift_[hour] += drift_recency * (share - drift_[hour]);
    need_[hour] = drift_[hour] * drift_[hour];
  }
  return round_;
}

double ScenarioDual::new_work() {
  const double total = round_work_ + ascent_.work() + finder_.work();
  return total - std::exchange(counted_work_, total);
}

}  // namespace penstock::dual
