#include "network/topology.hpp"

#include <algorithm>
#include <numeric>

namespace penstock::network {
namespace {

/// Hopcroft and Tarjan's depth-first search, with a stack of its own since a grid can be deep.
class MeshSearch {
 public:
  MeshSearch(int buses, std::span<const Ends> lines)
      : lines_(lines), first_(buses + 1), around_(2 * lines.size()), depth_(buses, -1) {
    for (const auto& [from, to] : lines) {
      ++first_[from];
      ++first_[to];
    }
    std::partial_sum(first_.begin(), first_.end(), first_.begin());
    for (int line = 0; line < std::ssize(lines); ++line) {
      around_[--first_[lines[line].from]] = line;
      around_[--first_[lines[line].to]] = line;
    }
    found_.island_of_bus.resize(buses);
    found_.mesh_of_line.assign(lines.size(), -1);
    found_.is_bridge.resize(lines.size());
  }

  Topology run() && {
    for (int bus = 0; bus < std::ssize(depth_); ++bus) {
      if (depth_[bus] < 0) {
        found_.reference_of_island.push_back(bus);
        enter(bus, -1);
      }
      while (!path_.empty()) {
        path_.back().next < first_[path_.back().bus + 1] ? follow_next_line() : leave();
      }
    }
    for (int& mesh : found_.mesh_of_line) {
      mesh = mesh < 0 ? found_.meshes++ : mesh;  // a line from a bus to itself
    }
    return std::move(found_);
  }

 private:
  struct Visit {
    int bus;
    int line_in;
    int next;         // in `around_`
    int least_depth;  // that a line from this bus or below it reaches
  };

  void enter(int bus, int line) {
    depth_[bus] = static_cast<int>(path_.size());
    found_.island_of_bus[bus] = static_cast<int>(found_.reference_of_island.size()) - 1;
    path_.push_back({bus, line, first_[bus], depth_[bus]});
  }

  void follow_next_line() {
    Visit& visit = path_.back();
    const int line = around_[visit.next++];
    const int other = lines_[line].from + lines_[line].to - visit.bus;
    if (depth_[other] < 0) {
      open_lines_.push_back(line);
      enter(other, line);
    } else if (line != visit.line_in && depth_[other] < depth_[visit.bus]) {
      open_lines_.push_back(line);
      visit.least_depth = std::min(visit.least_depth, depth_[other]);
    }
  }

  void leave() {
    const Visit visit = path_.back();
    path_.pop_back();
    if (path_.empty()) {
      return;
    }
    Visit& above = path_.back();
    above.least_depth = std::min(above.least_depth, visit.least_depth);
    if (visit.least_depth < depth_[above.bus]) {
      return;
    }
    found_.is_bridge[visit.line_in] = open_lines_.back() == visit.line_in;
    while (found_.mesh_of_line[visit.line_in] < 0) {
      found_.mesh_of_line[open_lines_.back()] = found_.meshes;
      open_lines_.pop_back();
    }
    ++found_.meshes;
  }

  std::span<const Ends> lines_;
  std::vector<int> first_;   // by bus, in `around_`
  std::vector<int> around_;  // the lines at each bus
  std::vector<int> depth_;
  std::vector<Visit> path_;
  std::vector<int> open_lines_;  // seen, and in no mesh yet
  Topology found_;
};

}  // namespace

Topology topology_of(int buses, std::span<const Ends> lines) {
  return MeshSearch(buses, lines).run();
}

}  // namespace penstock::network
