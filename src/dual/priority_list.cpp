#include "dual/priority_list.hpp"

#include <algorithm>

namespace penstock::dual {
namespace {

/// Demand less what resources give that need no commitment.
std::vector<double> load_left_for_fuel(const resources::System& system) {
  std::vector<double> load = system.problem.demand_mw;
  for (const resources::Offer& offer : system.offers) {
    if (offer.is_generation()) {
      std::ranges::transform(load, offer.high_mw, load.begin(), std::minus());
    }
  }
  for (const auto& resource : system.resources) {
    resource->shave_peaks(load);
  }
  return load;
}

}  // namespace

Prices priority_list_prices(const resources::System& system) {
  using resources::Duty;
  std::vector<std::pair<double, int>> order;
  std::vector<double> load = load_left_for_fuel(system);
  for (int index = 0; index < std::ssize(system.models); ++index) {
    const resources::ThermalModel& unit = system.models[index];
    if (unit.largest_mw > 0) {
      order.emplace_back(unit.curve.back().cost / unit.largest_mw, index);
    }
    for (int hour = 0; hour < system.hours; ++hour) {
      load[hour] -= unit.duties[hour] == Duty::on ? system.copies[index] * unit.at(hour).low_mw : 0;
    }
  }
  std::ranges::sort(order);
  Prices prices{std::vector<double>(system.hours), std::vector<double>(system.hours)};
  for (const auto& [rate, index] : order) {
    const resources::ThermalModel& unit = system.models[index];
    for (int hour = 0; hour < system.hours; ++hour) {
      if (load[hour] > 0 && unit.duties[hour] != Duty::off) {
        const resources::Stretch& limits = unit.at(hour);
        const double counted = unit.duties[hour] == Duty::on ? limits.low_mw : 0;
        load[hour] -= system.copies[index] * (limits.high_mw[resources::middle_hour] - counted);
        prices.energy[hour] = rate;
      }
    }
  }
  return prices;
}

}  // namespace penstock::dual
