#pragma once

// The key in files of every field of a case. Readers, the writer and validation all follow it.

#include <string>
#include <string_view>

#include "model/faults.hpp"
#include "penstock/case.hpp"

namespace penstock::model {

enum class Need {
  required,
  usual,     ///< may be left out, but is always written, because other tools expect it
  optional,  ///< written only where it is not the default
};

enum class Range {
  any,
  not_negative,
  limit,  ///< not negative, and may be `unlimited`
};

struct Field {
  std::string_view key;
  Need need = Need::optional;
  Range range = Range::not_negative;
};

/// `fields` calls `visit(Field, pointer to member)` for each field but the name.
template <typename Part>
struct Schema;

template <>
struct Schema<Case> {
  template <typename Visit>
  static void fields(Visit visit) {
    visit({"name"}, &Case::name);
    visit({"start"}, &Case::start);
    visit({"rules"}, &Case::rules);
    visit({"time_periods", Need::required}, &Case::hours);
    visit({"demand", Need::required, Range::any}, &Case::demand_mw);
    visit({"reserves", Need::usual}, &Case::reserve_mw);
    visit({"unserved_price"}, &Case::unserved_price);
    visit({"surplus_price"}, &Case::surplus_price);
    visit({"reserve_shortfall_price"}, &Case::reserve_shortfall_price);
  }
};

template <>
struct Schema<ThermalUnit> {
  static constexpr std::string_view group = "thermal_generators";
  static constexpr std::string_view label = "thermal unit";
  template <typename Visit>
  static void fields(Visit visit) {
    using Unit = ThermalUnit;
    visit({"kind"}, &Unit::kind);
    visit({"fuel"}, &Unit::fuel);
    visit({"power_output_minimum", Need::required}, &Unit::minimum_mw);
    visit({"power_output_maximum", Need::required}, &Unit::maximum_mw);
    visit({"piecewise_production", Need::required}, &Unit::production);
    visit({"startup"}, &Unit::startup);
    visit({"time_up_minimum", Need::usual}, &Unit::minimum_up_hours);
    visit({"time_down_minimum", Need::usual}, &Unit::minimum_down_hours);
    visit({"unit_on_t0", Need::required}, &Unit::initially_on);
    visit({"time_up_t0", Need::usual}, &Unit::initial_hours_on);
    visit({"time_down_t0", Need::usual}, &Unit::initial_hours_off);
    visit({"power_output_t0", Need::usual}, &Unit::initial_mw);
    visit({"ramp_up_limit", Need::optional, Range::limit}, &Unit::ramp_up_mw);
    visit({"ramp_down_limit", Need::optional, Range::limit}, &Unit::ramp_down_mw);
    visit({"ramp_startup_limit", Need::optional, Range::limit}, &Unit::startup_limit_mw);
    visit({"ramp_shutdown_limit", Need::optional, Range::limit}, &Unit::shutdown_limit_mw);
    visit({"minimum_first_last_hour"}, &Unit::minimum_first_last_hour);
    visit({"must_run", Need::usual}, &Unit::must_run);
    visit({"must_run_periods"}, &Unit::must_run_periods);
    visit({"must_not_run_periods"}, &Unit::must_not_run_periods);
    visit({"reserve_maximum", Need::optional, Range::limit}, &Unit::reserve_maximum_mw);
    visit({"provides_reserve"}, &Unit::provides_reserve);
    visit({"ramps_limit_first_last_hour"}, &Unit::ramps_limit_first_last_hour);
  }
};

template <>
struct Schema<HydroUnit> {
  static constexpr std::string_view group = "hydro_generators";
  static constexpr std::string_view label = "hydro unit";
  template <typename Visit>
  static void fields(Visit visit) {
    visit({"power_output_minimum", Need::usual}, &HydroUnit::minimum_mw);
    visit({"power_output_maximum", Need::required}, &HydroUnit::maximum_mw);
    visit({"energy", Need::required}, &HydroUnit::energy_mwh);
    visit({"energy_period"}, &HydroUnit::period_hours);
    visit({"energy_first_period"}, &HydroUnit::first_period_hours);
  }
};

template <>
struct Schema<RenewableUnit> {
  static constexpr std::string_view group = "renewable_generators";
  static constexpr std::string_view label = "renewable unit";
  template <typename Visit>
  static void fields(Visit visit) {
    visit({"power_output_minimum", Need::usual}, &RenewableUnit::minimum_mw);
    visit({"power_output_maximum", Need::required}, &RenewableUnit::maximum_mw);
  }
};

template <>
struct Schema<StorageUnit> {
  static constexpr std::string_view group = "storage_units";
  static constexpr std::string_view label = "storage unit";
  template <typename Visit>
  static void fields(Visit visit) {
    visit({"power_output_maximum", Need::required}, &StorageUnit::maximum_mw);
    visit({"pump_maximum", Need::required}, &StorageUnit::pump_maximum_mw);
    visit({"efficiency", Need::required}, &StorageUnit::efficiency);
    visit({"energy_minimum"}, &StorageUnit::minimum_mwh);
    visit({"energy_maximum", Need::required}, &StorageUnit::maximum_mwh);
    visit({"energy_t0", Need::required, Range::any}, &StorageUnit::initial_mwh);
    visit({"energy_end"}, &StorageUnit::final_mwh);
  }
};

template <>
struct Schema<Exchange> {
  static constexpr std::string_view group = "exchanges";
  static constexpr std::string_view label = "exchange";
  template <typename Visit>
  static void fields(Visit visit) {
    visit({"import_maximum"}, &Exchange::import_maximum_mw);
    visit({"import_price", Need::optional, Range::any}, &Exchange::import_price);
    visit({"export_maximum"}, &Exchange::export_maximum_mw);
    visit({"export_price", Need::optional, Range::any}, &Exchange::export_price);
  }
};

template <>
struct Schema<Reservoir> {
  static constexpr std::string_view group = "reservoirs";
  static constexpr std::string_view label = "reservoir";
  template <typename Visit>
  static void fields(Visit visit) {
    visit({"volume_minimum"}, &Reservoir::minimum_volume);
    visit({"volume_maximum", Need::required}, &Reservoir::maximum_volume);
    visit({"volume_t0", Need::required, Range::any}, &Reservoir::initial_volume);
    visit({"volume_end"}, &Reservoir::final_volume);
    visit({"inflow", Need::required, Range::any}, &Reservoir::inflow);
    visit({"release_minimum"}, &Reservoir::minimum_release);
    visit({"release_maximum", Need::optional, Range::limit}, &Reservoir::maximum_release);
    visit({"turbine", Need::required}, &Reservoir::turbine);
    visit({"downstream"}, &Reservoir::downstream);
    visit({"delay"}, &Reservoir::delay_hours);
    visit({"release_t0"}, &Reservoir::initial_release);
  }
};

/// Calls `visit` with the list of units of each kind. `AnyCase` is `Case` or `const Case`.
template <typename AnyCase, typename Visit>
void for_each_group(AnyCase& problem, Visit visit) {
  visit(problem.thermal);
  visit(problem.hydro);
  visit(problem.renewables);
  visit(problem.storage);
  visit(problem.exchanges);
  visit(problem.reservoirs);
}

/// How messages speak of a unit: thermal unit "A".
template <typename Unit>
std::string subject(const Unit& unit) {
  return std::string(Schema<Unit>::label) + ' ' + in_quotes(unit.name);
}

}  // namespace penstock::model
