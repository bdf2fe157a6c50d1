// Global constraints, and the limits on a generator's energy.

#include <algorithm>

#include "io/pypsa/import.hpp"
#include "model/storage.hpp"

namespace penstock::io::pypsa {
namespace {

double even_weight(const Component& asker, const std::string& attribute, const Series& weight) {
  if (!weight.is_constant()) {
    asker.refuse(attribute, "a sum over snapshots of different weights");
  }
  return weight[0];
}

void add_terms(const Placed& generator, double weight, Constraint& constraint) {
  for (const std::string& name : generator.names) {
    constraint.terms.push_back({generator.kind, name, weight / generator.sign});
  }
}

void add_energy_limits(const Placed& generator, Import& import) {
  const Component& component = generator.component;
  const double least = component.number("e_sum_min", -unlimited);
  const double most = component.number("e_sum_max", unlimited);
  if (least > -unlimited || most < unlimited) {
    const double weight = even_weight(component, most < unlimited ? "e_sum_max" : "e_sum_min",
                                      import.generator_weight);
    Constraint constraint{
        "energy of " + component.name(), {}, unlimited, least, most, std::nullopt};
    add_terms(generator, weight, constraint);
    import.problem.constraints.push_back(std::move(constraint));
  }
}

/// What a store uses up is its output only if it loses and gains nothing otherwise.
ConstraintTerm depletion(const Component& limit, const Placed& store, double rate, Import& import) {
  const StorageUnit& unit =
      *std::ranges::find(import.problem.storage, store.names.front(), &StorageUnit::name);
  if (unit.efficiency < 1 || model::has_inflow(unit) ||
      store.component.series("standing_loss", 0) != Series()) {
    store.component.refuse(
        "carrier",
        fmt::format("the depletion, in GlobalConstraint {}, of storage with losses or inflow",
                    model::in_quotes(limit.name())));
  }
  return {store.kind, unit.name, rate * even_weight(limit, "type", import.store_weight)};
}

void add_global(const Component& limit, const std::vector<Placed>& generators,
                const std::vector<Placed>& stores, Import& import) {
  const std::string type = limit.text("type", "primary_energy");
  const bool is_primary = type == "primary_energy";
  if (!is_primary && type != "operational_limit") {
    import.options.note(
        fmt::format("GlobalConstraint {} of type {} limits nothing at fixed capacities",
                    model::in_quotes(limit.name()), model::in_quotes(type)));
    return;
  }
  if (const double period = limit.number("investment_period", unset); !std::isnan(period)) {
    const Column periods = import.saved.column("snapshots", "period");
    if (periods.size() == 0 || periods.number(0) != period) {
      limit.refuse("investment_period", "investment periods other than that of the snapshots");
    }
  }
  Components carriers = import.list("carriers", "Carrier");
  const std::string attribute = limit.text("carrier_attribute", "co2_emissions");
  if (is_primary && attribute != "co2_emissions" &&
      import.saved.column("carriers", attribute).size() == 0) {
    limit.fault("carrier_attribute",
                fmt::format("is {}, which the carriers lack", model::in_quotes(attribute)));
  }
  const auto rate_of = [&](const std::string& carrier) {
    const auto known = carriers.find(carrier);
    return !is_primary ? (carrier == attribute ? 1.0 : 0.0)
           : known     ? known->number(attribute, 0)
                       : 0;
  };
  Constraint constraint{limit.name(), {}, unlimited, -unlimited, unlimited, std::nullopt};
  for (const Placed& generator : generators) {
    if (const double rate = rate_of(generator.component.text("carrier")); rate != 0) {
      const double efficiency = is_primary ? generator.component.steady("efficiency", 1) : 1;
      add_terms(generator, rate * import.generator_weight[0] / efficiency, constraint);
    }
  }
  if (!constraint.terms.empty()) {
    even_weight(limit, "type", import.generator_weight);
  }
  for (const Placed& store : stores) {
    // A store, unlike a storage unit, takes its bus's carrier by default.
    const auto bus = store.names.front() == store.component.name()
                         ? std::nullopt
                         : import.buses.find(store.component.text("bus"));
    if (const double rate =
            rate_of(store.component.text("carrier", bus ? bus->text("carrier", "AC") : ""));
        rate != 0) {
      constraint.terms.push_back(depletion(limit, store, rate, import));
    }
  }
  const std::string sense = limit.text("sense", "==");
  const double constant = limit.number("constant", 0);
  if (sense != "<=" && sense != ">=" && sense != "==" && sense != "=") {
    limit.fault("sense", fmt::format("is {}, but must be <=, >= or ==", model::in_quotes(sense)));
  }
  constraint.minimum = sense == "<=" ? -unlimited : constant;
  constraint.maximum = sense == ">=" ? unlimited : constant;
  if (constraint.terms.empty()) {
    import.options.note(
        fmt::format("GlobalConstraint {} weighs no component, and so limits nothing",
                    model::in_quotes(limit.name())));
  } else if (std::isfinite(constant)) {
    import.problem.constraints.push_back(std::move(constraint));
  }
}

}  // namespace

void add_constraints(const std::vector<Placed>& generators, const std::vector<Placed>& stores,
                     Import& import) {
  Components limits = import.list("global_constraints", "GlobalConstraint");
  for (const Component& limit : limits.active()) {
    add_global(limit, generators, stores, import);
  }
  for (const Placed& generator : generators) {
    add_energy_limits(generator, import);
  }
}

}  // namespace penstock::io::pypsa
