#include "exports/unit_views.hpp"

namespace penstock::exports {

std::vector<UnitView> unit_views(const Case& problem, const Result& result,
                                 const model::Accounts& accounts) {
  std::vector<UnitView> views;
  if (!result.schedule) {
    return views;
  }
  const Schedule& schedule = *result.schedule;
  for (std::size_t i = 0; i < problem.thermal.size(); ++i) {
    views.push_back({.resource = "thermal",
                     .name = problem.thermal[i].name,
                     .kind = problem.thermal[i].kind,
                     .fuel = problem.thermal[i].fuel,
                     .power_mw = schedule.thermal_mw[i],
                     .reserve_mw = accounts.thermal_reserve_mw[i],
                     .on = schedule.thermal_on[i],
                     .starts = accounts.starts[i],
                     .running_cost = accounts.fuel_cost[i],
                     .startup_cost = accounts.startup_cost[i]});
  }
  for (std::size_t i = 0; i < problem.hydro.size(); ++i) {
    views.push_back({.resource = "hydro",
                     .name = problem.hydro[i].name,
                     .power_mw = schedule.hydro_mw[i],
                     .reserve_mw = accounts.hydro_reserve_mw[i]});
  }
  for (std::size_t i = 0; i < problem.renewables.size(); ++i) {
    views.push_back({.resource = "renewable",
                     .name = problem.renewables[i].name,
                     .power_mw = schedule.renewable_mw[i]});
  }
  for (std::size_t i = 0; i < problem.storage.size(); ++i) {
    views.push_back({.resource = "storage",
                     .name = problem.storage[i].name,
                     .power_mw = schedule.storage_mw[i],
                     .reserve_mw = accounts.storage_reserve_mw[i],
                     .level_mwh = accounts.storage_level_mwh[i]});
  }
  for (std::size_t i = 0; i < problem.exchanges.size(); ++i) {
    views.push_back({.resource = "exchange",
                     .name = problem.exchanges[i].name,
                     .power_mw = schedule.exchange_mw[i],
                     .running_cost = accounts.trade_cost[i]});
  }
  for (std::size_t i = 0; i < problem.reservoirs.size(); ++i) {
    views.push_back({.resource = "reservoir",
                     .name = problem.reservoirs[i].name,
                     .power_mw = schedule.reservoir_mw[i],
                     .reserve_mw = accounts.reservoir_reserve_mw[i],
                     .volume = accounts.reservoir_volume[i],
                     .release = schedule.reservoir_release[i],
                     .spill = accounts.reservoir_spill[i]});
    if (i < result.reservoir_water_values.size()) {
      views.back().water_value = result.reservoir_water_values[i];
    }
  }
  return views;
}

}  // namespace penstock::exports
