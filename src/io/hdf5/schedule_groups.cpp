#include "io/hdf5/schedule_groups.hpp"

#include <algorithm>
#include <cmath>
#include <numeric>

#include "audit/accounts.hpp"
#include "io/hdf5/columns.hpp"

namespace penstock::io::hdf5 {
namespace {

Axes unit_by_hour() { return {"unit", "hour"}; }

template <class Total, class Table>
std::vector<Total> row_totals(const Table& table) {
  std::vector<Total> totals;
  for (const auto& row : table) {
    totals.push_back(std::accumulate(row.begin(), row.end(), Total{0}));
  }
  return totals;
}

void write_thermal(const Group& group, const Schedule& schedule, const model::Accounts& accounts) {
  std::vector<std::uint8_t> on;
  for (const auto& row : schedule.thermal_on) {
    on.insert(on.end(), row.begin(), row.end());
  }
  group.write("on", on, unit_by_hour());
  group.write("reserve", accounts.thermal_reserve_mw, unit_by_hour(), "MW");
  group.write("fuel_cost", row_totals<double>(accounts.fuel_cost), {"unit"}, "$");
  group.write("startup_cost", row_totals<double>(accounts.startup_cost), {"unit"}, "$");
  group.write("starts", row_totals<int>(accounts.starts), {"unit"});
}

void read_commitment(const Group& group, int hours, Schedule& schedule) {
  const std::vector<int> on = group.read_integers("on", unit_by_hour());
  if (std::ranges::any_of(on, [](int flag) { return flag != 0 && flag != 1; })) {
    group.refuse("on", "must hold 0 or 1");
  }
  for (auto row = on.begin(); row != on.end(); row += hours) {
    schedule.thermal_on.emplace_back(row, row + hours);
  }
}

/// Units with fewer budgets than others are padded with NaN.
void write_budget_values(const Group& group, HourlyTable values) {
  std::size_t most = 0;
  for (const auto& row : values) {
    most = std::max(most, row.size());
  }
  for (auto& row : values) {
    row.resize(most, std::nan(""));
  }
  if (most > 0) {
    group.write_axis("budget", most);
    group.write("water_value", values, {"unit", "budget"}, "$/MWh");
  }
}

HourlyTable read_budget_values(const Group& group, const std::vector<HydroUnit>& units) {
  HourlyTable values = group.read_table("water_value", {"unit", "budget"});
  for (std::size_t index = 0; index < units.size(); ++index) {
    values[index].resize(units[index].energy_mwh.size(), std::nan(""));
  }
  return values;
}

void write_reservoirs(const Group& group, const Result& result, const model::Accounts& accounts) {
  group.write("release", result.schedule->reservoir_release, unit_by_hour(), "water/h");
  group.write("spill", accounts.reservoir_spill, unit_by_hour(), "water/h");
  group.write("volume", accounts.reservoir_volume, unit_by_hour(), "water");
  group.write("reserve", accounts.reservoir_reserve_mw, unit_by_hour(), "MW");
  if (!result.reservoir_water_values.empty()) {
    group.write("water_value", result.reservoir_water_values, unit_by_hour(), "$/water");
  }
}

void write_system(const Group& group, const Schedule& schedule, const model::Accounts& accounts) {
  group.set_number("fuel_cost", accounts.total_fuel_cost);
  group.set_number("startup_cost", accounts.total_startup_cost);
  group.set_number("trade_cost", accounts.total_trade_cost);
  group.set_number("shortfall_cost", accounts.total_shortfall_cost);
  group.write("supply", accounts.supply_mw, {"hour"}, "MW");
  group.write("reserve", accounts.reserve_mw, {"hour"}, "MW");
  write_if_any(group, "unserved", schedule.unserved_mw, "MW");
  write_if_any(group, "surplus", schedule.surplus_mw, "MW");
  write_if_any(group, "reserve_shortfall", schedule.reserve_shortfall_mw, "MW");
}

/// Creates a kind's group with its axes and output, unless the case has no such units.
template <class Unit>
std::optional<Group> write_power(const Group& parent, const char* kind, const Case& problem,
                                 const std::vector<Unit>& units, const HourlyTable& power) {
  if (units.empty()) {
    return std::nullopt;
  }
  Group group = parent.create_group(kind);
  group.write_axis("unit", unit_names(units));
  write_hour_axis(group, problem);
  group.write("power", power, unit_by_hour(), "MW");
  return group;
}

template <class Unit>
std::optional<Group> read_power(const Group& parent, const char* kind, const Case& problem,
                                const std::vector<Unit>& units, HourlyTable& power) {
  if (units.empty()) {
    return std::nullopt;
  }
  Group group = parent.group(kind);
  require_hours(group, problem);
  if (group.shape("unit") != Shape{units.size()} || group.read_texts("unit") != unit_names(units)) {
    group.refuse("unit", "must name the case's units, in their order");
  }
  power = group.read_table("power", unit_by_hour());
  return group;
}

}  // namespace

void write_if_any(const Group& group, const std::string& name, const std::vector<double>& values,
                  const std::string& units) {
  if (!values.empty()) {
    group.write(name, values, {"hour"}, units);
  }
}

std::vector<double> read_if_any(const Group& group, const std::string& name) {
  return group.has(name) ? group.read_numbers(name, {"hour"}) : std::vector<double>();
}

void write_schedule_groups(const Group& group, const Case& problem, const Result& result) {
  const Schedule& schedule = result.schedule.value();
  const model::Accounts accounts = model::accounts(problem, schedule);
  const auto begin = [&](const char* kind, const auto& units, const HourlyTable& power) {
    return write_power(group, kind, problem, units, power);
  };
  write_system(group, schedule, accounts);
  if (const auto part = begin("thermal", problem.thermal, schedule.thermal_mw)) {
    write_thermal(*part, schedule, accounts);
  }
  if (const auto part = begin("hydro", problem.hydro, schedule.hydro_mw)) {
    part->write("reserve", accounts.hydro_reserve_mw, unit_by_hour(), "MW");
    write_budget_values(*part, result.hydro_water_values);
  }
  begin("renewable", problem.renewables, schedule.renewable_mw);
  if (const auto part = begin("storage", problem.storage, schedule.storage_mw)) {
    part->write("reserve", accounts.storage_reserve_mw, unit_by_hour(), "MW");
    part->write("level", accounts.storage_level_mwh, unit_by_hour(), "MWh");
  }
  if (const auto part = begin("exchange", problem.exchanges, schedule.exchange_mw)) {
    part->write("cost", accounts.trade_cost, unit_by_hour(), "$");
  }
  if (const auto part = begin("reservoir", problem.reservoirs, schedule.reservoir_mw)) {
    write_reservoirs(*part, result, accounts);
  }
}

void read_schedule_groups(const Group& group, const Case& problem, Result& result) {
  Schedule& schedule = result.schedule.emplace();
  const auto begin = [&](const char* kind, const auto& units, HourlyTable& power) {
    return read_power(group, kind, problem, units, power);
  };
  schedule.unserved_mw = read_if_any(group, "unserved");
  schedule.surplus_mw = read_if_any(group, "surplus");
  schedule.reserve_shortfall_mw = read_if_any(group, "reserve_shortfall");
  if (const auto part = begin("thermal", problem.thermal, schedule.thermal_mw)) {
    read_commitment(*part, problem.hours, schedule);
  }
  if (const auto part = begin("hydro", problem.hydro, schedule.hydro_mw);
      part && part->has("water_value")) {
    result.hydro_water_values = read_budget_values(*part, problem.hydro);
  }
  begin("renewable", problem.renewables, schedule.renewable_mw);
  begin("storage", problem.storage, schedule.storage_mw);
  begin("exchange", problem.exchanges, schedule.exchange_mw);
  if (const auto part = begin("reservoir", problem.reservoirs, schedule.reservoir_mw)) {
    schedule.reservoir_release = part->read_table("release", unit_by_hour());
    if (part->has("water_value")) {
      result.reservoir_water_values = part->read_table("water_value", unit_by_hour());
    }
  }
}

}  // namespace penstock::io::hdf5
