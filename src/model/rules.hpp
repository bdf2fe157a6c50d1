#pragma once

// The definitions of docs/model.md as functions, for the MILP, the diagnosis and the studies.

#include <cstdint>
#include <vector>

#include "penstock/case.hpp"

namespace penstock::model {

/// By how much a schedule may miss a limit, in MW, MWh or units of water.
inline constexpr double tolerance = 1e-4;

/// A minimum time in whole hours.
int whole_hours(double hours);

double fuel_cost(const ThermalUnit& unit, double mw);
double startup_cost(const ThermalUnit& unit, int hours_off);

/// The most output in `hour` if that is the first, or the last, of a run. The last may be
/// -1, the hour before the horizon.
double first_hour_cap(const ThermalUnit& unit, Rules rules, int hour);
double last_hour_cap(const ThermalUnit& unit, Rules rules, int hour);

/// For each hour, 1 if a window covers it.
std::vector<std::uint8_t> must_run_hours(const ThermalUnit& unit, int hours);
std::vector<std::uint8_t> must_not_run_hours(const ThermalUnit& unit, int hours);

/// The most output that a release gives, and the least release that gives an output.
double turbine_output(const Reservoir& lake, double release);
double turbine_flow(const Reservoir& lake, double mw);

/// For each reservoir, the index of the one below it, or -1.
std::vector<int> downstream_indices(const std::vector<Reservoir>& lakes);

/// Every reservoir that is on no loop, each before the one below it.
std::vector<int> upstream_first(const std::vector<int>& downstream);

}  // namespace penstock::model
