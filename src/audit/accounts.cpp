#include "audit/accounts.hpp"

#include <algorithm>
#include <numeric>

#include "model/rules.hpp"

namespace penstock::model {
namespace {

double table_total(const HourlyTable& table) {
  double total = 0;
  for (const auto& row : table) {
    total += std::accumulate(row.begin(), row.end(), 0.0);
  }
  return total;
}

std::vector<double> hourly_totals(int hours, std::initializer_list<const HourlyTable*> tables) {
  std::vector<double> totals(hours, 0.0);
  for (const auto* table : tables) {
    for (const auto& row : *table) {
      std::ranges::transform(totals, row, totals.begin(), std::plus<>());
    }
  }
  return totals;
}

std::vector<double> thermal_reserve(const Case& problem, const ThermalUnit& unit,
                                    const std::vector<std::uint8_t>& on,
                                    const std::vector<double>& mw) {
  std::vector<double> reserve(problem.hours, 0.0);
  for (int t = 0; t < problem.hours && unit.provides_reserve; ++t) {
    if (on[t] == 0) {
      continue;
    }
    double reach = unit.maximum_mw[t];
    if (problem.rules == Rules::pglib) {
      const bool was_on = t > 0 ? on[t - 1] != 0 : unit.initially_on;
      const double before = t > 0 ? mw[t - 1] : unit.initial_mw;
      reach = std::min(reach,
                       was_on ? before + unit.ramp_up_mw : first_hour_cap(unit, problem.rules, t));
      if (t + 1 < problem.hours && on[t + 1] == 0) {
        reach = std::min(reach, unit.shutdown_limit_mw);
      }
    }
    reserve[t] = std::max(0.0, std::min(reach - mw[t], unit.reserve_maximum_mw));
  }
  return reserve;
}

void account_thermal(const Case& problem, const Schedule& schedule, Accounts& books) {
  for (std::size_t i = 0; i < problem.thermal.size(); ++i) {
    const auto& unit = problem.thermal[i];
    const auto& on = schedule.thermal_on[i];
    const auto& mw = schedule.thermal_mw[i];
    books.thermal_reserve_mw.push_back(thermal_reserve(problem, unit, on, mw));
    auto& fuel = books.fuel_cost.emplace_back(problem.hours, 0.0);
    auto& startup = books.startup_cost.emplace_back(problem.hours, 0.0);
    auto& starts = books.starts.emplace_back(problem.hours, 0);
    bool was_on = unit.initially_on;
    int hours_off = was_on ? 0 : unit.initial_hours_off;
    for (int t = 0; t < problem.hours; ++t) {
      const bool is_on = on[t] != 0;
      fuel[t] = is_on ? fuel_cost(unit, mw[t]) : 0.0;
      if (is_on && !was_on) {
        starts[t] = 1;
        startup[t] = startup_cost(unit, hours_off);
      }
      hours_off = is_on ? 0 : hours_off + 1;
      was_on = is_on;
    }
  }
}

void account_hydro(const Case& problem, const Schedule& schedule, Accounts& books) {
  for (std::size_t i = 0; i < problem.hydro.size(); ++i) {
    auto& reserve = books.hydro_reserve_mw.emplace_back(problem.hours);
    for (int t = 0; t < problem.hours; ++t) {
      reserve[t] = problem.hydro[i].maximum_mw[t] - schedule.hydro_mw[i][t];
    }
  }
}

void account_storage(const Case& problem, const Schedule& schedule, Accounts& books) {
  for (std::size_t i = 0; i < problem.storage.size(); ++i) {
    const auto& unit = problem.storage[i];
    auto& levels = books.storage_level_mwh.emplace_back();
    auto& reserve = books.storage_reserve_mw.emplace_back();
    double level = unit.initial_mwh;
    for (const double mw : schedule.storage_mw[i]) {
      level -= mw > 0 ? mw : mw * unit.efficiency;
      levels.push_back(level);
      const double headroom = unit.maximum_mw - std::max(mw, 0.0);
      reserve.push_back(std::max(0.0, std::min(headroom, level - unit.minimum_mwh)));
    }
  }
}

void account_exchanges(const Case& problem, const Schedule& schedule, Accounts& books) {
  for (std::size_t i = 0; i < problem.exchanges.size(); ++i) {
    const auto& tie = problem.exchanges[i];
    auto& cost = books.trade_cost.emplace_back(problem.hours);
    for (int t = 0; t < problem.hours; ++t) {
      const double mw = schedule.exchange_mw[i][t];
      cost[t] = mw * (mw > 0 ? tie.import_price[t] : tie.export_price[t]);
    }
  }
}

HourlyTable water_from_upstream(const Case& problem, const Schedule& schedule) {
  HourlyTable arriving(problem.reservoirs.size(), std::vector<double>(problem.hours, 0.0));
  const auto downstream = downstream_indices(problem.reservoirs);
  for (std::size_t i = 0; i < downstream.size(); ++i) {
    const auto& lake = problem.reservoirs[i];
    for (int t = 0; t < problem.hours && downstream[i] >= 0; ++t) {
      arriving[downstream[i]][t] += t < lake.delay_hours
                                        ? lake.initial_release[t]
                                        : schedule.reservoir_release[i][t - lake.delay_hours];
    }
  }
  return arriving;
}

void account_reservoirs(const Case& problem, const Schedule& schedule, Accounts& books) {
  const auto arriving = water_from_upstream(problem, schedule);
  for (std::size_t i = 0; i < problem.reservoirs.size(); ++i) {
    const auto& lake = problem.reservoirs[i];
    auto& volumes = books.reservoir_volume.emplace_back();
    auto& spill = books.reservoir_spill.emplace_back();
    auto& reserve = books.reservoir_reserve_mw.emplace_back();
    double volume = lake.initial_volume;
    for (int t = 0; t < problem.hours; ++t) {
      const double mw = schedule.reservoir_mw[i][t];
      const double release = schedule.reservoir_release[i][t];
      volume += lake.inflow[t] + arriving[i][t] - release;
      volumes.push_back(volume);
      spill.push_back(std::max(0.0, release - turbine_flow(lake, mw)));
      reserve.push_back(lake.turbine.back().mw - mw);
    }
  }
}

void account_shortfall(const std::optional<Series>& price, const std::vector<double>& mw,
                       Accounts& books) {
  for (int t = 0; price && t < static_cast<int>(mw.size()); ++t) {
    books.shortfall_cost[t] += (*price)[t] * mw[t];
  }
}

}  // namespace

Accounts accounts(const Case& problem, const Schedule& schedule) {
  Accounts books;
  account_thermal(problem, schedule, books);
  account_hydro(problem, schedule, books);
  account_storage(problem, schedule, books);
  account_exchanges(problem, schedule, books);
  account_reservoirs(problem, schedule, books);
  books.shortfall_cost.assign(problem.hours, 0.0);
  account_shortfall(problem.unserved_price, schedule.unserved_mw, books);
  account_shortfall(problem.surplus_price, schedule.surplus_mw, books);
  account_shortfall(problem.reserve_shortfall_price, schedule.reserve_shortfall_mw, books);

  books.supply_mw = hourly_totals(
      problem.hours, {&schedule.thermal_mw, &schedule.hydro_mw, &schedule.renewable_mw,
                      &schedule.storage_mw, &schedule.exchange_mw, &schedule.reservoir_mw});
  books.reserve_mw =
      hourly_totals(problem.hours, {&books.thermal_reserve_mw, &books.hydro_reserve_mw,
                                    &books.storage_reserve_mw, &books.reservoir_reserve_mw});
  books.total_fuel_cost = table_total(books.fuel_cost);
  books.total_startup_cost = table_total(books.startup_cost);
  books.total_trade_cost = table_total(books.trade_cost);
  books.total_shortfall_cost = table_total({books.shortfall_cost});
  return books;
}

}  // namespace penstock::model
