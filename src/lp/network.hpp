#pragma once

#include <cstdint>
#include <span>
#include <vector>

#include "lp/point.hpp"

namespace penstock::lp {

/// The cheapest flow through an acyclic network with convex piecewise-linear costs, by a primal
/// network simplex method. Unlike a general library it starts from the last flow when the costs
/// change. Flows are kept in fixed point, so they never drift.
class Network {
 public:
  /// What enters at each node. One more node, the sink, takes it all.
  explicit Network(std::span<const double> supplies);

  int sink() const { return static_cast<int>(supplies_.size()); }
  /// The first and last points bound the flow, which is never negative.
  int add_curve(std::span<const Point> convex_points);
  /// Arcs are added in the order of `from`, which is below `to`. Every node needs one that leaves.
  int add_arc(int from, int to, int curve);
  /// The arc costs its curve times this, which is not negative, and at first zero.
  void set_weight(int arc, double weight) { arcs_[arc].weight = weight; }

  /// False if no flow keeps the bounds.
  bool solve();

  double flow(int arc) const;
  /// What one more unit at the node would add to the cost.
  double potential(int node) const { return potentials_[node]; }
  /// The Lagrangian bound of the potentials: the optimum, but valid whatever they are.
  double proven_bound() const;
  /// A count of elementary steps, the same on every machine.
  std::int64_t work() const { return work_; }

 private:
  using Flow = std::int64_t;
  enum class Phase { unstarted, seeking_feasibility, feasible, infeasible };

  /// A corner, and the segment that begins at it. Each curve has a segment outside either bound.
  struct Corner {
    Flow flow = 0;
    double cost = 0;
    double slope = 0;
    int outside = 0;  ///< -1 below the bounds, 1 above them
  };
  struct Arc {
    int from = 0;
    int to = 0;
    int curve = 0;   ///< its lowest corner within the bounds
    int corner = 0;  ///< where it rests; in the tree, where its segment begins
    double weight = 0;
    /// The slopes either side of its corner; infinite in the tree.
    double slope_below = 0;
    double slope_above = 0;
  };
  /// A node of the spanning tree, with the arc to its parent. Up is towards the sink.
  struct Branch {
    int parent = -1;
    int size = 1;  ///< of its subtree
    double cost_up = 0;
    Flow room_up = 0;
    Flow room_down = 0;
    int arc = -1;
  };
  /// Flow goes from `tail` to `head`, up to `join`, and down to `tail` again.
  struct Cycle {
    int tail = 0;
    int head = 0;
    int join = 0;
    double cost = 0;  ///< for each unit
    Flow room = 0;
    int blocked = -1;  ///< the node whose arc has no more room than that; -1 for the entering arc
    bool blocked_going_up = false;
  };

  double slope(const Arc& arc, int corner) const;
  void rest(int arc, int corner);
  void hang(int node, int arc, int corner, Flow flow);
  void plant_tree();
  bool find_feasible_flow();
  void reprice();

  void optimise();
  void update_potentials();
  double saving(const Arc& arc) const;
  bool try_block(int first, int count);
  bool try_arc(int index);

  bool gains(double cycle_cost) const { return cycle_cost < -least_gain_ / 2; }
  Cycle trace(const Arc& arc, int direction);
  void exchange(const Cycle& cycle, int arc, int direction);
  void circulate(Cycle cycle, int arc, int direction);

  double most_flow_ = 1;
  double steps_per_unit_ = 1;
  std::vector<double> supplies_;
  std::vector<Corner> corners_;
  std::vector<Arc> arcs_;
  std::vector<Branch> tree_;
  std::vector<double> potentials_;
  /// Nodes that free arcs join in the tree share the potential of the uppermost.
  std::vector<int> plateau_of_;
  Phase phase_ = Phase::unstarted;
  double least_gain_ = 0;
  std::int64_t work_ = 0;
  std::vector<int> path_;
};

}  // namespace penstock::lp
