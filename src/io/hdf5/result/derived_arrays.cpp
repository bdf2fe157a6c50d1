#include "io/hdf5/result/derived_arrays.hpp"

#include <numeric>

#include "model/fields.hpp"
#include "model/name_index.hpp"
#include "model/steps.hpp"
#include "model/storage.hpp"

namespace penstock::io::hdf5 {
namespace {

template <class Table>
std::vector<double> row_totals(const Table& table) {
  std::vector<double> totals;
  for (const auto& row : table) {
    totals.push_back(std::accumulate(row.begin(), row.end(), 0.0));
  }
  return totals;
}

ArrayPlace of_units(const char* group, const char* name, const char* units) {
  return {group, name, {"unit", "hour"}, units};
}

void put_water(StackWriter& arrays, const Case& plain, const Schedule& schedule,
               const model::Accounts& books) {
  HourlyTable turbined = schedule.reservoir_release;
  for (std::size_t lake = 0; lake < turbined.size(); ++lake) {
    for (int t = 0; t < plain.hours; ++t) {
      turbined[lake][t] -= books.reservoir_spill[lake][t];
    }
  }
  arrays.put(of_units("reservoir", "turbined", "water/h"), turbined);
  arrays.put(of_units("reservoir", "spill", "water/h"), books.reservoir_spill);
  arrays.put(of_units("reservoir", "volume", "water"), books.reservoir_volume);
  arrays.put(of_units("reservoir", "reserve", "MW"), books.reservoir_reserve_mw);
  if (plain.pumps.empty()) {
    return;
  }
  const model::NameIndex lakes(plain.reservoirs);
  HourlyTable pumped(plain.reservoirs.size(), std::vector<double>(plain.hours));
  for (std::size_t pump = 0; pump < plain.pumps.size(); ++pump) {
    auto& source = pumped[lakes.find(plain.pumps[pump].from)];
    auto& target = pumped[lakes.find(plain.pumps[pump].to)];
    for (int t = 0; t < plain.hours; ++t) {
      source[t] -= schedule.pump_flow[pump][t];
      target[t] += schedule.pump_flow[pump][t];
    }
  }
  arrays.put(of_units("reservoir", "pumped", "water/h"), pumped);
  arrays.put(of_units("pump", "power", "MW"), books.pump_mw);
}

template <class Branch>
double put_rents(StackWriter& arrays, const Case& plain, const std::vector<Branch>& branches,
                 const HourlyTable& flows, const HourlyTable& prices) {
  const model::NameIndex buses(plain.buses);
  std::vector<double> rents(flows.size());
  for (std::size_t k = 0; k < flows.size(); ++k) {
    const auto& from = prices.at(buses.find(branches[k].from));
    const auto& to = prices.at(buses.find(branches[k].to));
    for (int t = 0; t < plain.hours; ++t) {
      double arriving = 1;
      if constexpr (std::is_same_v<Branch, Link>) {
        arriving = branches[k].efficiency[t];
      }
      rents[k] += model::step_hours(plain) * flows[k][t] * (arriving * to[t] - from[t]);
    }
  }
  const std::string name(model::Schema<Branch>::short_group);
  arrays.put({name, "congestion_rent", {name}, "$"}, rents);
  return std::accumulate(rents.begin(), rents.end(), 0.0);
}

}  // namespace

void put_requirements(StackWriter& arrays, const Case& plain) {
  std::vector<double> requirement = plain.reserve_mw.values();
  requirement.resize(plain.hours, plain.reserve_mw[0]);
  arrays.put({"", "demand", {"hour"}, "MW"}, plain.demand_mw);
  arrays.put({"", "reserve_requirement", {"hour"}, "MW"}, requirement);
}

void put_accounts(StackWriter& arrays, const Case& plain, const Schedule& schedule,
                  const model::Accounts& books) {
  arrays.put({"", "supply", {"hour"}, "MW"}, books.supply_mw);
  arrays.put({"", "reserve", {"hour"}, "MW"}, books.reserve_mw);
  arrays.put(of_units("thermal", "reserve", "MW"), books.thermal_reserve_mw);
  arrays.put({"thermal", "fuel_cost", {"unit"}, "$"}, row_totals(books.fuel_cost));
  arrays.put({"thermal", "startup_cost", {"unit"}, "$"}, row_totals(books.startup_cost));
  arrays.put_counts({"thermal", "starts", {"unit"}}, row_totals(books.starts));
  if (std::ranges::any_of(plain.thermal, [](auto& unit) { return unit.shutdown_cost != 0; })) {
    arrays.put({"thermal", "shutdown_cost", {"unit"}, "$"}, row_totals(books.shutdown_cost));
  }
  if (std::ranges::any_of(plain.renewables, [](auto& unit) { return unit.price != Series(); })) {
    arrays.put(of_units("renewable", "cost", "$"), books.renewable_cost);
  }
  arrays.put(of_units("hydro", "reserve", "MW"), books.hydro_reserve_mw);
  arrays.put(of_units("storage", "reserve", "MW"), books.storage_reserve_mw);
  arrays.put(of_units("storage", "level", "MWh"), books.storage_level_mwh);
  if (std::ranges::any_of(plain.storage, model::states_level)) {
    arrays.put(of_units("storage", "spill", "MW"), books.storage_spill_mw);
    arrays.put(of_units("storage", "cycled", "MW"), books.storage_cycled_mw);
  }
  if (std::ranges::any_of(plain.storage, model::has_prices)) {
    arrays.put(of_units("storage", "cost", "$"), books.storage_cost);
  }
  arrays.put(of_units("exchange", "cost", "$"), books.trade_cost);
  put_water(arrays, plain, schedule, books);
  arrays.put({"product", "supply", {"product", "hour"}, "MW"}, books.product_mw);
  arrays.put({"product", "shortfall", {"product", "hour"}, "MW"}, books.product_shortfall_mw);
  arrays.put({"constraint", "use", {"constraint", "block"}}, books.constraint_use);
  arrays.put({"constraint", "breach", {"constraint", "block"}}, books.constraint_breach);
  if (!plain.buses.empty()) {
    arrays.put({"bus", "injection", {"bus", "hour"}, "MW"}, books.injection_mw);
    arrays.put({"line", "flow", {"line", "hour"}, "MW"}, books.line_flow_mw);
  }
}

void put_price_parts(StackWriter& arrays, const std::string& prefix, const ResultLayout& layout,
                     const ShadowPrices& prices) {
  if (prices.islands.empty()) {
    return;
  }
  HourlyTable energy;
  HourlyTable congestion = prices.buses;
  for (std::size_t bus = 0; bus < congestion.size(); ++bus) {
    const auto& own = energy.emplace_back(prices.islands.at(layout.island_of_bus().at(bus)));
    for (std::size_t t = 0; t < own.size(); ++t) {
      congestion[bus].at(t) -= own[t];
    }
  }
  arrays.put({"bus", prefix + "energy_price", {"bus", "hour"}, "$/MWh"}, energy);
  arrays.put({"bus", prefix + "congestion_price", {"bus", "hour"}, "$/MWh"}, congestion);
}

double put_congestion_rent(StackWriter& arrays, const Case& plain, const Schedule& schedule,
                           const model::Accounts& books, const ShadowPrices& prices) {
  return put_rents(arrays, plain, plain.lines, books.line_flow_mw, prices.buses) +
         put_rents(arrays, plain, plain.links, schedule.link_mw, prices.buses);
}

}  // namespace penstock::io::hdf5
