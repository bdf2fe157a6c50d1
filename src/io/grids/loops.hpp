#pragma once

#include <numeric>
#include <optional>
#include <vector>

namespace penstock::io::grids {

/// Joins buses, and keeps the phase shift between any two that are joined.
class Loops {
 public:
  explicit Loops(std::size_t buses) : parent_(buses), shift_(buses) {
    std::iota(parent_.begin(), parent_.end(), 0);
  }

  /// The shift around the loop that the branch closes, if it closes one.
  std::optional<double> join(int from, int to, double shift) {
    const int first = root_of(from);
    const int second = root_of(to);
    const double around = shift_[from] + shift - shift_[to];
    if (first == second) {
      return around;
    }
    parent_[second] = first;
    shift_[second] = around;
    return std::nullopt;
  }

 private:
  int root_of(int bus) {
    std::vector<int> path;
    for (; parent_[bus] != bus; bus = parent_[bus]) {
      path.push_back(bus);
    }
    for (std::size_t k = path.size(); k-- > 0;) {
      shift_[path[k]] += shift_[parent_[path[k]]];
      parent_[path[k]] = bus;
    }
    return bus;
  }

  std::vector<int> parent_;
  std::vector<double> shift_;  ///< from its parent
};

}  // namespace penstock::io::grids
