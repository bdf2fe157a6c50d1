#pragma once

// What follows from a case and its schedule: reserve, costs, levels and volumes.

#include <cstdint>
#include <vector>

#include "penstock/case.hpp"
#include "penstock/schedule.hpp"

namespace penstock::model {

/// Tables are indexed [unit][hour]. Levels and volumes are those at the end of the hour.
struct Accounts {
  HourlyTable thermal_reserve_mw;
  HourlyTable hydro_reserve_mw;
  HourlyTable storage_reserve_mw;
  HourlyTable reservoir_reserve_mw;
  HourlyTable fuel_cost;
  HourlyTable startup_cost;
  std::vector<std::vector<std::uint8_t>> starts;  ///< 1 in the first hour of a run
  HourlyTable storage_level_mwh;
  HourlyTable reservoir_volume;
  HourlyTable reservoir_spill;  ///< the release beyond the least flow that gives the output
  HourlyTable trade_cost;       ///< of each exchange; negative where it earns

  std::vector<double> supply_mw;       ///< by hour: the net output of all units and exchanges
  std::vector<double> reserve_mw;      ///< by hour: the reserve of all units
  std::vector<double> shortfall_cost;  ///< by hour: of unserved energy, surplus and missing reserve

  double total_fuel_cost = 0;
  double total_startup_cost = 0;
  double total_trade_cost = 0;
  double total_shortfall_cost = 0;

  double total_cost() const {
    return total_fuel_cost + total_startup_cost + total_trade_cost + total_shortfall_cost;
  }
};

/// `problem` must be valid, and `schedule` must have its units and hours.
Accounts accounts(const Case& problem, const Schedule& schedule);

}  // namespace penstock::model
