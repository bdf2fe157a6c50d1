#include "primal/parts/fleet_parts.hpp"

#include <bit>

namespace penstock::primal {
namespace {

/// Parts of this many units lose about 0.002%, as do parts of twice as many.
constexpr unsigned least_units_in_part = 300;
/// With fewer, one dispatch is quick enough, and its prices are exact.
constexpr unsigned fewest_parts = 8;

/// In the order of `key`, to and fro, so that every part gets some of each kind.
void deal_in_order(int items, const auto& key, std::vector<FleetPart>& parts,
                   std::vector<int> FleetPart::*hand) {
  std::vector<std::pair<double, int>> order;
  order.reserve(items);
  for (int item = 0; item < items; ++item) {
    order.emplace_back(key(item), item);
  }
  std::ranges::sort(order);
  for (std::size_t k = 0; k < order.size(); ++k) {
    const std::size_t place = k % (2 * parts.size());
    (parts[std::min(place, 2 * parts.size() - 1 - place)].*hand).push_back(order[k].second);
  }
}

void scale_series(Series& series, double factor) {
  std::vector<double> values = series.values();
  for (double& value : values) {
    value *= factor;
  }
  series = series.is_constant() ? Series(values[0]) : Series(std::move(values));
}

void add_hourly(std::vector<double>& sums, const std::vector<double>& values, double factor = 1) {
  sums.resize(values.size());
  for (std::size_t hour = 0; hour < values.size(); ++hour) {
    sums[hour] += factor * values[hour];
  }
}

void add_shared_resources(const Schedule& own, Schedule& whole) {
  for (const auto table : {&Schedule::renewable_mw, &Schedule::exchange_mw}) {
    (whole.*table).resize((own.*table).size());
    for (std::size_t row = 0; row < (own.*table).size(); ++row) {
      add_hourly((whole.*table)[row], (own.*table)[row]);
    }
  }
  for (const auto series :
       {&Schedule::unserved_mw, &Schedule::surplus_mw, &Schedule::reserve_shortfall_mw}) {
    add_hourly(whole.*series, own.*series);
  }
}

}  // namespace

void Service::add(const Service& other, double factor) {
  add_hourly(mw, other.mw, factor);
  add_hourly(reserve_mw, other.reserve_mw, factor);
}

std::vector<FleetPart> deal_fleet(const System& system) {
  const Case& problem = system.problem;
  // A power of two, so that shares add up without rounding, and ranks get equally many.
  const unsigned count = std::bit_floor(system.units() / least_units_in_part);
  if (count < fewest_parts || !problem.buses.empty() || !problem.reserve_products.empty() ||
      !problem.constraints.empty() || !problem.storage.empty() || !problem.reservoirs.empty()) {
    return {};
  }
  std::vector<FleetPart> parts(count);
  const auto full_load_price = [&](int unit) {
    const ThermalModel& model = system.unit(unit);
    return model.cost_factor[0] * model.curve.back().cost / std::max(model.largest_mw, 1e-9);
  };
  const auto size_of_group = [&](int group) {
    return -std::ranges::max(system.hydro[group].merged.maximum_mw.values());
  };
  deal_in_order(system.units(), full_load_price, parts, &FleetPart::units);
  deal_in_order(static_cast<int>(system.hydro.size()), size_of_group, parts,
                &FleetPart::hydro_groups);
  return parts;
}

Case case_of_part(const System& system, const FleetPart& part, int count, Service asked) {
  const Case& whole = system.problem;
  Case own;
  own.hours = whole.hours;
  own.rules = whole.rules;
  own.unserved_price = whole.unserved_price;
  own.surplus_price = whole.surplus_price;
  own.reserve_shortfall_price = whole.reserve_shortfall_price;
  own.demand_mw = std::move(asked.mw);
  for (double& mw : asked.reserve_mw) {
    mw = std::max(0.0, mw);
  }
  own.reserve_mw = std::move(asked.reserve_mw);
  own.thermal.reserve(part.units.size());
  for (const int unit : part.units) {
    own.thermal.push_back(whole.thermal[unit]);
  }
  for (const int group : part.hydro_groups) {
    for (const int unit : system.hydro[group].members) {
      own.hydro.push_back(whole.hydro[unit]);
    }
  }
  own.renewables = whole.renewables;
  for (RenewableUnit& unit : own.renewables) {
    scale_series(unit.minimum_mw, 1.0 / count);
    scale_series(unit.maximum_mw, 1.0 / count);
  }
  own.exchanges = whole.exchanges;
  for (Exchange& tie : own.exchanges) {
    scale_series(tie.import_maximum_mw, 1.0 / count);
    scale_series(tie.export_maximum_mw, 1.0 / count);
  }
  return own;
}

Dispatch::Completed join_parts(const System& system, std::span<const FleetPart> parts,
                               std::vector<Dispatch::Completed> completed) {
  Dispatch::Completed whole;
  whole.schedule.thermal_on.resize(system.units());
  whole.schedule.thermal_mw.resize(system.units());
  whole.schedule.hydro_mw.resize(system.problem.hydro.size());
  whole.hydro_water_values.resize(system.problem.hydro.size());
  const double share = 1.0 / static_cast<double>(parts.size());
  for (std::size_t index = 0; index < parts.size(); ++index) {
    Dispatch::Completed& own = completed[index];
    std::size_t next = 0;
    for (const int unit : parts[index].units) {
      whole.schedule.thermal_on[unit] = std::move(own.schedule.thermal_on[next]);
      whole.schedule.thermal_mw[unit] = std::move(own.schedule.thermal_mw[next++]);
    }
    next = 0;
    for (const int group : parts[index].hydro_groups) {
      for (const int unit : system.hydro[group].members) {
        whole.schedule.hydro_mw[unit] = std::move(own.schedule.hydro_mw[next]);
        whole.hydro_water_values[unit] = std::move(own.hydro_water_values[next++]);
      }
    }
    add_shared_resources(own.schedule, whole.schedule);
    add_hourly(whole.prices.energy, own.prices.energy, share);
    add_hourly(whole.prices.reserve, own.prices.reserve, share);
  }
  return whole;
}

}  // namespace penstock::primal
