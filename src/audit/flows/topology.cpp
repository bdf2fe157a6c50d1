#include "audit/flows/topology.hpp"

#include <algorithm>
#include <utility>

namespace penstock::model::flows {

// A depth-first search. A line of its tree is a bridge unless another line leads from the buses
// below it back to a bus that was visited earlier.
Topology topology(int buses, const std::vector<Branch>& branches) {
  std::vector<std::vector<std::pair<int, int>>> around(buses);  // the other bus, and the line
  for (int line = 0; line < std::ssize(branches); ++line) {
    around[branches[line].from].emplace_back(branches[line].to, line);
    around[branches[line].to].emplace_back(branches[line].from, line);
  }
  struct Visit {
    int bus;
    int line_in;
    std::size_t next;
  };
  Topology found{0, std::vector<int>(buses, -1), std::vector<bool>(branches.size(), false)};
  std::vector<int> order(buses);
  std::vector<int> earliest(buses);
  std::vector<Visit> path;
  int visited = 0;
  const auto enter = [&](int bus, int line) {
    found.island_of_bus[bus] = found.islands - 1;
    order[bus] = earliest[bus] = visited++;
    path.push_back({bus, line, 0});
  };
  for (int first = 0; first < buses; ++first) {
    if (found.island_of_bus[first] < 0) {
      ++found.islands;
      enter(first, -1);
    }
    while (!path.empty()) {
      const auto [bus, line_in, next] = path.back();
      if (next < around[bus].size()) {
        ++path.back().next;
        const auto [other, line] = around[bus][next];
        if (found.island_of_bus[other] < 0) {
          enter(other, line);
        } else if (line != line_in) {
          earliest[bus] = std::min(earliest[bus], order[other]);
        }
        continue;
      }
      path.pop_back();
      if (!path.empty()) {
        found.is_bridge[line_in] = earliest[bus] == order[bus];
        earliest[path.back().bus] = std::min(earliest[path.back().bus], earliest[bus]);
      }
    }
  }
  return found;
}

}  // namespace penstock::model::flows
