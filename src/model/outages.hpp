#pragma once

// Steps count from 0 here, and -1 is the step before the horizon.

#include <algorithm>
#include <vector>

#include "penstock/case.hpp"

namespace penstock::model {

inline bool covers(const std::vector<Period>& periods, int step) {
  return std::ranges::any_of(
      periods, [step](Period period) { return period.first <= step + 1 && step < period.last; });
}

/// True if a sudden outage follows `step`, which is then free of the limits on a run's last step.
inline bool trips_after(const ThermalUnit& unit, int step) {
  return unit.sudden_outages && covers(unit.must_not_run_periods, step + 1);
}

inline bool is_out(const StorageUnit& unit, int step) {
  return covers(unit.must_not_run_periods, step);
}

/// For how long the unit has been on, or off, before the horizon.
double initial_hours(const ThermalUnit& unit);
void set_initial_state(ThermalUnit& unit, bool on, double hours, double mw);
/// Lengthens that time until the unit's minimum time lets it switch in this step, counted from 1.
void be_free_to_switch_in(ThermalUnit& unit, int step_number, double step_hours);

/// An outage overrules what would keep the unit on: must-run and the state before the horizon.
/// `out` must lie within the case.
void take_out(ThermalUnit& unit, Period out, const Case& problem);
void take_out(StorageUnit& unit, Period out);

}  // namespace penstock::model
