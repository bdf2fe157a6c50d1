#include "exports/unit_views.hpp"

#include <array>

#include "model/curtailment.hpp"
#include "model/names.hpp"
#include "model/storage.hpp"

namespace penstock::exports {
namespace {

std::vector<double> unused_mw(const RenewableUnit& unit, std::span<const double> given_mw) {
  std::vector<double> unused;
  for (int t = 0; t < std::ssize(given_mw); ++t) {
    unused.push_back(model::curtailed_mw(unit, t, given_mw[t]));
  }
  return unused;
}

void add_own_quantities(const Outcome& outcome, ResourceKind kind, int i, UnitView& view) {
  const Schedule& schedule = *outcome.schedule;
  const model::Accounts& books = outcome.accounts;
  switch (kind) {
    case ResourceKind::thermal:
      view.kind = outcome.problem.thermal[i].kind;
      view.fuel = outcome.problem.thermal[i].fuel;
      view.reserve_mw = books.thermal_reserve_mw[i];
      view.on = schedule.thermal_on[i];
      view.starts = books.starts[i];
      view.running_cost = books.fuel_cost[i];
      view.startup_cost = books.startup_cost[i];
      view.shutdown_cost = books.shutdown_cost[i];
      break;
    case ResourceKind::hydro:
      view.reserve_mw = books.hydro_reserve_mw[i];
      break;
    case ResourceKind::renewable:
      view.fuel = outcome.problem.renewables[i].fuel;
      view.curtailed_mw = unused_mw(outcome.problem.renewables[i], view.power_mw);
      if (outcome.problem.renewables[i].price != Series()) {
        view.running_cost = books.renewable_cost[i];
      }
      break;
    case ResourceKind::storage:
      view.reserve_mw = books.storage_reserve_mw[i];
      view.level_mwh = books.storage_level_mwh[i];
      if (model::has_prices(outcome.problem.storage[i])) {
        view.running_cost = books.storage_cost[i];
      }
      if (model::has_inflow(outcome.problem.storage[i])) {
        view.spill = books.storage_spill_mw[i];
      }
      break;
    case ResourceKind::exchange:
      view.running_cost = books.trade_cost[i];
      break;
    case ResourceKind::reservoir:
      view.reserve_mw = books.reservoir_reserve_mw[i];
      view.volume = books.reservoir_volume[i];
      view.release = schedule.reservoir_release[i];
      view.spill = books.reservoir_spill[i];
      view.water_value = row_of(outcome.priced.reservoir_water_values, i);
      break;
    case ResourceKind::pump:
      view.pumped = schedule.pump_flow[i];
      break;
  }
}

}  // namespace

std::vector<UnitView> unit_views(const Outcome& outcome) {
  std::vector<UnitView> views;
  if (outcome.schedule == nullptr) {
    return views;
  }
  const Case& problem = outcome.problem;
  std::array<std::size_t, model::all_resource_kinds.size()> first_of_kind{};
  for (const ResourceKind kind : model::all_resource_kinds) {
    first_of_kind[static_cast<std::size_t>(kind)] = views.size();
    const HourlyTable& power = model::output_mw(*outcome.schedule, outcome.accounts, kind);
    for (int i = 0; i < std::ssize(power); ++i) {
      UnitView& view = views.emplace_back();
      view.resource = model::name_of(kind);
      model::with_resources(problem, kind, [&](const auto& units) {
        view.name = units[i].name;
        view.bus = units[i].bus;
      });
      if (!problem.buses.empty()) {
        view.area = problem.buses[outcome.wiring.bus(kind, i)].area;
      }
      view.power_mw = power[i];
      view.energy_price = outcome.energy_price(outcome.wiring.bus(kind, i));
      add_own_quantities(outcome, kind, i, view);
    }
  }
  for (const HeldReserve& held : outcome.schedule->reserves) {
    views[first_of_kind[static_cast<std::size_t>(held.kind)] + held.resource].products.push_back(
        &held);
  }
  return views;
}

}  // namespace penstock::exports
