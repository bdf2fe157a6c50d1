#pragma once

// Which buses and lines hang together.

#include <span>
#include <vector>

namespace penstock::network {

struct Ends {
  int from = 0;
  int to = 0;
};

struct Topology {
  std::vector<int> island_of_bus;
  std::vector<int> reference_of_island;  ///< its first bus
  /// Two lines are in one mesh (a biconnected component) if a cycle runs through both. The loss of
  /// a line moves flow only within its mesh.
  std::vector<int> mesh_of_line;
  std::vector<bool> is_bridge;  ///< by line: its loss would split an island
  int meshes = 0;
};

Topology topology_of(int buses, std::span<const Ends> lines);

}  // namespace penstock::network
