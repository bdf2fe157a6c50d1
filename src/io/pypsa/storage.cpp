// Storage units and stores. A level counts the energy that can be delivered.

#include <algorithm>

#include "io/pypsa/import.hpp"

namespace penstock::io::pypsa {
namespace {

StorageUnit common_part(const Component& component, Import& import) {
  component.require_default("marginal_cost_quadratic", 0, "quadratic costs here");
  component.require_default("marginal_cost_storage", 0, "a cost of holding energy");
  component.require_default("p_set", unset, "set points of storage");
  component.require_default("sign", 1, "storage with a scaled output");
  StorageUnit unit;
  unit.bus = import.bus_of(component, "bus");
  unit.provides_reserve = false;
  unit.standing_loss = component.steady("standing_loss", 0);
  unit.step_weight = import.store_weight;
  unit.generation_price = import.weighed(component.series("marginal_cost", 0));
  return unit;
}

double finite_capacity(const Component& component, const std::string& attribute) {
  const double capacity = component.capacity(attribute);
  if (capacity == unlimited) {
    component.refuse(attribute, "storage of infinite capacity");
  }
  return capacity;
}

void start_at(const Component& component, const std::string& attribute, double delivered,
              StorageUnit& unit) {
  unit.final_mwh = unit.minimum_mwh;
  unit.initial_mwh = unit.cyclic ? unit.minimum_mwh : delivered * component.number(attribute, 0);
  if (unit.initial_mwh < unit.minimum_mwh || unit.initial_mwh > unit.maximum_mwh * (1 + 1e-12)) {
    component.refuse(attribute, "a level that starts outside its limits");
  }
}

StorageUnit from_storage_unit(const Component& component, Import& import) {
  for (const char* attribute : {"p_dispatch_set", "p_store_set", "state_of_charge_set"}) {
    component.require_default(attribute, unset, "set points of storage");
  }
  component.require_default("spill_cost", 0, "a cost of spilling");
  StorageUnit unit = common_part(component, import);
  const double nominal_mw = finite_capacity(component, "p_nom");
  const double delivered = component.steady("efficiency_dispatch", 1);
  const Series inflow = component.series("inflow", 0);
  unit.name = component.name();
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
  unit.maximum_mwh = delivered * nominal_mw * component.number("max_hours", 1);
  unit.inflow_mw = by_step(import.problem.hours, [&](int t) { return delivered * inflow[t]; });
  unit.cyclic = component.flag("cyclic_state_of_charge");
  unit.pumps_while_generating = true;
  start_at(component, "state_of_charge_initial", delivered, unit);
  return unit;
}

StorageUnit from_store(const Component& component, Import& import) {
  component.require_default("e_set", unset, "set points of storage");
  StorageUnit unit = common_part(component, import);
  const double nominal_mwh = finite_capacity(component, "e_nom");
  unit.name = "store " + component.name();
  unit.minimum_mwh = nominal_mwh * component.steady("e_min_pu", 0);
  unit.maximum_mwh = nominal_mwh * component.steady("e_max_pu", 1);
  if (unit.minimum_mwh < 0) {
    component.refuse("e_min_pu", "a negative level");
  }
  // More than fills it in the shortest step, so that only its levels limit it.
  unit.maximum_mw = unit.pump_maximum_mw =
      1 + unit.maximum_mwh / (import.step_hours() * std::ranges::min(import.store_weight.values()));
  unit.pump_price = by_step(import.problem.hours, [&](int t) { return -unit.generation_price[t]; });
  unit.cyclic = component.flag("e_cyclic");
  unit.pumps_while_generating = true;
  start_at(component, "e_initial", 1, unit);
  return unit;
}

}  // namespace

std::vector<Placed> add_storage(Components& storage_units, Components& stores, Import& import) {
  std::vector<Placed> depleting;
  const auto add_all = [&](Components& list, auto read) {
    list.refuse_piecewise({"marginal_cost", "marginal_cost_storage"});
    for (const Component& component : list.active()) {
      const StorageUnit& unit = import.problem.storage.emplace_back(read(component, import));
      if (!unit.cyclic) {
        depleting.push_back({component, ResourceKind::storage, unit.name});
      }
    }
  };
  add_all(storage_units, from_storage_unit);
  add_all(stores, from_store);
  return depleting;
}

}  // namespace penstock::io::pypsa
