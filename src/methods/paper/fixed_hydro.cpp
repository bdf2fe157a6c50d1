#include "methods/paper/fixed_hydro.hpp"

#include "resources/hydro/hydro.hpp"

namespace penstock::paper {
namespace {

bool keeps_minimum(const HydroUnit& unit, const std::vector<double>& mw) {
  for (int hour = 0; hour < std::ssize(mw); ++hour) {
    if (mw[hour] > 0 && mw[hour] < unit.minimum_mw[hour] - 1e-7) {
      return false;
    }
  }
  return true;
}

}  // namespace

FixedHydro::FixedHydro(const resources::System& whole, HourlyTable hydro_mw)
    : whole_(whole),
      groups_(resources::hydro_groups(whole)),
      hydro_mw_(std::move(hydro_mw)),
      rest_(deduct_hydro()),
      system_(rest_),
      dispatch_(system_) {}

Case FixedHydro::deduct_hydro() {
  Case rest = whole_.problem;
  rest.hydro.clear();
  std::vector<double> reserve(rest.hours);
  for (int hour = 0; hour < rest.hours; ++hour) {
    reserve[hour] = rest.reserve_mw[hour];
  }
  for (std::size_t group = 0; group < hydro_mw_.size(); ++group) {
    const auto& [merged, members, site] = groups_[group];
    const std::vector<double>& mw = hydro_mw_[group];
    if (!keeps_minimum(merged, mw)) {
      for (const int unit : members) {
        free_units_.push_back(unit);
        rest.hydro.push_back(whole_.problem.hydro[unit]);
      }
      continue;
    }
    for (int hour = 0; hour < rest.hours; ++hour) {
      rest.demand_mw[hour] -= mw[hour];
      const double room_mw = merged.provides_reserve ? merged.maximum_mw[hour] - mw[hour] : 0;
      reserve[hour] = std::max(0.0, reserve[hour] - room_mw);
    }
  }
  rest.reserve_mw = std::move(reserve);
  return rest;
}

void FixedHydro::restore_hydro(primal::Dispatch::Completed& completed,
                               const Prices& multipliers) const {
  HourlyTable mw(whole_.problem.hydro.size());
  HourlyTable water_values(mw.size());
  std::vector<double> worth(whole_.hours);
  std::vector<double> unused(whole_.hours);
  std::ranges::transform(multipliers.energy, multipliers.reserve, worth.begin(), std::minus());
  for (std::size_t group = 0; group < hydro_mw_.size(); ++group) {
    const auto& [merged, members, site] = groups_[group];
    for (const int unit : members) {
      for (const double total : hydro_mw_[group]) {
        mw[unit].push_back(total / static_cast<double>(members.size()));
      }
      for (const model::Budget& budget : model::energy_budgets(merged, whole_.hours)) {
        water_values[unit].push_back(resources::allocate_budget(merged, budget, worth, unused));
      }
    }
  }
  for (std::size_t index = 0; index < free_units_.size(); ++index) {
    mw[free_units_[index]] = std::move(completed.schedule.hydro_mw[index]);
    water_values[free_units_[index]] = std::move(completed.hydro_water_values[index]);
  }
  completed.schedule.hydro_mw = std::move(mw);
  completed.hydro_water_values = std::move(water_values);
}

}  // namespace penstock::paper
