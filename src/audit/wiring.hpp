#pragma once

// What the names in a case refer to, looked up once. It is the same in all scenarios.

#include <array>
#include <string>
#include <string_view>
#include <vector>

#include "audit/flows/topology.hpp"
#include "penstock/case.hpp"

namespace penstock::model {

inline constexpr std::array all_resource_kinds = {
    ResourceKind::thermal,  ResourceKind::hydro,     ResourceKind::renewable, ResourceKind::storage,
    ResourceKind::exchange, ResourceKind::reservoir, ResourceKind::pump};

/// Calls `use` with the case's list of one kind.
template <typename Use>
decltype(auto) with_resources(const Case& problem, ResourceKind kind, Use use) {
  switch (kind) {
    case ResourceKind::thermal:
      return use(problem.thermal);
    case ResourceKind::hydro:
      return use(problem.hydro);
    case ResourceKind::renewable:
      return use(problem.renewables);
    case ResourceKind::storage:
      return use(problem.storage);
    case ResourceKind::exchange:
      return use(problem.exchanges);
    case ResourceKind::reservoir:
      return use(problem.reservoirs);
    case ResourceKind::pump:
      break;
  }
  return use(problem.pumps);
}

/// How messages speak of a kind: "thermal unit".
std::string_view kind_label(ResourceKind kind);
int count_of(const Case& problem, ResourceKind kind);
const std::string& name_of(const Case& problem, ResourceKind kind, int resource);

struct Wiring {
  struct Ends {
    int from = 0;
    int to = 0;
  };

  /// `problem` must be valid. Without buses it counts as having one.
  explicit Wiring(const Case& problem);

  int bus(ResourceKind kind, int resource) const {
    return buses[static_cast<std::size_t>(kind)][resource];
  }

  std::array<std::vector<int>, all_resource_kinds.size()> buses;
  std::vector<flows::Branch> lines;
  std::vector<Ends> links;
  flows::Topology grid;
  std::vector<int> downstream;  ///< by reservoir; -1 where the water leaves
  std::vector<Ends> pumps;
  std::vector<std::vector<int>> term_resources;  ///< [constraint][term]
  std::vector<std::vector<int>> cut_reservoirs;  ///< [cut][term]
};

}  // namespace penstock::model
