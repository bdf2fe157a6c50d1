#pragma once

// What a storage unit has beyond its limits, and what its level depends on.

#include <algorithm>
#include <cmath>

#include "penstock/schedule.hpp"

namespace penstock::model {

inline bool has_inflow(const StorageUnit& unit) {
  return std::ranges::any_of(unit.inflow_mw.values(), [](double mw) { return mw != 0; });
}

inline bool has_prices(const StorageUnit& unit) {
  return unit.generation_price != Series() || unit.pump_price != Series();
}

/// True if its output does not settle its level, so that a schedule has to give that too.
inline bool states_level(const StorageUnit& unit) {
  return unit.cyclic || unit.pumps_while_generating || has_inflow(unit);
}

/// The share of the level before `step` that lasts into it.
inline double kept_share(const StorageUnit& unit, int step, double step_hours = 1) {
  return std::pow(1 - unit.standing_loss, step_hours * unit.step_weight[step]);
}

/// The least level after the last step, apart from `minimum_mwh`.
inline double least_final_mwh(const StorageUnit& unit) {
  return unit.final_mwh.value_or(unit.cyclic ? unit.minimum_mwh : unit.initial_mwh);
}

/// Of a table with a row for each storage unit, empties what a schedule does not state.
inline HourlyTable stated_rows(const Case& problem, HourlyTable rows) {
  for (std::size_t unit = 0; unit < rows.size(); ++unit) {
    rows[unit].resize(states_level(problem.storage[unit]) ? rows[unit].size() : 0);
  }
  return std::ranges::any_of(problem.storage, states_level) ? rows : HourlyTable();
}

/// Levels as a schedule states them. Unlike levels, shares are the same in `in_steps(problem)`.
inline HourlyTable fills_of(const Case& problem, HourlyTable levels_mwh) {
  for (std::size_t unit = 0; unit < levels_mwh.size(); ++unit) {
    const double most = problem.storage[unit].maximum_mwh;
    for (double& level : levels_mwh[unit]) {
      level = most > 0 ? level / most : 0;
    }
  }
  return stated_rows(problem, std::move(levels_mwh));
}

}  // namespace penstock::model
