#pragma once

// What is to be scheduled. docs/model.md gives the rules that each field stands for.

#include <limits>
#include <optional>
#include <string>
#include <vector>

#include "penstock/series.hpp"

namespace penstock {

/// The value of a limit that is absent.
inline constexpr double unlimited = std::numeric_limits<double>::infinity();

enum class Rules { pglib, nepool };

struct CostPoint {
  double mw = 0;
  double cost = 0;  ///< $/h
  bool operator==(const CostPoint&) const = default;
};

struct StartupCost {
  int lag = 1;  ///< applies after at least this many hours off
  double cost = 0;
  bool operator==(const StartupCost&) const = default;
};

/// Inclusive, and counted from 1 as in the files.
struct Period {
  int first = 1;
  int last = 1;
  bool operator==(const Period&) const = default;
};

struct ThermalUnit {
  std::string name;
  std::string kind;  ///< steam, turbine, nuclear, contract, or empty
  std::string fuel;  ///< a free label, for reports and sensitivities
  Series minimum_mw;
  Series maximum_mw;
  std::vector<CostPoint> production;
  std::vector<StartupCost> startup;  ///< empty: starts are free
  double minimum_up_hours = 1;       ///< fractions round up
  double minimum_down_hours = 1;
  bool initially_on = false;
  int initial_hours_on = 0;
  int initial_hours_off = 0;
  double initial_mw = 0;
  double ramp_up_mw = unlimited;
  double ramp_down_mw = unlimited;
  double startup_limit_mw = unlimited;
  double shutdown_limit_mw = unlimited;
  bool minimum_first_last_hour = false;
  bool must_run = false;
  std::vector<Period> must_run_periods;
  std::vector<Period> must_not_run_periods;
  double reserve_maximum_mw = unlimited;  ///< nepool rules only
  bool provides_reserve = true;
  /// Under pglib rules, false drops "minimum + ramp" from the first- and last-hour limits.
  bool ramps_limit_first_last_hour = true;
  bool operator==(const ThermalUnit&) const = default;
};

struct HydroUnit {
  std::string name;
  Series minimum_mw;
  Series maximum_mw;
  std::vector<double> energy_mwh;  ///< one budget for each block of hours
  int period_hours = 0;            ///< length of a block; 0: one budget for the whole horizon
  int first_period_hours = 0;      ///< length of the first block; 0: as the others
  bool operator==(const HydroUnit&) const = default;
};

struct RenewableUnit {
  std::string name;
  Series minimum_mw;
  Series maximum_mw;
  bool operator==(const RenewableUnit&) const = default;
};

struct StorageUnit {
  std::string name;
  double maximum_mw = 0;
  double pump_maximum_mw = 0;
  double efficiency = 1;
  double minimum_mwh = 0;
  double maximum_mwh = 0;
  double initial_mwh = 0;
  std::optional<double> final_mwh;  ///< least level at the end; absent: the initial level
  bool operator==(const StorageUnit&) const = default;
};

struct Exchange {
  std::string name;
  Series import_maximum_mw;
  Series import_price;
  Series export_maximum_mw;
  Series export_price;
  bool operator==(const Exchange&) const = default;
};

struct TurbinePoint {
  double flow = 0;
  double mw = 0;
  bool operator==(const TurbinePoint&) const = default;
};

struct Reservoir {
  std::string name;
  double minimum_volume = 0;
  double maximum_volume = 0;
  double initial_volume = 0;
  std::optional<double> final_volume;  ///< least volume at the end; absent: the initial volume
  Series inflow;
  double minimum_release = 0;
  double maximum_release = unlimited;
  std::vector<TurbinePoint> turbine;
  std::string downstream;  ///< empty: the water leaves the system
  int delay_hours = 0;
  /// Release before the horizon: one number, or one for each of the last `delay_hours` hours,
  /// earliest first. Entry k reaches `downstream` in hour k.
  Series initial_release;
  bool operator==(const Reservoir&) const = default;
};

struct Case {
  std::string name;
  std::string start;  ///< first hour as YYYY-MM-DDTHH:00, or empty
  int hours = 0;
  Rules rules = Rules::pglib;
  std::vector<double> demand_mw;
  Series reserve_mw;
  /// Each price in $/MWh, where given, turns its hard constraint into a soft one.
  std::optional<Series> unserved_price;
  std::optional<Series> surplus_price;
  std::optional<Series> reserve_shortfall_price;
  std::vector<ThermalUnit> thermal;
  std::vector<HydroUnit> hydro;
  std::vector<RenewableUnit> renewables;
  std::vector<StorageUnit> storage;
  std::vector<Exchange> exchanges;
  std::vector<Reservoir> reservoirs;
  bool operator==(const Case&) const = default;
};

}  // namespace penstock
