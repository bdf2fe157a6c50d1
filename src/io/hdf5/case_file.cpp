#include "io/hdf5/case_file.hpp"

#include <fmt/core.h>

#include "io/hdf5/columns.hpp"
#include "io/hdf5/result_file.hpp"
#include "model/limits.hpp"
#include "model/names.hpp"

namespace penstock::io::hdf5 {
namespace {

constexpr int case_version = 1;

template <template <class> class Columns>
void describe(const Columns<ThermalUnit>& columns) {
  using Unit = ThermalUnit;
  columns.field("kind", &Unit::kind);
  columns.field("fuel", &Unit::fuel);
  columns.field("power_output_minimum", &Unit::minimum_mw, "MW");
  columns.field("power_output_maximum", &Unit::maximum_mw, "MW");
  columns.list("piecewise_production", &Unit::production, Part{"mw", &CostPoint::mw, "MW"},
               Part{"cost", &CostPoint::cost, "$/h"});
  columns.list("startup", &Unit::startup, Part{"lag", &StartupCost::lag, "h"},
               Part{"cost", &StartupCost::cost, "$"});
  columns.field("time_up_minimum", &Unit::minimum_up_hours, "h");
  columns.field("time_down_minimum", &Unit::minimum_down_hours, "h");
  columns.field("unit_on_t0", &Unit::initially_on);
  columns.field("time_up_t0", &Unit::initial_hours_on, "h");
  columns.field("time_down_t0", &Unit::initial_hours_off, "h");
  columns.field("power_output_t0", &Unit::initial_mw, "MW");
  columns.field("ramp_up_limit", &Unit::ramp_up_mw, "MW");
  columns.field("ramp_down_limit", &Unit::ramp_down_mw, "MW");
  columns.field("ramp_startup_limit", &Unit::startup_limit_mw, "MW");
  columns.field("ramp_shutdown_limit", &Unit::shutdown_limit_mw, "MW");
  columns.field("minimum_first_last_hour", &Unit::minimum_first_last_hour);
  columns.field("must_run", &Unit::must_run);
  const Part first{"first", &Period::first, ""};
  const Part last{"last", &Period::last, ""};
  columns.list("must_run_periods", &Unit::must_run_periods, first, last);
  columns.list("must_not_run_periods", &Unit::must_not_run_periods, first, last);
  columns.field("reserve_maximum", &Unit::reserve_maximum_mw, "MW");
  columns.field("provides_reserve", &Unit::provides_reserve);
  columns.field("ramps_limit_first_last_hour", &Unit::ramps_limit_first_last_hour);
}

template <template <class> class Columns>
void describe(const Columns<HydroUnit>& columns) {
  columns.field("power_output_minimum", &HydroUnit::minimum_mw, "MW");
  columns.field("power_output_maximum", &HydroUnit::maximum_mw, "MW");
  columns.numbers("energy", &HydroUnit::energy_mwh, "MWh");
  columns.field("energy_period", &HydroUnit::period_hours, "h");
  columns.field("energy_first_period", &HydroUnit::first_period_hours, "h");
}

template <template <class> class Columns>
void describe(const Columns<RenewableUnit>& columns) {
  columns.field("power_output_minimum", &RenewableUnit::minimum_mw, "MW");
  columns.field("power_output_maximum", &RenewableUnit::maximum_mw, "MW");
}

template <template <class> class Columns>
void describe(const Columns<StorageUnit>& columns) {
  columns.field("power_output_maximum", &StorageUnit::maximum_mw, "MW");
  columns.field("pump_maximum", &StorageUnit::pump_maximum_mw, "MW");
  columns.field("efficiency", &StorageUnit::efficiency, "1");
  columns.field("energy_minimum", &StorageUnit::minimum_mwh, "MWh");
  columns.field("energy_maximum", &StorageUnit::maximum_mwh, "MWh");
  columns.field("energy_t0", &StorageUnit::initial_mwh, "MWh");
  columns.field("energy_end", &StorageUnit::final_mwh, "MWh");
}

template <template <class> class Columns>
void describe(const Columns<Exchange>& columns) {
  columns.field("import_maximum", &Exchange::import_maximum_mw, "MW");
  columns.field("import_price", &Exchange::import_price, "$/MWh");
  columns.field("export_maximum", &Exchange::export_maximum_mw, "MW");
  columns.field("export_price", &Exchange::export_price, "$/MWh");
}

template <template <class> class Columns>
void describe(const Columns<Reservoir>& columns) {
  columns.field("volume_minimum", &Reservoir::minimum_volume, "water");
  columns.field("volume_maximum", &Reservoir::maximum_volume, "water");
  columns.field("volume_t0", &Reservoir::initial_volume, "water");
  columns.field("volume_end", &Reservoir::final_volume, "water");
  columns.field("inflow", &Reservoir::inflow, "water/h");
  columns.field("release_minimum", &Reservoir::minimum_release, "water/h");
  columns.field("release_maximum", &Reservoir::maximum_release, "water/h");
  columns.list("turbine", &Reservoir::turbine, Part{"flow", &TurbinePoint::flow, "water/h"},
               Part{"mw", &TurbinePoint::mw, "MW"});
  columns.field("downstream", &Reservoir::downstream);
  columns.field("delay", &Reservoir::delay_hours, "h");
  columns.numbers("release_t0", &Reservoir::initial_release, "water/h");
}

template <class AnyCase, class Visit>
void for_each_kind(AnyCase& problem, Visit visit) {
  visit("thermal", problem.thermal);
  visit("hydro", problem.hydro);
  visit("renewable", problem.renewables);
  visit("storage", problem.storage);
  visit("exchange", problem.exchanges);
  visit("reservoir", problem.reservoirs);
}

template <class AnyCase, class Visit>
void for_each_soft_price(AnyCase& problem, Visit visit) {
  visit("unserved_price", problem.unserved_price);
  visit("surplus_price", problem.surplus_price);
  visit("reserve_shortfall_price", problem.reserve_shortfall_price);
}

void write_series(const Group& group, const char* name, const Series& series, const char* units) {
  group.write(name, series.values(), series.is_constant() ? Axes{} : Axes{"hour"}, units);
}

Series read_series(const Group& group, const char* name) {
  return group.shape(name).empty() ? Series(group.read_numbers(name)[0])
                                   : Series(group.read_numbers(name, {"hour"}));
}

std::size_t axis_length(const Group& group, const std::string& axis, std::size_t limit) {
  const Shape shape = group.shape(axis);
  if (shape.size() != 1 || shape[0] > limit) {
    group.refuse(axis, fmt::format("must be a list of at most {} entries", limit));
  }
  return shape[0];
}

template <class Unit>
void read_units(const Group& group, const Case& problem, std::vector<Unit>& units) {
  require_hours(group, problem);
  units.resize(axis_length(group, "unit", model::limits::units));
  const ColumnReader columns(group, units);
  columns.field("unit", &Unit::name);
  describe(columns);
}

}  // namespace

void write_case(const Group& group, const Case& problem) {
  mark_format(group, case_format, case_version);
  group.set_text("name", problem.name);
  group.set_text("start", problem.start);
  group.set_text("rules", std::string(model::name_of(problem.rules)));
  write_hour_axis(group, problem);
  group.write("demand", problem.demand_mw, {"hour"}, "MW");
  write_series(group, "reserves", problem.reserve_mw, "MW");
  for_each_soft_price(problem, [&](const char* name, const std::optional<Series>& price) {
    if (price) {
      write_series(group, name, *price, "$/MWh");
    }
  });
  for_each_kind(problem, [&](const char* kind, const auto& units) {
    if (!units.empty()) {
      const Group part = group.create_group(kind);
      part.write_axis("unit", unit_names(units));
      write_hour_axis(part, problem);
      describe(ColumnWriter(part, units));
    }
  });
}

Case read_case(const Group& group) {
  require_format(group, case_format, case_version);
  Case problem;
  problem.name = group.text("name");
  problem.start = group.text("start");
  problem.rules = parse_attribute(group, "rules", model::parse_rules);
  problem.hours = static_cast<int>(axis_length(group, "hour", model::limits::hours));
  problem.demand_mw = group.read_numbers("demand", {"hour"});
  problem.reserve_mw = read_series(group, "reserves");
  for_each_soft_price(problem, [&](const char* name, std::optional<Series>& price) {
    if (group.has(name)) {
      price = read_series(group, name);
    }
  });
  for_each_kind(problem, [&](const char* kind, auto& units) {
    if (group.has(kind)) {
      read_units(group.group(kind), problem, units);
    }
  });
  return problem;
}

void write_case_file(const std::filesystem::path& path, const Case& problem) {
  const File file = File::in_memory();
  write_case(file.root(), problem);
  file.save(path);
}

Case read_case_file(const std::filesystem::path& path) {
  const File file = File::open(path);
  return format_of(file.root()) == result_format ? read_case_of_result(file.root())
                                                 : read_case(file.root());
}

}  // namespace penstock::io::hdf5
