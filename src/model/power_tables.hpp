#pragma once

#include "penstock/schedule.hpp"

namespace penstock::model {

/// Calls `visit(units, their table of power)` for each kind of unit.
template <typename AnySchedule, typename Visit>
void for_each_power_table(const Case& problem, AnySchedule& schedule, Visit visit) {
  visit(problem.thermal, schedule.thermal_mw);
  visit(problem.hydro, schedule.hydro_mw);
  visit(problem.renewables, schedule.renewable_mw);
  visit(problem.storage, schedule.storage_mw);
  visit(problem.exchanges, schedule.exchange_mw);
  visit(problem.reservoirs, schedule.reservoir_mw);
}

/// Calls `visit(key, series)` for each shortfall of the system as a whole.
template <typename AnySchedule, typename Visit>
void for_each_slack(AnySchedule& schedule, Visit visit) {
  visit("unserved", schedule.unserved_mw);
  visit("surplus", schedule.surplus_mw);
  visit("reserve_shortfall", schedule.reserve_shortfall_mw);
}

}  // namespace penstock::model
