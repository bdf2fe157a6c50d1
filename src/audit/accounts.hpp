#pragma once

// What follows from a case and its schedule: reserve, costs, levels, volumes and flows.

#include <cstdint>
#include <vector>

#include "audit/flows/overload.hpp"
#include "penstock/case.hpp"
#include "penstock/schedule.hpp"

namespace penstock::model {

/// What is left of the room of a resource that holds reserve products, by step.
struct RoomLeft {
  ResourceKind kind = ResourceKind::thermal;
  int resource = 0;
  std::vector<double> up_mw;
  std::vector<double> down_mw;
};

/// Tables are indexed [unit][step]. Levels and volumes are those at the end of the step, and costs
/// are for the whole step.
struct Accounts {
  /// Spinning reserve: what a unit's products leave of its room upwards.
  HourlyTable thermal_reserve_mw;
  HourlyTable hydro_reserve_mw;
  HourlyTable storage_reserve_mw;
  HourlyTable reservoir_reserve_mw;
  std::vector<RoomLeft> rooms_left;
  HourlyTable fuel_cost;
  HourlyTable startup_cost;
  HourlyTable shutdown_cost;                      ///< in the first step off
  std::vector<std::vector<std::uint8_t>> starts;  ///< 1 in the first step of a run
  HourlyTable renewable_cost;
  HourlyTable storage_level_mwh;
  HourlyTable storage_spill_mw;
  HourlyTable storage_cycled_mw;        ///< pumped and generated at once
  HourlyTable storage_unexplained_mwh;  ///< of a stated level, above what the flows can give
  HourlyTable storage_cost;
  HourlyTable reservoir_volume;
  HourlyTable reservoir_spill;  ///< the release beyond the least flow that gives the output
  HourlyTable pump_mw;          ///< negative
  HourlyTable trade_cost;       ///< of each exchange; negative where it earns

  std::vector<double> supply_mw;             ///< the net output of all resources
  std::vector<double> reserve_mw;            ///< the spinning reserve of all units
  std::vector<double> reserve_shortfall_mw;  ///< what that lacks of the requirement
  HourlyTable product_mw;                    ///< [product][step], held by all resources
  HourlyTable product_shortfall_mw;
  std::vector<double> shortfall_cost;  ///< of unserved energy, surplus and missing reserve

  /// [constraint][step or block]: its sum, and how far that lies outside its limits.
  HourlyTable constraint_use;
  HourlyTable constraint_breach;

  /// [bus][step]: what the bus puts into its lines. A case without buses has one.
  HourlyTable injection_mw;
  HourlyTable line_flow_mw;  ///< in the intact grid; empty if the grid is singular
  std::vector<flows::Overload> overloads;

  double total_fuel_cost = 0;
  double total_startup_cost = 0;
  double total_trade_cost = 0;
  double total_shortfall_cost = 0;
  double total_shutdown_cost = 0;
  double total_renewable_cost = 0;
  double total_breach_cost = 0;
  double total_overload_cost = 0;
  double total_storage_cost = 0;
  double total_link_cost = 0;
  double future_cost = 0;

  double operating_cost() const {
    return total_fuel_cost + total_startup_cost + total_trade_cost + total_shortfall_cost +
           total_shutdown_cost + total_renewable_cost + total_breach_cost + total_overload_cost +
           total_storage_cost + total_link_cost;
  }
  double total_cost() const { return operating_cost() + future_cost; }
};

/// `problem` must be valid, and `schedule` must have its units and steps. The scenarios of either
/// are not looked at: pass one scenario's case and schedule, or see `Auditor::accounts`.
Accounts accounts(const Case& problem, const Schedule& schedule);

/// The same, but quick on a large grid: it leaves out flows on lines, overloads and their cost.
Accounts accounts_without_lines(const Case& problem, const Schedule& schedule);

/// The net output of the resources of one kind.
const HourlyTable& output_mw(const Schedule& schedule, const Accounts& books, ResourceKind kind);

}  // namespace penstock::model
