#pragma once

// Every field of a case, declared once: its key in files, its units and its own rules. JSON, CSV,
// HDF5, validation, scenarios and the messages between ranks all follow these lists.

#include <string>
#include <string_view>

#include "model/entry_fields.hpp"
#include "model/faults.hpp"
#include "model/field.hpp"
#include "penstock/case.hpp"

namespace penstock::model {

template <>
struct Schema<Case> : FieldMarks {
  template <typename Visit>
  static void fields(Visit visit) {
    visit({"name"}, &Case::name);
    visit({"start"}, &Case::start);
    visit({"rules"}, &Case::rules);
    visit({"time_periods", "", required}, &Case::hours);
    visit({"step_minutes", "min", Range::positive, version_2}, &Case::step_minutes);
    visit({"demand", "MW", required, any_sign, varies}, &Case::demand_mw);
    visit({"reserves", "MW", usual, varies}, &Case::reserve_mw);
    visit({"unserved_price", "$/MWh"}, &Case::unserved_price);
    visit({"surplus_price", "$/MWh"}, &Case::surplus_price);
    visit({"reserve_shortfall_price", "$/MWh"}, &Case::reserve_shortfall_price);
    visit({"future_cost", "", version_2}, &Case::future_cost);
  }
};

template <>
struct Schema<ThermalUnit> : FieldMarks {
  static constexpr std::string_view group = "thermal_generators";
  static constexpr std::string_view short_group = "thermal";
  static constexpr std::string_view label = "thermal unit";
  static constexpr ResourceKind kind = ResourceKind::thermal;
  template <typename Visit>
  static void fields(Visit visit) {
    using Unit = ThermalUnit;
    visit({"kind"}, &Unit::kind);
    visit({"fuel"}, &Unit::fuel);
    visit({"bus", "", Names::bus, version_2}, &Unit::bus);
    visit({"power_output_minimum", "MW", required}, &Unit::minimum_mw);
    visit({"power_output_maximum", "MW", required}, &Unit::maximum_mw);
    visit({"piecewise_production", "", required}, &Unit::production);
    visit({"cost_factor", "1", Range::positive, varies, version_2}, &Unit::cost_factor);
    visit({"startup"}, &Unit::startup);
    visit({"shutdown_cost", "$", version_2}, &Unit::shutdown_cost);
    visit({"time_up_minimum", "h", usual}, &Unit::minimum_up_hours);
    visit({"time_down_minimum", "h", usual}, &Unit::minimum_down_hours);
    visit({"unit_on_t0", "", required}, &Unit::initially_on);
    visit({"time_up_t0", "h", usual},
          Duration<Unit>{&Unit::initial_hours_on, &Unit::initial_hours_on_fraction});
    visit({"time_down_t0", "h", usual},
          Duration<Unit>{&Unit::initial_hours_off, &Unit::initial_hours_off_fraction});
    visit({"power_output_t0", "MW", usual}, &Unit::initial_mw);
    visit({"power_output_t0_binds", "", version_2}, &Unit::initial_mw_binds);
    visit({"ramp_up_limit", "MW/h", Range::limit}, &Unit::ramp_up_mw);
    visit({"ramp_down_limit", "MW/h", Range::limit}, &Unit::ramp_down_mw);
    visit({"ramp_startup_limit", "MW", Range::limit}, &Unit::startup_limit_mw);
    visit({"ramp_shutdown_limit", "MW", Range::limit}, &Unit::shutdown_limit_mw);
    visit({"startup_minimum", "MW", version_2}, &Unit::startup_minimum_mw);
    visit({"shutdown_minimum", "MW", version_2}, &Unit::shutdown_minimum_mw);
    visit({"minimum_first_last_hour"}, &Unit::minimum_first_last_hour);
    visit({"must_run", "", usual}, &Unit::must_run);
    visit({"must_run_periods"}, &Unit::must_run_periods);
    visit({"must_not_run_periods"}, &Unit::must_not_run_periods);
    visit({"reserve_maximum", "MW", Range::limit}, &Unit::reserve_maximum_mw);
    visit({"provides_reserve"}, &Unit::provides_reserve);
    visit({"reserve_offers", "", version_2}, &Unit::reserve_offers);
    visit({"offline_reserves", "", version_2}, &Unit::offline_reserves);
    visit({"ramps_limit_first_last_hour"}, &Unit::ramps_limit_first_last_hour);
    visit({"ramp_limits_start_in_first_step", "", version_2},
          &Unit::ramp_limits_start_in_first_step);
    visit({"shutdown_limit_caps_reserve", "", version_2}, &Unit::shutdown_limit_caps_reserve);
    visit({"sudden_outages", "", version_2}, &Unit::sudden_outages);
    visit({"fast_start", "", version_2}, &Unit::fast_start);
  }
};

template <>
struct Schema<HydroUnit> : FieldMarks {
  static constexpr std::string_view group = "hydro_generators";
  static constexpr std::string_view short_group = "hydro";
  static constexpr std::string_view label = "hydro unit";
  static constexpr ResourceKind kind = ResourceKind::hydro;
  template <typename Visit>
  static void fields(Visit visit) {
    using Unit = HydroUnit;
    visit({"bus", "", Names::bus, version_2}, &Unit::bus);
    visit({"power_output_minimum", "MW", usual}, &Unit::minimum_mw);
    visit({"power_output_maximum", "MW", required}, &Unit::maximum_mw);
    visit({"energy", "MWh", required, own_length, varies}, &Unit::energy_mwh);
    visit({"energy_period", "h"}, Duration<Unit>{&Unit::period_hours, &Unit::period_fraction});
    visit({"energy_first_period", "h"},
          Duration<Unit>{&Unit::first_period_hours, &Unit::first_period_fraction});
    visit({"provides_reserve", "", version_2}, &Unit::provides_reserve);
    visit({"reserve_offers", "", version_2}, &Unit::reserve_offers);
  }
};

template <>
struct Schema<RenewableUnit> : FieldMarks {
  static constexpr std::string_view group = "renewable_generators";
  static constexpr std::string_view short_group = "renewable";
  static constexpr std::string_view label = "renewable unit";
  static constexpr ResourceKind kind = ResourceKind::renewable;
  template <typename Visit>
  static void fields(Visit visit) {
    using Unit = RenewableUnit;
    visit({"fuel", "", version_3}, &Unit::fuel);
    visit({"bus", "", Names::bus, version_2}, &Unit::bus);
    visit({"power_output_minimum", "MW", usual, varies}, &Unit::minimum_mw);
    visit({"power_output_maximum", "MW", required, varies}, &Unit::maximum_mw);
    visit({"price", "$/MWh", any_sign, varies, version_2}, &Unit::price);
    visit({"reserve_offers", "", version_2}, &Unit::reserve_offers);
  }
};

template <>
struct Schema<StorageUnit> : FieldMarks {
  static constexpr std::string_view group = "storage_units";
  static constexpr std::string_view short_group = "storage";
  static constexpr std::string_view label = "storage unit";
  static constexpr ResourceKind kind = ResourceKind::storage;
  template <typename Visit>
  static void fields(Visit visit) {
    using Unit = StorageUnit;
    visit({"bus", "", Names::bus, version_2}, &Unit::bus);
    visit({"power_output_maximum", "MW", required}, &Unit::maximum_mw);
    visit({"pump_maximum", "MW", required}, &Unit::pump_maximum_mw);
    visit({"efficiency", "1", required}, &Unit::efficiency);
    visit({"energy_minimum", "MWh"}, &Unit::minimum_mwh);
    visit({"energy_maximum", "MWh", required}, &Unit::maximum_mwh);
    visit({"energy_t0", "MWh", required, any_sign}, &Unit::initial_mwh);
    visit({"energy_end", "MWh"}, &Unit::final_mwh);
    visit({"cyclic", "", version_2}, &Unit::cyclic);
    visit({"standing_loss", "1", version_2}, &Unit::standing_loss);
    visit({"inflow", "MW", version_2}, &Unit::inflow_mw);
    visit({"generation_price", "$/MWh", any_sign, version_2}, &Unit::generation_price);
    visit({"pump_price", "$/MWh", any_sign, version_2}, &Unit::pump_price);
    visit({"pumps_while_generating", "", version_2}, &Unit::pumps_while_generating);
    visit({"step_weight", "1", Range::positive, version_2}, &Unit::step_weight);
    visit({"must_not_run_periods", "", version_2}, &Unit::must_not_run_periods);
    visit({"provides_reserve", "", version_2}, &Unit::provides_reserve);
    visit({"reserve_offers", "", version_2}, &Unit::reserve_offers);
  }
};

template <>
struct Schema<Exchange> : FieldMarks {
  static constexpr std::string_view group = "exchanges";
  static constexpr std::string_view short_group = "exchange";
  static constexpr std::string_view label = "exchange";
  static constexpr ResourceKind kind = ResourceKind::exchange;
  template <typename Visit>
  static void fields(Visit visit) {
    visit({"bus", "", Names::bus, version_2}, &Exchange::bus);
    visit({"import_maximum", "MW", varies}, &Exchange::import_maximum_mw);
    visit({"import_price", "$/MWh", any_sign, varies}, &Exchange::import_price);
    visit({"export_maximum", "MW", varies}, &Exchange::export_maximum_mw);
    visit({"export_price", "$/MWh", any_sign, varies}, &Exchange::export_price);
  }
};

template <>
struct Schema<Reservoir> : FieldMarks {
  static constexpr std::string_view group = "reservoirs";
  static constexpr std::string_view short_group = "reservoir";
  static constexpr std::string_view label = "reservoir";
  static constexpr ResourceKind kind = ResourceKind::reservoir;
  using Lake = Reservoir;
  static constexpr ByStep<Lake> minimum_volume{&Lake::minimum_volume, &Lake::minimum_volume_by_step,
                                               false};
  static constexpr ByStep<Lake> maximum_volume{&Lake::maximum_volume, &Lake::maximum_volume_by_step,
                                               true};
  static constexpr ByStep<Lake> minimum_release{&Lake::minimum_release,
                                                &Lake::minimum_release_by_step, false};
  static constexpr ByStep<Lake> maximum_release{&Lake::maximum_release,
                                                &Lake::maximum_release_by_step, true};
  template <typename Visit>
  static void fields(Visit visit) {
    visit({"bus", "", Names::bus, version_2}, &Lake::bus);
    visit({"volume_minimum", "water"}, minimum_volume);
    visit({"volume_maximum", "water", required}, maximum_volume);
    visit({"volume_t0", "water", required, any_sign}, &Lake::initial_volume);
    visit({"volume_end", "water"}, &Lake::final_volume);
    visit({"inflow", "water/h", required, any_sign, varies}, &Lake::inflow);
    visit({"release_minimum", "water/h"}, minimum_release);
    visit({"release_maximum", "water/h", Range::limit}, maximum_release);
    visit({"release_ramp_limit", "water/h/h", Range::limit, version_2}, &Lake::release_ramp_limit);
    visit({"turbine", "", required}, &Lake::turbine);
    visit({"head_planes", "", version_2}, &Lake::head_planes);
    visit({"power_output_maximum", "MW", Range::limit, version_2}, &Lake::maximum_mw);
    visit({"downstream"}, &Lake::downstream);
    visit({"delay", "h"}, Duration<Lake>{&Lake::delay_hours, &Lake::delay_fraction});
    visit({"release_t0", "water/h", own_length}, &Lake::initial_release);
    visit({"water_value", "$/water", any_sign, version_2}, &Lake::water_value);
    visit({"provides_reserve", "", version_2}, &Lake::provides_reserve);
    visit({"reserve_offers", "", version_2}, &Lake::reserve_offers);
  }
};

template <>
struct Schema<Pump> : FieldMarks {
  static constexpr std::string_view group = "pumps";
  static constexpr std::string_view short_group = "pump";
  static constexpr std::string_view label = "pump";
  static constexpr ResourceKind kind = ResourceKind::pump;
  template <typename Visit>
  static void fields(Visit visit) {
    visit({"bus", "", Names::bus}, &Pump::bus);
    visit({"from", "", required, Names::reservoir}, &Pump::from);
    visit({"to", "", required, Names::reservoir}, &Pump::to);
    visit({"flow_maximum", "water/h", required}, &Pump::maximum_flow);
    visit({"mw_per_flow", "MW/(water/h)", required}, &Pump::mw_per_flow);
  }
};

template <>
struct Schema<Bus> : FieldMarks {
  static constexpr std::string_view group = "buses";
  static constexpr std::string_view short_group = "bus";
  static constexpr std::string_view label = "bus";
  template <typename Visit>
  static void fields(Visit visit) {
    visit({"demand", "MW", any_sign, varies}, &Bus::demand_mw);
    visit({"area", "", version_3}, &Bus::area);
  }
};

template <>
struct Schema<Line> : FieldMarks {
  static constexpr std::string_view group = "lines";
  static constexpr std::string_view short_group = "line";
  static constexpr std::string_view label = "line";
  template <typename Visit>
  static void fields(Visit visit) {
    visit({"from", "", required, Names::bus}, &Line::from);
    visit({"to", "", required, Names::bus}, &Line::to);
    visit({"susceptance", "", required, any_sign}, &Line::susceptance);
    visit({"limit", "MW", Range::limit}, &Line::limit_mw);
    visit({"emergency_limit", "MW", Range::limit}, &Line::emergency_limit_mw);
    visit({"overload_price", "$/MWh"}, &Line::overload_price);
    visit({"contingency"}, &Line::contingency);
  }
};

template <>
struct Schema<Link> : FieldMarks {
  static constexpr std::string_view group = "links";
  static constexpr std::string_view short_group = "link";
  static constexpr std::string_view label = "link";
  template <typename Visit>
  static void fields(Visit visit) {
    visit({"from", "", required, Names::bus}, &Link::from);
    visit({"to", "", required, Names::bus}, &Link::to);
    visit({"maximum", "MW", required, any_sign}, &Link::maximum_mw);
    visit({"reverse_maximum", "MW", any_sign}, &Link::reverse_maximum_mw);
    visit({"efficiency", "1", Range::positive}, &Link::efficiency);
    visit({"price", "$/MWh", any_sign}, &Link::price);
  }
};

template <>
struct Schema<ReserveProduct> : FieldMarks {
  static constexpr std::string_view group = "reserve_products";
  static constexpr std::string_view short_group = "product";
  static constexpr std::string_view label = "reserve product";
  template <typename Visit>
  static void fields(Visit visit) {
    visit({"direction", "", usual}, &ReserveProduct::direction);
    visit({"amount", "MW", required, varies}, &ReserveProduct::amount_mw);
    visit({"shortfall_price", "$/MWh"}, &ReserveProduct::shortfall_price);
  }
};

template <>
struct Schema<Constraint> : FieldMarks {
  static constexpr std::string_view group = "constraints";
  static constexpr std::string_view short_group = "constraint";
  static constexpr std::string_view label = "constraint";
  template <typename Visit>
  static void fields(Visit visit) {
    visit({"period", "h", Range::limit}, &Constraint::period_hours);
    visit({"minimum", "", Range::floor, own_length}, &Constraint::minimum);
    visit({"maximum", "", Range::ceiling, own_length}, &Constraint::maximum);
    visit({"price", "$"}, &Constraint::price);
    visit({"terms", "", required}, &Constraint::terms);
  }
};

template <>
struct Schema<Scenario> : FieldMarks {
  static constexpr std::string_view group = "scenarios";
  static constexpr std::string_view short_group = "scenario";
  static constexpr std::string_view label = "scenario";
  template <typename Visit>
  static void fields(Visit visit) {
    visit({"weight", "1", usual, Range::positive}, &Scenario::weight);
    visit({"variations"}, &Scenario::variations);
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

/// The units and the pumps, in the order of `ResourceKind`.
template <typename AnyCase, typename Visit>
void for_each_resource_group(AnyCase& problem, Visit visit) {
  for_each_group(problem, visit);
  visit(problem.pumps);
}

/// Every list of parts that have names.
template <typename AnyCase, typename Visit>
void for_each_named_group(AnyCase& problem, Visit visit) {
  for_each_resource_group(problem, visit);
  visit(problem.reserve_products);
  visit(problem.constraints);
  visit(problem.buses);
  visit(problem.lines);
  visit(problem.links);
  visit(problem.scenarios);
}

/// How messages speak of a part: thermal unit "A".
template <typename Part>
std::string subject(const Part& part) {
  return std::string(Schema<Part>::label) + ' ' + in_quotes(part.name);
}

}  // namespace penstock::model
