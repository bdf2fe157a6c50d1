#include "exports/areas.hpp"

#include <algorithm>
#include <map>

#include "exports/unit_views.hpp"

namespace penstock::exports {
namespace {

void add_to(std::vector<double>& sums, std::span<const double> values) {
  std::transform(values.begin(), values.end(), sums.begin(), sums.begin(), std::plus());
}

double mean_price(const Outcome& outcome, const std::vector<int>& buses, int step) {
  double paid = 0;
  double demand = 0;
  double unweighted = 0;
  for (const int bus : buses) {
    const double mw = std::max(0.0, outcome.problem.buses[bus].demand_mw[step]);
    paid += mw * outcome.energy_price(bus)[step];
    demand += mw;
    unweighted += outcome.energy_price(bus)[step];
  }
  return demand > 0 ? paid / demand : unweighted / static_cast<double>(buses.size());
}

void add_buses(const Outcome& outcome, const std::vector<int>& buses, AreaTotals& area) {
  const int steps = outcome.problem.hours;
  for (const int bus : buses) {
    for (int t = 0; t < steps; ++t) {
      area.demand_mw[t] += outcome.problem.buses[bus].demand_mw[t];
    }
    add_to(area.unserved_mw, row_of(outcome.schedule->bus_unserved_mw, bus));
    add_to(area.surplus_mw, row_of(outcome.schedule->bus_surplus_mw, bus));
  }
  for (int t = 0; t < steps && !outcome.energy_price(0).empty(); ++t) {
    area.price.push_back(mean_price(outcome, buses, t));
  }
}

}  // namespace

std::vector<AreaTotals> area_totals(const Outcome& outcome) {
  const std::vector<Bus>& buses = outcome.problem.buses;
  std::vector<AreaTotals> areas;
  if (outcome.schedule == nullptr ||
      std::ranges::all_of(buses, [](const Bus& bus) { return bus.area.empty(); })) {
    return areas;
  }
  const std::vector<double> zeros(outcome.problem.hours);
  std::map<std::string_view, std::size_t> place_of;
  std::vector<std::vector<int>> members;
  for (int bus = 0; bus < std::ssize(buses); ++bus) {
    const auto [place, is_new] = place_of.emplace(buses[bus].area, areas.size());
    if (is_new) {
      areas.push_back({place->first, zeros, zeros, zeros, zeros, zeros, zeros});
      members.emplace_back();
    }
    members[place->second].push_back(bus);
  }
  for (std::size_t k = 0; k < areas.size(); ++k) {
    add_buses(outcome, members[k], areas[k]);
  }
  for (const UnitView& unit : unit_views(outcome)) {
    AreaTotals& area = areas[place_of.at(unit.area)];
    add_to(area.output_mw, unit.power_mw);
    add_to(area.curtailed_mw, unit.curtailed_mw);
    for (const auto& cost : {unit.running_cost, unit.startup_cost, unit.shutdown_cost}) {
      add_to(area.cost, cost);
    }
  }
  return areas;
}

}  // namespace penstock::exports
