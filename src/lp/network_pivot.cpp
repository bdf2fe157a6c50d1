// A network's pivots: sending flow round the cycle that an arc closes in the tree.

#include <utility>

#include "lp/network.hpp"

namespace penstock::lp {
namespace {

constexpr int work_per_cycle = 400;

}  // namespace

/// Of the arcs with the least room, the last from the join blocks: Cunningham's rule against
/// cycling.
Network::Cycle Network::trace(const Arc& arc, int direction) {
  work_ += work_per_cycle;
  const int segment = direction > 0 ? arc.corner : arc.corner - 1;
  Cycle cycle{.tail = direction > 0 ? arc.from : arc.to,
              .head = direction > 0 ? arc.to : arc.from,
              .cost = direction > 0 ? arc.slope_above : -arc.slope_below,
              .room = corners_[segment + 1].flow - corners_[segment].flow};
  int up = cycle.head;
  int down = cycle.tail;
  while (up != down) {
    if (tree_[up].size < tree_[down].size) {
      const Branch& branch = tree_[up];
      cycle.cost += branch.cost_up;
      if (branch.room_up <= cycle.room) {
        cycle.room = branch.room_up;
        cycle.blocked = up;
        cycle.blocked_going_up = true;
      }
      up = branch.parent;
    } else {
      const Branch& branch = tree_[down];
      cycle.cost -= branch.cost_up;
      if (branch.room_down < cycle.room) {
        cycle.room = branch.room_down;
        cycle.blocked = down;
        cycle.blocked_going_up = false;
      }
      down = branch.parent;
    }
  }
  cycle.join = up;
  return cycle;
}

/// Takes the blocked arc out of the tree, and hangs what it held on the entering one.
void Network::exchange(const Cycle& cycle, int arc, int direction) {
  const int inner = cycle.blocked_going_up ? cycle.head : cycle.tail;
  const int outer = cycle.blocked_going_up ? cycle.tail : cycle.head;
  const int moved = tree_[cycle.blocked].size;
  for (int node = tree_[cycle.blocked].parent; node != cycle.join; node = tree_[node].parent) {
    tree_[node].size -= moved;
  }
  for (int node = outer; node != cycle.join; node = tree_[node].parent) {
    tree_[node].size += moved;
  }
  Branch old = tree_[inner];
  const int corner = arcs_[arc].corner;
  hang(inner, arc, direction > 0 ? corner : corner - 1,
       corners_[corner].flow + direction * cycle.room);
  tree_[inner].size = moved;
  for (int node = inner; node != cycle.blocked;) {
    const int next = old.parent;
    old = std::exchange(
        tree_[next], {node, moved - old.size, -old.cost_up, old.room_down, old.room_up, old.arc});
    node = next;
  }
}

/// Sends flow round the arc's cycle, corner after corner, for as long as that gains.
void Network::circulate(Cycle cycle, int arc, int direction) {
  for (; gains(cycle.cost); cycle = trace(arcs_[arc], direction)) {
    for (const auto& [start, amount] :
         {std::pair(cycle.head, cycle.room), {cycle.tail, -cycle.room}}) {
      for (int node = start; amount != 0 && node != cycle.join; node = tree_[node].parent) {
        tree_[node].room_up -= amount;
        tree_[node].room_down += amount;
      }
    }
    if (cycle.blocked < 0) {
      rest(arc, arcs_[arc].corner + direction);
    } else {
      const int leaving = tree_[cycle.blocked].arc;
      exchange(cycle, arc, direction);
      arc = leaving;
      direction = (arcs_[arc].from == cycle.blocked) == cycle.blocked_going_up ? 1 : -1;
      rest(arc, arcs_[arc].corner + (direction > 0 ? 1 : 0));
    }
    if (!gains(cycle.cost + arcs_[arc].slope_above - arcs_[arc].slope_below)) {
      return;
    }
  }
}

}  // namespace penstock::lp
