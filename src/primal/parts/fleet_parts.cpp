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

void add_hourly(std::vector<double>& sums, const std::vector<double>& values, double factor = 1) {
  sums.resize(values.size());
  for (std::size_t hour = 0; hour < values.size(); ++hour) {
    sums[hour] += factor * values[hour];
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
      !problem.constraints.empty() || system.has_future_cost ||
      !std::ranges::all_of(system.resources, [](const auto& resource) {
        Case part;
        return resource->copy_to(part);
      })) {
    return {};
  }
  std::vector<FleetPart> parts(count);
  const auto full_load_price = [&](int unit) {
    const ThermalModel& model = system.unit(unit);
    return model.cost_factor[0] * model.curve.back().cost / std::max(model.largest_mw, 1e-9);
  };
  const auto size_of_resource = [&](int index) {
    return -std::ranges::max(system.resources[index]->reach().front().high_mw.values());
  };
  deal_in_order(system.units(), full_load_price, parts, &FleetPart::units);
  deal_in_order(static_cast<int>(system.resources.size()), size_of_resource, parts,
                &FleetPart::resources);
  for (FleetPart& part : parts) {
    std::ranges::sort(part.resources);
  }
  return parts;
}

Case case_of_part(const System& system, const FleetPart& part, int count, Service asked) {
  const Case& whole = system.problem;
  Case own;
  own.hours = whole.hours;
  own.rules = whole.rules;
  own.demand_mw = std::move(asked.mw);
  for (double& mw : asked.reserve_mw) {
    mw = std::max(0.0, mw);
  }
  own.reserve_mw = std::move(asked.reserve_mw);
  own.thermal.reserve(part.units.size());
  for (const int unit : part.units) {
    own.thermal.push_back(whole.thermal[unit]);
  }
  for (const int index : part.resources) {
    system.resources[index]->copy_to(own);
  }
  resources::copy_offers(whole, 1.0 / count, own);
  return own;
}

Dispatch::Completed join_parts(const System& system, std::span<const FleetPart> parts,
                               std::vector<PartSchedule> found) {
  Dispatch::Completed whole;
  whole.schedule.thermal_on.resize(system.units());
  whole.schedule.thermal_mw.resize(system.units());
  const double share = 1.0 / static_cast<double>(parts.size());
  for (std::size_t index = 0; index < parts.size(); ++index) {
    PartSchedule& own = found[index];
    std::size_t next = 0;
    for (const int unit : parts[index].units) {
      whole.schedule.thermal_on[unit] = std::move(own.schedule.thermal_on[next]);
      whole.schedule.thermal_mw[unit] = std::move(own.schedule.thermal_mw[next++]);
    }
    next = 0;
    for (const int resource : parts[index].resources) {
      system.resources[resource]->write(own.plans[next++], whole);
    }
    resources::add_offered(own.schedule, whole.schedule);
    add_hourly(whole.prices.energy, own.prices.energy, share);
    add_hourly(whole.prices.reserve, own.prices.reserve, share);
  }
  return whole;
}

}  // namespace penstock::primal
