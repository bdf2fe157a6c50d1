#include "primal/dispatch/held_water.hpp"

#include <numeric>

#include "resources/hydro/hydro.hpp"

namespace penstock::primal {
namespace {

constexpr int reservoir_weight = 4;  // in hydro groups

bool keeps_minimum(const HydroUnit& unit, const std::vector<double>& mw) {
  for (int hour = 0; hour < std::ssize(mw); ++hour) {
    if (mw[hour] > 1e-9 && mw[hour] < unit.minimum_mw[hour] - 1e-9) {
      return false;
    }
  }
  return true;
}

/// A mean may lie below the unit's minimum. The unit then takes a merit order that leans towards
/// its mean and towards `owed_mw`, which is what the units before it left of theirs.
void round_plan(const resources::System& system, const Prices& prices, const HydroUnit& unit,
                std::vector<double>& owed_mw, resources::WaterPlan& plan) {
  std::vector<double> worth(system.hours);
  std::vector<double> mw(system.hours);
  std::ranges::transform(prices.energy, prices.reserve, worth.begin(), std::minus());
  const std::vector<model::Budget> budgets = model::energy_budgets(unit, system.hours);
  plan.value.clear();
  for (const model::Budget& budget : budgets) {
    plan.value.push_back(resources::allocate_budget(unit, budget, worth, mw));
  }
  if (keeps_minimum(unit, plan.mw)) {
    return;
  }
  const double lean = 0.01 * system.price_scale / std::ranges::max(unit.maximum_mw.values());
  for (int hour = 0; hour < system.hours; ++hour) {
    worth[hour] += lean * (owed_mw[hour] + plan.mw[hour]);
  }
  for (const model::Budget& budget : budgets) {
    resources::allocate_budget(unit, budget, worth, mw);
  }
  if (!keeps_minimum(unit, mw)) {
    plan = {};
    return;
  }
  for (int hour = 0; hour < system.hours; ++hour) {
    owed_mw[hour] += plan.mw[hour] - mw[hour];
  }
  plan.mw = std::move(mw);
}

}  // namespace

bool holds_reservoirs(const resources::System& system) {
  const auto lakes = std::ssize(system.problem.reservoirs);
  return lakes > 0 && std::ssize(system.hydro) + reservoir_weight * lakes > free_water;
}

HeldWater hold_water(const resources::System& system, const Prices& prices,
                     std::vector<resources::WaterPlan> hydro,
                     std::vector<resources::WaterPlan> reservoirs, int room) {
  std::vector<int> groups(hydro.size());
  std::iota(groups.begin(), groups.end(), 0);
  std::ranges::stable_sort(groups, {}, [&](int group) {
    return -std::ranges::max(system.hydro[group].merged.maximum_mw.values());
  });
  std::vector<double> owed_mw(system.hours);
  for (const int group : groups) {
    if (room > 0) {
      --room;
      hydro[group] = {};
    } else {
      round_plan(system, prices, system.hydro[group].merged, owed_mw, hydro[group]);
    }
  }
  for (const resources::Basin& basin : system.ways.basins) {
    const int weight = reservoir_weight * static_cast<int>(basin.reservoirs.size());
    if (weight <= room) {
      room -= weight;
      for (const int member : resources::members_of(system, basin)) {
        reservoirs[member] = {};
      }
    }
  }
  return {std::move(hydro), std::move(reservoirs)};
}

}  // namespace penstock::primal
