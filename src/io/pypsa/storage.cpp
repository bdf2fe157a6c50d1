// Storage units and stores. A level counts the energy that can be delivered.

#include <algorithm>

#include "io/pypsa/import.hpp"
#include "io/pypsa/storage_in_parts.hpp"

namespace penstock::io::pypsa {
namespace {

double finite_capacity(const Component& component, const std::string& attribute) {
  const double capacity = component.capacity(attribute);
  if (capacity == unlimited) {
    component.refuse(attribute, "storage of infinite capacity");
  }
  return capacity < unlimited ? capacity : 0;
}

/// `level` is PyPSA's word for it: "e" or "state_of_charge".
Levels levels_of(const Component& component, const std::string& level, Series low, Series high,
                 bool is_cyclic, Import& import) {
  component.require_default("marginal_cost_quadratic", 0, "quadratic costs here");
  component.require_default("marginal_cost_storage", 0, "a cost of holding energy");
  component.require_default("sign", 1, "storage with a scaled output");
  hold_at(import.set_point(component, level + "_set"), import.problem.hours, low, high);
  Levels levels{std::move(low), std::move(high), component.series("standing_loss", 0), {}};
  if (!is_cyclic) {
    const double stated = component.number(level + "_initial", 0);
    const double within = std::min(std::max(stated, levels.low[0]), levels.high[0]);
    levels.initial = std::abs(stated - within) <= solver_noise * (1 + within) ? within : stated;
  }
  if (smallest(levels.low) < 0 || levels.initial.value_or(0) < 0) {
    component.refuse(smallest(levels.low) < 0 ? "e_min_pu" : level + "_initial",
                     "a negative level");
  }
  return levels;
}

bool fits_one_unit(const Levels& levels) {
  const double initial = levels.initial.value_or(levels.low[0]);
  return levels.low.is_constant() && levels.high.is_constant() &&
         levels.standing_loss.is_constant() && levels.low[0] <= initial &&
         initial <= levels.high[0];
}

StorageUnit common_part(const Component& component, const std::string& name, const Levels& levels,
                        double delivered, Import& import) {
  StorageUnit unit;
  unit.name = name;
  unit.bus = import.bus_of(component, "bus");
  unit.provides_reserve = false;
  unit.pumps_while_generating = true;
  unit.standing_loss = levels.standing_loss[0];
  unit.step_weight = import.store_weight;
  unit.generation_price = import.weighed(component.series("marginal_cost", 0));
  unit.final_mwh = unit.minimum_mwh = delivered * levels.low[0];
  unit.maximum_mwh = delivered * levels.high[0];
  unit.cyclic = !levels.initial;
  unit.initial_mwh = delivered * levels.initial.value_or(levels.low[0]);
  return unit;
}

bool has_plain_flows(const Component& component, Import& import) {
  return std::ranges::all_of(
             std::array{"p_max_pu", "p_min_pu", "efficiency_dispatch", "efficiency_store"},
             [&](const char* attribute) { return component.series(attribute, 1).is_constant(); }) &&
         !is_ever_set(import.set_point(component, "p_set", storage_unit_p_set)) &&
         !is_ever_set(import.set_point(component, "p_dispatch_set")) &&
         !is_ever_set(import.set_point(component, "p_store_set")) &&
         smallest(component.series("inflow", 0)) >= 0 &&
         (component.series("spill_cost", 0) == Series() ||
          component.series("inflow", 0) == Series());
}

void add_storage_unit(const Component& component, const std::string& name, bool is_cyclic,
                      Import& import) {
  const double nominal_mw = finite_capacity(component, "p_nom");
  const Levels levels = levels_of(component, "state_of_charge", 0.0,
                                  nominal_mw * component.number("max_hours", 1), is_cyclic, import);
  if (!fits_one_unit(levels) || !has_plain_flows(component, import)) {
    return add_storage_unit_in_parts(component, name, nominal_mw, levels, import);
  }
  const double delivered = component.steady("efficiency_dispatch", 1);
  const Series inflow = component.series("inflow", 0);
  StorageUnit unit = common_part(component, name, levels, delivered, import);
  unit.maximum_mw = nominal_mw * component.steady("p_max_pu", 1);
  unit.pump_maximum_mw = 0 - nominal_mw * component.steady("p_min_pu", -1);
  unit.efficiency = delivered * component.steady("efficiency_store", 1);
  // Reservoirs are often given no way to charge by an efficiency of 0.
  if (unit.efficiency == 0 && unit.pump_maximum_mw == 0) {
    unit.efficiency = 1;
  }
  if (!(delivered > 0 && unit.efficiency > 0 && unit.efficiency <= 1)) {
    component.fault("efficiency_store", "times efficiency_dispatch must be above 0 and at most 1");
  }
  unit.inflow_mw = by_step(import.problem.hours, [&](int t) { return delivered * inflow[t]; });
  import.problem.storage.push_back(std::move(unit));
}

void add_store(const Component& component, const std::string& name, bool is_cyclic,
               Import& import) {
  const int steps = import.problem.hours;
  const double nominal_mwh = finite_capacity(component, "e_nom");
  const Levels levels =
      levels_of(component, "e", share_of(nominal_mwh, component.series("e_min_pu", 0), steps),
                share_of(nominal_mwh, component.series("e_max_pu", 1), steps), is_cyclic, import);
  if (!fits_one_unit(levels) || is_ever_set(import.set_point(component, "p_set", store_p_set))) {
    return add_store_in_parts(component, name, levels, import);
  }
  StorageUnit unit = common_part(component, name, levels, 1, import);
  // More than fills it in the shortest step, so that only its levels limit it.
  unit.maximum_mw = unit.pump_maximum_mw =
      1 + unit.maximum_mwh / (import.step_hours() * smallest(import.store_weight));
  unit.pump_price = by_step(steps, [&](int t) { return -unit.generation_price[t]; });
  import.problem.storage.push_back(std::move(unit));
}

}  // namespace

std::vector<Placed> add_storage(Components& storage_units, Components& stores, Import& import) {
  std::vector<Placed> depleting;
  const auto add_all = [&](Components& list, const std::string& prefix, const char* cyclic,
                           auto add) {
    list.refuse_piecewise({"marginal_cost", "marginal_cost_storage"});
    for (const Component& component : list.active()) {
      const std::size_t before = import.problem.storage.size();
      add(component, prefix + component.name(), component.flag(cyclic), import);
      if (!component.flag(cyclic) && import.problem.storage.size() > before) {
        depleting.push_back({component, ResourceKind::storage, {prefix + component.name()}});
      }
    }
  };
  add_all(storage_units, "", "cyclic_state_of_charge", add_storage_unit);
  add_all(stores, "store ", "e_cyclic", add_store);
  return depleting;
}

}  // namespace penstock::io::pypsa
