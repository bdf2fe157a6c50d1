// Choosing a network's pivots. One near the sink would change almost every potential, so they are
// renewed only between passes, and patched within one. They propose arcs; each arc's cycle decides.

#include <algorithm>
#include <bitset>

#include "lp/network.hpp"

namespace penstock::lp {
namespace {

constexpr int arcs_per_block = 16;
constexpr int work_per_arc_and_pass = 8;

}  // namespace

void Network::update_potentials() {
  std::fill(potentials_.begin(), potentials_.end() - 1, infinity);
  plateau_of_[sink()] = sink();
  for (int start = sink() - 1; start >= 0; --start) {
    for (int node = start; potentials_[node] == infinity; node = tree_[node].parent) {
      path_.push_back(node);
    }
    for (; !path_.empty(); path_.pop_back()) {
      const int node = path_.back();
      const Branch& branch = tree_[node];
      potentials_[node] = potentials_[branch.parent] + branch.cost_up;
      const bool is_level = branch.cost_up == 0 && branch.parent != sink();
      plateau_of_[node] = is_level ? plateau_of_[branch.parent] : node;
    }
  }
}

double Network::saving(const Arc& arc) const {
  return potentials_[plateau_of_[arc.from]] - potentials_[plateau_of_[arc.to]];
}

/// The arc's cycle shows what the arc really saves, which patches the potential that it leaves.
bool Network::try_arc(int index) {
  const Arc& arc = arcs_[index];
  const int direction = saving(arc) > arc.slope_above ? 1 : -1;
  const Cycle cycle = trace(arc, direction);
  double saved = (direction > 0 ? arc.slope_above : arc.slope_below) - direction * cycle.cost;
  if (gains(cycle.cost)) {
    circulate(cycle, index, direction);
    const bool in_tree = tree_[arc.from].arc == index || tree_[arc.to].arc == index;
    saved = in_tree ? slope(arc, arc.corner) : std::clamp(saved, arc.slope_below, arc.slope_above);
  }
  if (arc.weight > 0 && plateau_of_[arc.from] != plateau_of_[arc.to]) {
    potentials_[plateau_of_[arc.from]] = potentials_[plateau_of_[arc.to]] + saved;
  }
  return gains(cycle.cost);
}

/// Tries each promising arc once, the most promising first.
bool Network::try_block(int first, int count) {
  std::bitset<arcs_per_block> tried;
  for (bool changed = false;;) {
    double best_gain = least_gain_;
    int best = -1;
    for (int k = 0; k < count; ++k) {
      const Arc& arc = arcs_[first + k];
      const double gain = std::max(saving(arc) - arc.slope_above, arc.slope_below - saving(arc));
      if (gain > best_gain && !tried[k]) {
        best_gain = gain;
        best = k;
      }
    }
    if (best < 0) {
      return changed;
    }
    tried[best] = true;
    changed = try_arc(first + best) || changed;
  }
}

void Network::optimise() {
  // The limit only guards against rounding: flows and the bound hold after any pass.
  const int most_passes = 1000 + 10 * sink();
  const int arcs = static_cast<int>(arcs_.size());
  bool changed = true;
  update_potentials();
  for (int pass = 0; changed && pass < most_passes; ++pass) {
    changed = false;
    for (int first = 0; first < arcs; first += arcs_per_block) {
      changed = try_block(first, std::min(arcs_per_block, arcs - first)) || changed;
    }
    update_potentials();
    work_ += work_per_arc_and_pass * std::ssize(arcs_);
  }
}

}  // namespace penstock::lp
