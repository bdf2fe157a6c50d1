#include "io/text/words.hpp"
#include "io/unit_commitment_jl/instance.hpp"

namespace penstock::io::unit_commitment_jl {
namespace {

void read_storage(JsonObject& object, std::string_view name, Instance& instance) {
  const auto steady = [&](std::string_view key, std::optional<double> fallback = std::nullopt) {
    const auto hourly = instance.series(object, key, fallback);
    if (!hourly.is_constant()) {
      instance.add_unmodelled("changes of storage parameters after hour 1", object.subject());
    }
    return hourly[0];
  };
  // Counting the energy that can be delivered puts both losses on charging, as Penstock has it.
  const double delivered = steady("Discharge efficiency", 1.0);
  const double least = steady("Minimum level (MWh)", 0.0);
  const double most = steady("Maximum level (MWh)");
  StorageUnit unit;
  unit.name = name;
  unit.maximum_mw = steady("Maximum discharge rate (MW)");
  unit.pump_maximum_mw = steady("Maximum charge rate (MW)");
  unit.efficiency = delivered * steady("Charge efficiency", 1.0);
  unit.minimum_mwh = delivered * least;
  unit.maximum_mwh = delivered * most;
  unit.initial_mwh = delivered * steady("Initial level (MWh)", 0.0);
  unit.final_mwh = delivered * steady("Last period minimum level (MWh)", least);
  instance.problem.storage.push_back(unit);

  if (steady("Last period maximum level (MWh)", most) < most) {
    instance.add_unmodelled("upper limits on the last level of storage", object.subject());
  }
  if (!is_zero(instance.problem.reserve_mw)) {
    instance.add_unmodelled("bans on reserve from storage", object.subject());
  }
  object.find("Allow simultaneous charging and discharging");
  instance.expect_zero(object, "Charge cost ($/MW)", "costs of charging");
  instance.expect_zero(object, "Discharge cost ($/MW)", "costs of discharging");
  instance.expect_zero(object, "Loss factor", "standing losses of storage");
  instance.expect_zero(object, "Minimum charge rate (MW)", "minimum rates of charging");
  instance.expect_zero(object, "Minimum discharge rate (MW)", "minimum rates of discharging");
  instance.expect_zero(object, "Investment cost ($)", "investment costs");
}

void read_load(JsonObject& object, std::string_view name, Instance& instance) {
  instance.problem.exchanges.push_back({std::string(name),
                                        {},
                                        {},
                                        instance.series(object, "Demand (MW)"),
                                        instance.series(object, "Revenue ($/MW)")});
}

void read_transaction(JsonObject& object, std::string_view name, Instance& instance) {
  std::string type;
  object.read_required("Type", type);
  const auto quantity = instance.series(object, "Maximum quantity (MW)");
  auto& ties = instance.problem.exchanges;
  if (lower_case(type) == "inc") {
    ties.push_back(
        {std::string(name), quantity, instance.series(object, "Offer price ($/MW)"), {}, {}});
    return;
  }
  const auto bid = instance.series(object, "Bid price ($/MW)");
  if (lower_case(type) == "dec") {
    ties.push_back({std::string(name), {}, {}, quantity, bid});
  } else if (lower_case(type) == "utc") {
    object.find("Source bus");
    object.find("Sink bus");
    instance.add_unmodelled("transactions between buses", object.subject());
  } else if (!type.empty()) {
    object.expected("Type", *object.find("Type"), "INC, DEC or UTC");
  }
}

}  // namespace

void read_other_resources(JsonObject& root, Instance& instance) {
  const auto read_section = [&](std::string_view key, std::string_view label, auto read_one) {
    for (const auto* value : root.named_objects(key)) {
      JsonObject object(*value, instance.faults, label);
      instance.read_connection(object);
      read_one(object, value->key(), instance);
      object.finish();
    }
  };
  read_section("Storage units", "storage unit", read_storage);
  read_section("Price-sensitive loads", "price-sensitive load", read_load);
  read_section("Virtual transactions", "virtual transaction", read_transaction);
}

}  // namespace penstock::io::unit_commitment_jl
