#include "model/buses.hpp"

#include <algorithm>

#include "model/fields.hpp"
#include "model/name_index.hpp"

namespace penstock::model {
namespace {

void add_demand(const Series& demand, std::vector<double>& total) {
  if (demand.is_constant() || demand.values().size() == total.size()) {
    for (int t = 0; t < std::ssize(total); ++t) {
      total[t] += demand[t];
    }
  }
}

void join_buses(const Case& problem, const NameIndex& buses, Scenario& scenario) {
  std::vector<const Series*> replaced(problem.buses.size(), nullptr);
  for (const Variation& variation : scenario.variations) {
    if (variation.group == Schema<Bus>::group) {
      replaced.at(buses.find(variation.name)) = &variation.values;
    }
  }
  if (std::ranges::count(replaced, nullptr) == std::ssize(replaced)) {
    return;
  }
  std::vector<double> total(problem.hours);
  for (std::size_t bus = 0; bus < replaced.size(); ++bus) {
    add_demand(replaced[bus] != nullptr ? *replaced[bus] : problem.buses[bus].demand_mw, total);
  }
  std::erase_if(scenario.variations, [](const Variation& old) { return old.key == "demand"; });
  scenario.variations.insert(scenario.variations.begin(), {"", "", "demand", std::move(total)});
}

}  // namespace

std::vector<double> total_demand(const Case& problem) {
  std::vector<double> total(std::max(0, problem.hours));
  for (const Bus& bus : problem.buses) {
    add_demand(bus.demand_mw, total);
  }
  return total;
}

Case on_one_bus(Case problem) {
  const NameIndex buses(problem.buses);
  for (Scenario& scenario : problem.scenarios) {
    join_buses(problem, buses, scenario);
  }
  for_each_resource_group(problem, [](auto& resources) {
    for (auto& resource : resources) {
      resource.bus.clear();
    }
  });
  problem.buses.clear();
  problem.lines.clear();
  problem.links.clear();
  return problem;
}

}  // namespace penstock::model
