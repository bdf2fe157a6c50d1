#include <algorithm>
#include <cmath>

#include "io/text/words.hpp"
#include "io/unit_commitment_jl/instance.hpp"

namespace penstock::io::unit_commitment_jl {
namespace {

/// One direction of a storage unit's power.
struct Mode {
  std::string_view name;
  double sign;  // of its net output
  std::string_view maximum_key;
  std::string_view minimum_key;
  std::string_view cost_key;
};
constexpr Mode charging{"charge", -1, "Maximum charge rate (MW)", "Minimum charge rate (MW)",
                        "Charge cost ($/MW)"};
constexpr Mode discharging{"discharge", 1, "Maximum discharge rate (MW)",
                           "Minimum discharge rate (MW)", "Discharge cost ($/MW)"};

/// Returns the largest rate. A rate that changes is a constraint on the unit's output, and a cost
/// for each MW is the price of exceeding a rate of zero.
double read_mode(JsonObject& object, const std::string& unit, const Mode& mode,
                 Instance& instance) {
  const auto add_limit = [&](std::string_view what, Series most, std::optional<double> price) {
    instance.problem.constraints.push_back({.name = fmt::format("{} {} {}", unit, mode.name, what),
                                            .terms = {{ResourceKind::storage, unit, mode.sign}},
                                            .maximum = std::move(most),
                                            .price = price});
  };
  const auto rate = instance.series(object, mode.maximum_key);
  if (!rate.is_constant()) {
    add_limit("rate", rate, std::nullopt);
  }
  const auto cost = instance.per_hour(instance.series(object, mode.cost_key, 0.0));
  if (!cost.is_constant() || cost[0] < 0) {
    instance.unmodelled.add("costs of storage that change or are negative", object.subject());
  } else if (cost[0] > 0) {
    add_limit("cost", 0.0, cost[0]);
  }
  instance.expect_zero(object, mode.minimum_key, fmt::format("minimum rates of {}", mode.name));
  return std::ranges::max(rate.values());
}

void read_storage(JsonObject& object, std::string_view name, Instance& instance) {
  const auto steady = [&](std::string_view key, std::optional<double> fallback = std::nullopt) {
    const auto hourly = instance.series(object, key, fallback);
    if (!hourly.is_constant()) {
      instance.unmodelled.add("changes of storage levels, losses and efficiencies after hour 1",
                              object.subject());
    }
    return hourly[0];
  };
  // Counting the energy that can be delivered puts both losses on charging, as Penstock has it.
  const double delivered = steady("Discharge efficiency", 1.0);
  const double least = steady("Minimum level (MWh)", 0.0);
  const double most = steady("Maximum level (MWh)");
  StorageUnit unit;
  unit.name = name;
  unit.bus = instance.read_connection(object);
  unit.maximum_mw = read_mode(object, unit.name, discharging, instance);
  unit.pump_maximum_mw = read_mode(object, unit.name, charging, instance);
  unit.efficiency = delivered * steady("Charge efficiency", 1.0);
  unit.minimum_mwh = delivered * least;
  unit.maximum_mwh = delivered * most;
  // Its loss counts by the step, and takes from the initial level too.
  const double loss = steady("Loss factor", 0.0);
  if (loss < 0 || loss > 1) {
    object.reject("Loss factor", fmt::format("is {}, but must be from 0 to 1", loss));
  } else if (loss > 0) {
    unit.standing_loss = 1 - std::pow(1 - loss, instance.steps_per_hour());
  }
  unit.initial_mwh = (1 - loss) * delivered * steady("Initial level (MWh)", 0.0);
  unit.final_mwh = delivered * steady("Last period minimum level (MWh)", least);
  unit.provides_reserve = false;
  instance.problem.storage.push_back(unit);

  if (steady("Last period maximum level (MWh)", most) < most) {
    instance.unmodelled.add("upper limits on the last level of storage", object.subject());
  }
  const auto at_once = instance.flags(object, "Allow simultaneous charging and discharging");
  if (unit.efficiency < 1 && std::ranges::count(at_once, false) < instance.problem.hours) {
    instance.departures.add("storage never charges and discharges at once", object.subject());
  }
  if (delivered < 1) {
    instance.departures.add("a storage level counts the energy that can be delivered",
                            object.subject());
  }
}

void read_load(JsonObject& object, std::string_view name, Instance& instance) {
  instance.problem.exchanges.push_back(
      {std::string(name),
       {},
       {},
       instance.series(object, "Demand (MW)"),
       instance.per_hour(instance.series(object, "Revenue ($/MW)")),
       instance.read_connection(object)});
}

void read_transaction(JsonObject& object, std::string_view name, Instance& instance) {
  std::string type;
  object.read_required("Type", type);
  const auto quantity = instance.series(object, "Maximum quantity (MW)");
  const auto price = instance.per_hour(instance.series(
      object, lower_case(type) == "inc" ? "Offer price ($/MW)" : "Bid price ($/MW)"));
  auto& ties = instance.problem.exchanges;
  if (lower_case(type) == "inc") {
    ties.push_back({std::string(name), quantity, price, {}, {}, instance.read_connection(object)});
  } else if (lower_case(type) == "dec") {
    ties.push_back({std::string(name), {}, {}, quantity, price, instance.read_connection(object)});
  } else if (lower_case(type) == "utc") {
    object.find("Source bus");
    object.find("Sink bus");
    instance.unmodelled.add("transactions between buses", object.subject());
  } else if (!type.empty()) {
    object.expected("Type", *object.find("Type"), "INC, DEC or UTC");
  }
}

}  // namespace

void read_other_resources(JsonObject& root, Instance& instance) {
  const auto read_section = [&](std::string_view key, std::string_view label, auto read_one) {
    for (const auto* value : root.named_objects(key)) {
      JsonObject object(*value, instance.faults, label);
      if (!instance.is_candidate(object)) {
        read_one(object, value->key(), instance);
        instance.finish(object);
      }
    }
  };
  read_section("Storage units", "storage unit", read_storage);
  read_section("Price-sensitive loads", "price-sensitive load", read_load);
  read_section("Virtual transactions", "virtual transaction", read_transaction);
}

}  // namespace penstock::io::unit_commitment_jl
