#include "audit/wiring.hpp"

#include <algorithm>
#include <unordered_map>

namespace penstock::model {
namespace {

using IndexByName = std::unordered_map<std::string_view, int>;

template <typename Part>
IndexByName index_by_name(const std::vector<Part>& parts) {
  IndexByName index;
  for (std::size_t i = 0; i < parts.size(); ++i) {
    index.emplace(parts[i].name, static_cast<int>(i));
  }
  return index;
}

}  // namespace

std::string_view kind_label(ResourceKind kind) {
  constexpr std::array labels = {"thermal unit", "hydro unit", "renewable unit",
                                 "storage unit", "exchange",   "reservoir",
                                 "pump"};
  return labels.at(static_cast<std::size_t>(kind));
}

int count_of(const Case& problem, ResourceKind kind) {
  return with_resources(problem, kind,
                        [](const auto& units) { return static_cast<int>(units.size()); });
}

const std::string& name_of(const Case& problem, ResourceKind kind, int resource) {
  return with_resources(
      problem, kind, [&](const auto& units) -> const std::string& { return units[resource].name; });
}

Wiring::Wiring(const Case& problem) {
  const IndexByName bus_index = index_by_name(problem.buses);
  std::array<IndexByName, all_resource_kinds.size()> resource_index;
  for (const ResourceKind kind : all_resource_kinds) {
    with_resources(problem, kind, [&](const auto& units) {
      const auto k = static_cast<std::size_t>(kind);
      for (const auto& unit : units) {
        buses[k].push_back(bus_index.empty() ? 0 : bus_index.at(unit.bus));
      }
      if (!problem.constraints.empty()) {
        resource_index[k] = index_by_name(units);
      }
    });
  }
  for (const auto& line : problem.lines) {
    lines.push_back({bus_index.at(line.from), bus_index.at(line.to), line.susceptance});
  }
  for (const auto& link : problem.links) {
    links.push_back({bus_index.at(link.from), bus_index.at(link.to)});
  }
  grid = flows::topology(std::max(1, static_cast<int>(problem.buses.size())), lines);

  for (const auto& constraint : problem.constraints) {
    auto& resources = term_resources.emplace_back();
    for (const auto& term : constraint.terms) {
      resources.push_back(resource_index[static_cast<std::size_t>(term.kind)].at(term.resource));
    }
  }

  const IndexByName lake_index = index_by_name(problem.reservoirs);
  for (const auto& lake : problem.reservoirs) {
    downstream.push_back(lake.downstream.empty() ? -1 : lake_index.at(lake.downstream));
  }
  for (const auto& pump : problem.pumps) {
    pumps.push_back({lake_index.at(pump.from), lake_index.at(pump.to)});
  }
  for (const auto& cut : problem.future_cost) {
    auto& lakes = cut_reservoirs.emplace_back();
    for (const auto& term : cut.terms) {
      lakes.push_back(lake_index.at(term.reservoir));
    }
  }
}

}  // namespace penstock::model
