// A program written against version 1.0 must still compile, and mean the same.

#include <doctest/doctest.h>

#include <algorithm>
#include <array>
#include <concepts>
#include <functional>

#include "penstock/mpi.hpp"
#include "penstock/penstock.hpp"
#include "support/files.hpp"

namespace penstock {
namespace {

using std::optional;
using std::string;
using std::vector;
using Numbers = vector<double>;

/// Callers may fill a struct by position, so new members must come after these.
template <class Struct, class... Types>
void check_begins_with(std::type_identity_t<Types> Struct::*... members) {
  static_assert(std::is_aggregate_v<Struct>);
  const Struct value{};
  const auto offset_of = [&](const void* member) {
    return static_cast<std::size_t>(static_cast<const char*>(member) -
                                    reinterpret_cast<const char*>(&value));
  };
  std::size_t end = 0;
  for (const auto& [offset, size, alignment] :
       {std::array{offset_of(&(value.*members)), sizeof(Types), alignof(Types)}...}) {
    CHECK(offset == (end + alignment - 1) / alignment * alignment);
    end = offset + size;
  }
}

TEST_CASE("every released member keeps its name, type and place") {
  check_begins_with<CostPoint, double, double>(&CostPoint::mw, &CostPoint::cost);
  check_begins_with<StartupCost, int, double>(&StartupCost::lag, &StartupCost::cost);
  check_begins_with<Period, int, int>(&Period::first, &Period::last);
  check_begins_with<ThermalUnit, string, string, string, Series, Series, vector<CostPoint>,
                    vector<StartupCost>, double, double, bool, int, int, double, double, double,
                    double, double, bool, bool, vector<Period>, vector<Period>, double, bool, bool>(
      &ThermalUnit::name, &ThermalUnit::kind, &ThermalUnit::fuel, &ThermalUnit::minimum_mw,
      &ThermalUnit::maximum_mw, &ThermalUnit::production, &ThermalUnit::startup,
      &ThermalUnit::minimum_up_hours, &ThermalUnit::minimum_down_hours, &ThermalUnit::initially_on,
      &ThermalUnit::initial_hours_on, &ThermalUnit::initial_hours_off, &ThermalUnit::initial_mw,
      &ThermalUnit::ramp_up_mw, &ThermalUnit::ramp_down_mw, &ThermalUnit::startup_limit_mw,
      &ThermalUnit::shutdown_limit_mw, &ThermalUnit::minimum_first_last_hour,
      &ThermalUnit::must_run, &ThermalUnit::must_run_periods, &ThermalUnit::must_not_run_periods,
      &ThermalUnit::reserve_maximum_mw, &ThermalUnit::provides_reserve,
      &ThermalUnit::ramps_limit_first_last_hour);
  check_begins_with<HydroUnit, string, Series, Series, Numbers, int, int>(
      &HydroUnit::name, &HydroUnit::minimum_mw, &HydroUnit::maximum_mw, &HydroUnit::energy_mwh,
      &HydroUnit::period_hours, &HydroUnit::first_period_hours);
  check_begins_with<RenewableUnit, string, Series, Series>(
      &RenewableUnit::name, &RenewableUnit::minimum_mw, &RenewableUnit::maximum_mw);
  check_begins_with<StorageUnit, string, double, double, double, double, double, double,
                    optional<double>>(&StorageUnit::name, &StorageUnit::maximum_mw,
                                      &StorageUnit::pump_maximum_mw, &StorageUnit::efficiency,
                                      &StorageUnit::minimum_mwh, &StorageUnit::maximum_mwh,
                                      &StorageUnit::initial_mwh, &StorageUnit::final_mwh);
  check_begins_with<Exchange, string, Series, Series, Series, Series>(
      &Exchange::name, &Exchange::import_maximum_mw, &Exchange::import_price,
      &Exchange::export_maximum_mw, &Exchange::export_price);
  check_begins_with<TurbinePoint, double, double>(&TurbinePoint::flow, &TurbinePoint::mw);
  check_begins_with<Reservoir, string, double, double, double, optional<double>, Series, double,
                    double, vector<TurbinePoint>, string, int, Series>(
      &Reservoir::name, &Reservoir::minimum_volume, &Reservoir::maximum_volume,
      &Reservoir::initial_volume, &Reservoir::final_volume, &Reservoir::inflow,
      &Reservoir::minimum_release, &Reservoir::maximum_release, &Reservoir::turbine,
      &Reservoir::downstream, &Reservoir::delay_hours, &Reservoir::initial_release);
  check_begins_with<Case, string, string, int, Rules, Numbers, Series, optional<Series>,
                    optional<Series>, optional<Series>, vector<ThermalUnit>, vector<HydroUnit>,
                    vector<RenewableUnit>, vector<StorageUnit>, vector<Exchange>,
                    vector<Reservoir>>(
      &Case::name, &Case::start, &Case::hours, &Case::rules, &Case::demand_mw, &Case::reserve_mw,
      &Case::unserved_price, &Case::surplus_price, &Case::reserve_shortfall_price, &Case::thermal,
      &Case::hydro, &Case::renewables, &Case::storage, &Case::exchanges, &Case::reservoirs);
  check_begins_with<Schedule, vector<vector<std::uint8_t>>, HourlyTable, HourlyTable, HourlyTable,
                    HourlyTable, HourlyTable, HourlyTable, HourlyTable, Numbers, Numbers, Numbers>(
      &Schedule::thermal_on, &Schedule::thermal_mw, &Schedule::hydro_mw, &Schedule::renewable_mw,
      &Schedule::storage_mw, &Schedule::exchange_mw, &Schedule::reservoir_mw,
      &Schedule::reservoir_release, &Schedule::unserved_mw, &Schedule::surplus_mw,
      &Schedule::reserve_shortfall_mw);
  check_begins_with<Prices, Numbers, Numbers>(&Prices::energy, &Prices::reserve);
  check_begins_with<Iteration, Prices, double, double, double, double, optional<double>, double>(
      &Iteration::multipliers, &Iteration::dual_value, &Iteration::step,
      &Iteration::demand_violation_mw, &Iteration::reserve_violation_mw, &Iteration::best_cost,
      &Iteration::seconds);
  check_begins_with<Timing, double, double, double, double, double, double, double, std::int64_t,
                    int, int>(
      &Timing::total_seconds, &Timing::subproblem_seconds, &Timing::communication_seconds,
      &Timing::multiplier_seconds, &Timing::recovery_seconds, &Timing::serial_seconds,
      &Timing::load_imbalance, &Timing::bytes_per_iteration, &Timing::ranks, &Timing::threads);
  check_begins_with<Result, Status, string, optional<Schedule>, optional<double>, optional<double>,
                    Prices, Prices, HourlyTable, HourlyTable, vector<Iteration>, Timing>(
      &Result::status, &Result::message, &Result::schedule, &Result::cost, &Result::lower_bound,
      &Result::multipliers, &Result::marginal_prices, &Result::hydro_water_values,
      &Result::reservoir_water_values, &Result::history, &Result::timing);
  check_begins_with<Progress, std::string_view, int, optional<double>, optional<double>, double>(
      &Progress::phase, &Progress::iteration, &Progress::lower_bound, &Progress::best_cost,
      &Progress::seconds);
  check_begins_with<Options, Method, double, optional<double>, double, int, Partition,
                    optional<Prices>, std::function<void(const Progress&)>, std::function<bool()>>(
      &Options::method, &Options::gap, &Options::time_limit_seconds, &Options::effort,
      &Options::threads, &Options::partition, &Options::starting_multipliers, &Options::on_progress,
      &Options::should_stop);
}

TEST_CASE("every released function keeps its form, and solves a released file") {
  Case (*const read)(const std::filesystem::path&) = read_case;
  Result (*const solve_alone)(const Case&, const Options&) = solve;
  [[maybe_unused]] Result (*const solve_on_ranks)(const Case&, const Options&, MPI_Comm) = solve;
  void (*const write)(const std::filesystem::path&, const Case&, const Options&, const Result&) =
      write_result;

  const Case problem = read(test::source_path("tests/released/case.json"));
  CHECK(read(test::source_path("tests/released/result.h5")) == problem);
  const Result result = solve_alone(problem, {});
  CHECK(result.status == Status::gap_reached);
  CHECK(result.cost.value_or(0) == doctest::Approx(1194.14).epsilon(1e-3));
  const test::TempFolder folder;
  write(folder / "result.h5", problem, {}, result);
  CHECK(read(folder / "result.h5") == problem);
}

}  // namespace
}  // namespace penstock
