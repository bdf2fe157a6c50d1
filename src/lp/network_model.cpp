// A network's data, its first feasible flow, and its answers.

#include <algorithm>
#include <cmath>

#include "lp/network.hpp"

namespace penstock::lp {
namespace {

constexpr int flow_bits = 56;
constexpr std::int64_t endless_flow = std::int64_t{1} << 61;
constexpr double flow_tolerance = 1e-7;
constexpr double relative_flow_tolerance = 1e-14;
constexpr double least_gain_share_of_slope = 1e-11;

}  // namespace

Network::Network(std::span<const double> supplies)
    : supplies_(supplies.begin(), supplies.end()),
      tree_(supplies.size() + 1),
      potentials_(supplies.size() + 1),
      plateau_of_(supplies.size() + 1) {
  for (const double supply : supplies) {
    most_flow_ += std::abs(supply);
  }
  steps_per_unit_ = std::ldexp(1.0, flow_bits - std::ilogb(most_flow_));
}

// No flow exceeds the sum of the supplies, so a curve is cut there and costs no precision.
int Network::add_curve(std::span<const Point> convex_points) {
  const auto steps = [&](double x) {
    return std::llround(std::min(x, most_flow_) * steps_per_unit_);
  };
  corners_.push_back({.flow = -endless_flow, .outside = -1});
  const int first = static_cast<int>(corners_.size());
  Point last = convex_points.front();
  for (const Point& point : convex_points) {
    if (steps(point.x) > steps(last.x)) {
      const double rate = (point.y - last.y) / (point.x - last.x);
      corners_.push_back({steps(last.x), last.y, rate});
      last =
          point.x <= most_flow_ ? point : Point{most_flow_, last.y + rate * (most_flow_ - last.x)};
    }
  }
  if (std::ssize(corners_) == first) {  // a fixed flow still needs a segment to lie in
    corners_.push_back({steps(last.x), last.y});
  }
  corners_.push_back({.flow = steps(last.x), .cost = last.y, .outside = 1});
  corners_.push_back({.flow = endless_flow, .outside = 1});
  return first;
}

int Network::add_arc(int from, int to, int curve) {
  arcs_.push_back({from, to, curve, curve});
  return static_cast<int>(arcs_.size()) - 1;
}

/// Until a flow is feasible, only the distance from the bounds costs anything.
double Network::slope(const Arc& arc, int corner) const {
  const Corner& segment = corners_[corner];
  if (phase_ == Phase::seeking_feasibility) {
    return segment.outside;
  }
  return segment.outside == 0 ? arc.weight * segment.slope : segment.outside * infinity;
}

void Network::rest(int arc, int corner) {
  Arc& resting = arcs_[arc];
  resting.corner = corner;
  resting.slope_below = slope(resting, corner - 1);
  resting.slope_above = slope(resting, corner);
}

void Network::hang(int node, int arc, int corner, Flow flow) {
  Arc& link = arcs_[arc];
  link.corner = corner;
  link.slope_below = -infinity;
  link.slope_above = infinity;
  Branch& branch = tree_[node];
  const bool points_up = link.from == node;
  branch.parent = points_up ? link.to : link.from;
  branch.arc = arc;
  branch.cost_up = points_up ? slope(link, corner) : -slope(link, corner);
  branch.room_up = corners_[corner + 1].flow - flow;
  branch.room_down = flow - corners_[corner].flow;
  if (!points_up) {
    std::swap(branch.room_up, branch.room_down);
  }
}

/// Each node fills its arcs in turn, and hangs on the one where its flow runs out.
void Network::plant_tree() {
  std::vector<Flow> held(tree_.size());
  for (int first = 0, end = 0; first < std::ssize(arcs_); first = end) {
    const int node = arcs_[first].from;
    Flow left = held[node] + std::llround(supplies_[node] * steps_per_unit_);
    for (; end < std::ssize(arcs_) && arcs_[end].from == node; ++end) {
      left -= corners_[arcs_[end].curve].flow;
    }
    for (int arc = first; arc < end; ++arc) {
      int corner = arcs_[arc].curve;
      Flow flow = corners_[corner].flow + left;
      corner -= left < 0 ? 1 : 0;
      const bool open = tree_[node].arc < 0;
      while (open && corners_[corner].outside == 0 && flow >= corners_[corner + 1].flow) {
        ++corner;
      }
      if (open && (corners_[corner].outside <= 0 || arc + 1 == end)) {
        hang(node, arc, corner, flow);
      } else {
        rest(arc, corner);
        flow = corners_[corner].flow;
      }
      left -= flow - corners_[arcs_[arc].curve].flow;
      held[arcs_[arc].to] += flow;
    }
    tree_[tree_[node].parent].size += tree_[node].size;
  }
}

bool Network::find_feasible_flow() {
  phase_ = Phase::seeking_feasibility;
  least_gain_ = 0.5;  // slopes are whole numbers in this phase
  plant_tree();
  optimise();
  const double tolerance = flow_tolerance + relative_flow_tolerance * most_flow_;
  for (int node = 0; node < sink(); ++node) {
    const int arc = tree_[node].arc;
    const int corner = arcs_[arc].corner;
    if (const int side = corners_[corner].outside; side != 0) {
      const Flow bound = corners_[side < 0 ? corner + 1 : corner].flow;
      if (std::abs(flow(arc) - static_cast<double>(bound) / steps_per_unit_) > tolerance) {
        return false;
      }
      hang(node, arc, corner - side, bound);
    }
  }
  return true;
}

void Network::reprice() {
  double steepest = 0;
  for (int arc = 0; arc < std::ssize(arcs_); ++arc) {
    const Arc& link = arcs_[arc];
    steepest = std::max(steepest, link.weight * std::abs(corners_[link.curve].slope));
    if (Branch& lower = tree_[link.from]; lower.arc == arc) {
      lower.cost_up = slope(link, link.corner);
    } else if (Branch& upper = tree_[link.to]; upper.arc == arc) {
      upper.cost_up = -slope(link, link.corner);
    } else {
      rest(arc, link.corner);
    }
  }
  least_gain_ = least_gain_share_of_slope * steepest;
  work_ += 10 * std::ssize(arcs_);
}

bool Network::solve() {
  if (phase_ == Phase::unstarted) {
    phase_ = find_feasible_flow() ? Phase::feasible : Phase::infeasible;
  }
  if (phase_ == Phase::feasible) {
    reprice();
    optimise();
  }
  return phase_ == Phase::feasible;
}

double Network::flow(int arc) const {
  const Arc& link = arcs_[arc];
  const Flow within = tree_[link.from].arc == arc ? tree_[link.from].room_down
                      : tree_[link.to].arc == arc ? tree_[link.to].room_up
                                                  : 0;
  return static_cast<double>(corners_[link.corner].flow + within) / steps_per_unit_;
}

double Network::proven_bound() const {
  double bound = 0;
  for (int node = 0; node < sink(); ++node) {
    bound += potentials_[node] * supplies_[node];
  }
  for (const Arc& arc : arcs_) {
    const double price = (potentials_[arc.to] - potentials_[arc.from]) / steps_per_unit_;
    double least = infinity;
    for (int k = arc.curve; corners_[k].flow < endless_flow; ++k) {
      least = std::min(
          least, arc.weight * corners_[k].cost + price * static_cast<double>(corners_[k].flow));
    }
    bound += least;
  }
  return bound;
}

}  // namespace penstock::lp
