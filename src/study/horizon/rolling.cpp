#include "study/horizon/rolling.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <numeric>
#include <utility>

#include "audit/accounts.hpp"
#include "audit/audit.hpp"
#include "model/budgets.hpp"
#include "model/limits.hpp"
#include "model/rules.hpp"
#include "study/horizon/hydro_share.hpp"
#include "study/horizon/window.hpp"

namespace penstock::study {
namespace {

template <class Value>
void append_hours(std::vector<Value>& to, const std::vector<Value>& from, int hours) {
  to.insert(to.end(), from.begin(), from.begin() + std::min<std::ptrdiff_t>(hours, from.size()));
}

template <class Value>
void append_table(std::vector<std::vector<Value>>& to, const std::vector<std::vector<Value>>& from,
                  int hours) {
  to.resize(from.size());
  for (std::size_t unit = 0; unit < from.size(); ++unit) {
    append_hours(to[unit], from[unit], hours);
  }
}

void append_prices(Prices& to, const Prices& from, int hours) {
  append_hours(to.energy, from.energy, hours);
  append_hours(to.reserve, from.reserve, hours);
}

Prices if_complete(const Prices& prices, int hours) {
  return std::ssize(prices.energy) == hours && std::ssize(prices.reserve) == hours ? prices
                                                                                   : Prices{};
}

bool covers_first_hour(const std::vector<Period>& periods) {
  return std::ranges::any_of(periods, [](Period period) { return period.first == 1; });
}

/// True if a stop straight after `hour` would break a rule in that hour, which is already kept:
/// the limit of a run's last hour, or the reserve that the unit was counted on for.
bool stop_would_rewrite_past(Rules rules, const ThermalUnit& unit, int hour, double output_mw) {
  return output_mw > model::last_hour_cap(unit, rules, hour) + 1e-6 ||
         (rules == Rules::pglib && unit.provides_reserve &&
          unit.shutdown_limit_mw < unit.maximum_mw[hour]);
}

/// The most that can reach `lake` within the window while the lakes above it meet their targets.
/// On the way, it lowers each target that a dry spell puts out of reach.
double fit_final_volume(Case& window, Reservoir& lake) {
  double water = lake.initial_volume;
  for (int hour = 0; hour < window.hours; ++hour) {
    water += lake.inflow[hour];
  }
  for (Reservoir& upper : window.reservoirs) {
    if (upper.downstream == lake.name) {
      const int delay = std::min(upper.delay_hours, window.hours);
      const double released = fit_final_volume(window, upper) - upper.final_volume.value();
      water += std::min(released - delay * upper.minimum_release,
                        window.hours > delay ? (window.hours - delay) * upper.maximum_release : 0);
      for (int hour = 0; hour < delay; ++hour) {
        water += upper.initial_release[hour];
      }
    }
  }
  const double reachable = water - window.hours * lake.minimum_release;
  lake.final_volume = std::min(lake.final_volume.value(), std::max(reachable, lake.minimum_volume));
  return water;
}

}  // namespace

RollingHorizon::RollingHorizon(Case whole, int kept_hours, int look_ahead_hours)
    : whole_(std::move(whole)), kept_hours_(kept_hours), look_ahead_hours_(look_ahead_hours) {}

int RollingHorizon::next_end() const {
  return std::min(whole_.hours, done_hours_ + kept_hours_ + look_ahead_hours_);
}

Case RollingHorizon::next_window() const {
  Case window = cut_window(whole_, {done_hours_, next_end()});
  if (done_hours_ > 0) {
    carry_thermal(window);
    carry_hydro(window);
    carry_water(window);
  }
  if (next_end() < whole_.hours) {
    for (Reservoir& lake : window.reservoirs) {
      if (lake.downstream.empty()) {
        fit_final_volume(window, lake);
      }
    }
  }
  return window;
}

void RollingHorizon::carry_thermal(Case& window) const {
  const int last = done_hours_ - 1;
  for (std::size_t index = 0; index < whole_.thermal.size(); ++index) {
    const ThermalUnit& original = whole_.thermal[index];
    const auto& on = schedule_.thermal_on[index];
    const bool is_on = on[last] != 0;
    auto run = std::find(on.rbegin(), on.rend(), is_on ? 0 : 1) - on.rbegin();
    if (run == done_hours_ && is_on == original.initially_on) {
      run += is_on ? original.initial_hours_on : original.initial_hours_off;
    }
    run = std::min<std::ptrdiff_t>(run, model::limits::duration_hours);
    ThermalUnit& unit = window.thermal[index];
    unit.initially_on = is_on;
    unit.initial_hours_on = is_on ? static_cast<int>(run) : 0;
    unit.initial_hours_off = is_on ? 0 : static_cast<int>(run);
    unit.initial_mw = is_on ? std::clamp(schedule_.thermal_mw[index][last],
                                         original.minimum_mw[last], original.maximum_mw[last])
                            : 0;
    const bool is_free = !unit.must_run && !covers_first_hour(unit.must_run_periods) &&
                         !covers_first_hour(unit.must_not_run_periods);
    if (is_on && is_free && !stop_was_planned_[index] &&
        stop_would_rewrite_past(whole_.rules, original, last, unit.initial_mw)) {
      unit.must_run_periods.insert(unit.must_run_periods.begin(), Period{1, 1});
    }
  }
}

void RollingHorizon::carry_hydro(Case& window) const {
  for (std::size_t index = 0; index < whole_.hydro.size(); ++index) {
    const HydroUnit& unit = whole_.hydro[index];
    const auto& output = schedule_.hydro_mw[index];
    for (const model::Budget& budget : model::energy_budgets(unit, whole_.hours)) {
      if (budget.begin < done_hours_ && done_hours_ < budget.end) {
        const double used = std::accumulate(output.begin() + budget.begin, output.end(), 0.0);
        model::Budget rest{done_hours_, budget.end, budget.energy_mwh - used};
        rest.energy_mwh = nearest_usable_energy(unit, rest);  // removes rounding
        window.hydro[index].energy_mwh.front() = energy_before(unit, rest, next_end());
      }
    }
  }
}

void RollingHorizon::carry_water(Case& window) const {
  for (std::size_t index = 0; index < window.storage.size(); ++index) {
    StorageUnit& unit = window.storage[index];
    unit.initial_mwh = std::clamp(levels_mwh_[index], unit.minimum_mwh, unit.maximum_mwh);
  }
  for (std::size_t index = 0; index < window.reservoirs.size(); ++index) {
    Reservoir& lake = window.reservoirs[index];
    lake.initial_volume = std::clamp(volumes_[index], lake.minimum_volume, lake.maximum_volume);
    std::vector<double> in_transit;
    for (int hour = done_hours_ - lake.delay_hours; hour < done_hours_; ++hour) {
      in_transit.push_back(hour < 0 ? lake.initial_release[hour + lake.delay_hours]
                                    : std::max(0.0, schedule_.reservoir_release[index][hour]));
    }
    if (!in_transit.empty()) {
      lake.initial_release = std::move(in_transit);
    }
  }
}

std::optional<Prices> RollingHorizon::warm_start() const {
  const int known = static_cast<int>(last_multipliers_.energy.size());
  if (known == 0) {
    return std::nullopt;
  }
  // Hours that the last window did not see take its prices of a week before, or else of a day.
  const int cycle = known >= 168 ? 168 : std::min(known, 24);
  Prices start;
  for (int hour = 0; hour < next_end() - done_hours_; ++hour) {
    int source = kept_hours_ + hour;
    while (source >= known) {
      source -= cycle;
    }
    start.energy.push_back(last_multipliers_.energy[source]);
    start.reserve.push_back(last_multipliers_.reserve[source]);
  }
  return start;
}

void RollingHorizon::keep(const Case& window, const Result& result) {
  const Schedule& found = result.schedule.value();
  const int hours = std::min(kept_hours_, window.hours);
  append_table(schedule_.thermal_on, found.thermal_on, hours);
  for (const auto table :
       {&Schedule::thermal_mw, &Schedule::hydro_mw, &Schedule::renewable_mw, &Schedule::storage_mw,
        &Schedule::exchange_mw, &Schedule::reservoir_mw, &Schedule::reservoir_release}) {
    append_table(schedule_.*table, found.*table, hours);
  }
  for (const auto shortfall :
       {&Schedule::unserved_mw, &Schedule::surplus_mw, &Schedule::reserve_shortfall_mw}) {
    append_hours(schedule_.*shortfall, found.*shortfall, hours);
  }
  append_prices(multipliers_, result.multipliers, hours);
  append_prices(marginal_prices_, result.marginal_prices, hours);
  last_multipliers_ = if_complete(result.multipliers, window.hours);
  seconds_ += result.timing.total_seconds;
  done_hours_ += hours;

  stop_was_planned_.clear();
  for (const auto& on : found.thermal_on) {
    stop_was_planned_.push_back(hours < window.hours && on[hours] == 0);
  }
  const auto last_kept = [&](const HourlyTable& table) {
    std::vector<double> values;
    for (const auto& row : table) {
      values.push_back(row[hours - 1]);
    }
    return values;
  };
  const model::Accounts accounts = model::accounts(window, found);
  levels_mwh_ = last_kept(accounts.storage_level_mwh);
  volumes_ = last_kept(accounts.reservoir_volume);
}

Result RollingHorizon::stitched() const {
  Result result;
  const model::Audit audit = model::audit(whole_, schedule_);
  if (!audit.faults.empty()) {
    result.message = fmt::format("the windows do not join, which a longer look-ahead may mend: {}",
                                 audit.faults.front());
    return result;
  }
  result.status = Status::work_limit;
  result.message = "stitched from the windows of a rolling horizon, so no bound is proven";
  result.schedule = schedule_;
  result.cost = audit.cost;
  result.multipliers = if_complete(multipliers_, whole_.hours);
  result.marginal_prices = if_complete(marginal_prices_, whole_.hours);
  result.timing.total_seconds = seconds_;
  return result;
}

double cost_of_first_hours(const Case& problem, const Schedule& schedule, int hours) {
  const model::Accounts accounts = model::accounts(problem, schedule);
  const auto first_hours = [&](const std::vector<double>& costs) {
    return std::accumulate(costs.begin(),
                           costs.begin() + std::min<std::ptrdiff_t>(hours, costs.size()), 0.0);
  };
  double cost = first_hours(accounts.shortfall_cost);
  for (const auto* table : {&accounts.fuel_cost, &accounts.startup_cost, &accounts.trade_cost}) {
    for (const auto& unit : *table) {
      cost += first_hours(unit);
    }
  }
  return cost;
}

}  // namespace penstock::study
