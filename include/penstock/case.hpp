#pragma once

// What is to be scheduled. docs/model.md gives the rules that each field stands for.
//
// Series, periods and `Case::hours` count steps, which last an hour unless `Case::step_minutes`
// says otherwise. All else keeps its unit. A duration held as whole hours has a `_fraction` beside
// it, from 0 to below 1, for the rest of an hour.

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
  double lag_fraction = 0;
  bool operator==(const StartupCost&) const = default;
};

/// Inclusive, and counted from 1 as in the files.
struct Period {
  int first = 1;
  int last = 1;
  bool operator==(const Period&) const = default;
};

struct ReserveOffer {
  std::string product;
  double maximum_mw = 0;
  bool operator==(const ReserveOffer&) const = default;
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
  std::string bus{};
  std::vector<ReserveOffer> reserve_offers{};
  std::vector<ReserveOffer> offline_reserves{};
  Series cost_factor = 1.0;  ///< scales the fuel curve
  double shutdown_cost = 0;
  bool shutdown_limit_caps_reserve = true;
  /// Under pglib rules, false drops "minimum + ramp" from the limit of a start in the first step.
  bool ramp_limits_start_in_first_step = true;
  bool fast_start = false;  ///< each scenario commits it by itself
  double initial_hours_on_fraction = 0;
  double initial_hours_off_fraction = 0;
  /// The step before a must-not-run period is free of the limits on a run's last step.
  bool sudden_outages = false;
  /// False: the output before the horizon is unknown, and limits neither a ramp nor a stop.
  bool initial_mw_binds = true;
  /// The least output in a run's first and last step, where that is above `minimum_mw`.
  double startup_minimum_mw = 0;
  double shutdown_minimum_mw = 0;
  bool operator==(const ThermalUnit&) const = default;
};

struct HydroUnit {
  std::string name;
  Series minimum_mw;
  Series maximum_mw;
  std::vector<double> energy_mwh;  ///< one budget for each block of hours
  int period_hours = 0;            ///< length of a block; 0: one budget for the whole horizon
  int first_period_hours = 0;      ///< length of the first block; 0: as the others
  std::string bus{};
  std::vector<ReserveOffer> reserve_offers{};
  bool provides_reserve = true;
  double period_fraction = 0;
  double first_period_fraction = 0;
  bool operator==(const HydroUnit&) const = default;
};

struct RenewableUnit {
  std::string name;
  Series minimum_mw;
  Series maximum_mw;
  std::string bus{};
  std::vector<ReserveOffer> reserve_offers{};
  Series price{};      ///< $/MWh of output
  std::string fuel{};  ///< a free label, such as wind, for reports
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
  std::string bus{};
  std::vector<ReserveOffer> reserve_offers{};
  bool provides_reserve = true;
  std::vector<Period> must_not_run_periods{};  ///< no output, pumping or reserve
  double standing_loss = 0;                    ///< the share of the level lost in an hour
  Series inflow_mw{};                          ///< what it does not keep is spilled
  Series generation_price{};                   ///< $/MWh of output
  Series pump_price{};                         ///< $/MWh drawn
  /// It starts at the level at which it ends, which is free but for `final_mwh`.
  bool cyclic = false;
  bool pumps_while_generating = false;  ///< it may do both in one step, and so lose energy
  /// In its level, each step counts this many times: a step may stand for a longer time.
  Series step_weight = 1.0;
  bool operator==(const StorageUnit&) const = default;
};

struct Exchange {
  std::string name;
  Series import_maximum_mw;
  Series import_price;
  Series export_maximum_mw;
  Series export_price;
  std::string bus{};
  bool operator==(const Exchange&) const = default;
};

struct TurbinePoint {
  double flow = 0;
  double mw = 0;
  bool operator==(const TurbinePoint&) const = default;
};

/// Output is at most mw + per_flow * turbined + per_volume * volume + per_spill * spilled.
struct HeadPlane {
  double mw = 0;
  double per_flow = 0;
  double per_volume = 0;
  double per_spill = 0;
  bool operator==(const HeadPlane&) const = default;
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
  std::string bus{};
  std::vector<ReserveOffer> reserve_offers{};
  bool provides_reserve = true;
  double delay_fraction = 0;
  /// Each of these, unless it is empty, takes the place of the one number above.
  std::vector<double> minimum_volume_by_step{};
  std::vector<double> maximum_volume_by_step{};
  std::vector<double> minimum_release_by_step{};
  std::vector<double> maximum_release_by_step{};
  Series maximum_mw = unlimited;
  double release_ramp_limit = unlimited;  ///< per hour
  std::vector<HeadPlane> head_planes{};
  double water_value =
      0;  ///< $ off the future cost for each unit that the volume ends above its start
  bool operator==(const Reservoir&) const = default;
};

/// Moves water between two reservoirs at once, and draws power for it.
struct Pump {
  std::string name;
  std::string bus;
  std::string from;
  std::string to;
  double maximum_flow = 0;
  double mw_per_flow = 0;
  bool operator==(const Pump&) const = default;
};

struct VolumeCost {
  std::string reservoir;
  double per_volume = 0;
  bool operator==(const VolumeCost&) const = default;
};

/// The future costs at least `cost` plus these terms of the final volumes.
struct FutureCut {
  double cost = 0;
  std::vector<VolumeCost> terms;
  bool operator==(const FutureCut&) const = default;
};

struct Bus {
  std::string name;
  Series demand_mw;
  std::string area{};  ///< a free label, by which reports add up
  bool operator==(const Bus&) const = default;
};

struct Line {
  std::string name;
  std::string from;
  std::string to;
  double susceptance = 0;
  Series limit_mw = unlimited;
  Series emergency_limit_mw = unlimited;
  std::optional<Series> overload_price;
  bool contingency = false;  ///< the grid must survive its loss
  bool operator==(const Line&) const = default;
};

/// A flow that is chosen: HVDC, or a transfer between zones.
struct Link {
  std::string name;
  std::string from;
  std::string to;
  Series maximum_mw;
  std::optional<Series> reverse_maximum_mw;  ///< absent: as forwards
  /// The flow is measured at `from`. Times this, whatever its sign, it is added at `to`.
  Series efficiency = 1.0;
  Series price{};  ///< $/MWh of flow, so that a reverse flow earns it
  bool operator==(const Link&) const = default;
};

enum class Direction { up, down };

struct ReserveProduct {
  std::string name;
  Direction direction = Direction::up;
  Series amount_mw;
  std::optional<Series> shortfall_price;
  bool operator==(const ReserveProduct&) const = default;
};

enum class ResourceKind { thermal, hydro, renewable, storage, exchange, reservoir, pump };

/// What one resource adds to a constraint. `on` and `start` are for thermal units.
struct ConstraintTerm {
  ResourceKind kind = ResourceKind::thermal;
  std::string resource;
  double output = 0;
  double on = 0;
  double start = 0;
  bool operator==(const ConstraintTerm&) const = default;
};

struct Constraint {
  std::string name;
  std::vector<ConstraintTerm> terms;
  double period_hours = 0;  ///< 0: each step by itself; `unlimited`: the whole horizon
  /// One number, or one for each step or block.
  Series minimum = -unlimited;
  Series maximum = unlimited;
  std::optional<double> price;
  bool operator==(const Constraint&) const = default;
};

/// One part of the case that a scenario replaces, named by its keys in a JSON case.
struct Variation {
  std::string group;  ///< such as "renewable_generators"; empty for a key of the case itself
  std::string name;
  std::string key;
  Series values;
  bool operator==(const Variation&) const = default;
};

struct Scenario {
  std::string name;
  double weight = 1;
  std::vector<Variation> variations;
  bool operator==(const Scenario&) const = default;
};

struct Case {
  std::string name;
  std::string start;  ///< first step as YYYY-MM-DDTHH:MM, or empty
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
  double step_minutes = 60;
  std::vector<ReserveProduct> reserve_products{};
  std::vector<Constraint> constraints{};
  std::vector<Bus> buses{};  ///< with any, `demand_mw` is the sum of theirs
  std::vector<Line> lines{};
  std::vector<Link> links{};
  std::vector<Pump> pumps{};
  std::vector<FutureCut> future_cost{};
  std::vector<Scenario> scenarios{};
  bool operator==(const Case&) const = default;
};

}  // namespace penstock
