#pragma once

#include <vector>

#include "audit/flows/angles.hpp"

namespace penstock::model::flows {

struct Topology {
  int islands = 0;
  std::vector<int> island_of_bus;  ///< islands are in the order of their first buses
  std::vector<bool> is_bridge;     ///< by line: its loss would split an island
};

Topology topology(int buses, const std::vector<Branch>& branches);

}  // namespace penstock::model::flows
