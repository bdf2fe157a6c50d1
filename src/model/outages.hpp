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

}  // namespace penstock::model
