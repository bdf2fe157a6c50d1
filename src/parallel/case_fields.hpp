#pragma once

// How the public types travel between ranks.

#include "model/fields.hpp"
#include "parallel/archive.hpp"
#include "penstock/case.hpp"
#include "penstock/result.hpp"

namespace penstock::parallel {

template <bool Reading>
void fields(Archive<Reading>& archive, Series& series) {
  bool constant = series.is_constant();
  std::vector<double> values = series.values();
  archive(constant, values);
  if constexpr (Reading) {
    series = constant ? Series(values[0]) : Series(std::move(values));
  }
}

template <bool Reading>
void fields(Archive<Reading>& archive, Prices& prices) {
  archive(prices.energy, prices.reserve);
}

template <bool Reading>
void fields(Archive<Reading>& archive, HeldReserve& held) {
  auto& [kind, resource, product, mw] = held;
  archive(kind, resource, product, mw);
}

template <bool Reading>
void fields(Archive<Reading>& archive, Schedule& schedule) {
  archive(schedule.thermal_on, schedule.thermal_mw, schedule.hydro_mw, schedule.renewable_mw,
          schedule.storage_mw, schedule.exchange_mw, schedule.reservoir_mw,
          schedule.reservoir_release, schedule.unserved_mw, schedule.surplus_mw,
          schedule.reserve_shortfall_mw, schedule.reserves, schedule.link_mw,
          schedule.bus_unserved_mw, schedule.bus_surplus_mw, schedule.pump_flow, schedule.scenarios,
          schedule.storage_fill);
}

template <bool Reading>
void fields(Archive<Reading>& archive, ShadowPrices& prices) {
  auto& [products, constraints, buses, islands, limits] = prices;
  archive(products, constraints, buses, islands, limits);
}

template <bool Reading>
void fields(Archive<Reading>& archive, ScenarioResult& result) {
  auto& [cost, marginal_prices, shadow_prices, hydro_values, reservoir_values] = result;
  archive(cost, marginal_prices, shadow_prices, hydro_values, reservoir_values);
}

/// The parts of a case travel by their schemas, so a field that files hold reaches every rank.
template <bool Reading, class Part>
requires requires { sizeof(model::Schema<Part>); }
void fields(Archive<Reading>& archive, Part& part) {
  model::Schema<Part>::fields([&](const model::Field&, auto field) {
    model::for_each_member(field, [&](auto member) { archive(part.*member); });
  });
  if constexpr (std::is_same_v<Part, Case>) {
    model::for_each_named_group(part, [&](auto& group) { archive(group); });
  } else if constexpr (requires { model::Schema<Part>::group; }) {
    archive(part.name);
  }
}

}  // namespace penstock::parallel
