#include "resources/river/river.hpp"

#include <algorithm>

namespace penstock::resources {
namespace {

/// Not `model::turbine_output`: the audit uses that, and shares no logic with the solver.
double turbine_mw(const Reservoir& lake, double release) {
  for (std::size_t k = 1; k < lake.turbine.size(); ++k) {
    const TurbinePoint& from = lake.turbine[k - 1];
    const TurbinePoint& to = lake.turbine[k];
    if (release < to.flow) {
      return from.mw + (to.mw - from.mw) * (release - from.flow) / (to.flow - from.flow);
    }
  }
  return lake.turbine.back().mw;
}

/// Minus the output, over the releases allowed.
std::vector<lp::Point> release_curve(const Reservoir& lake) {
  std::vector<lp::Point> points = {{lake.minimum_release, -turbine_mw(lake, lake.minimum_release)}};
  for (const TurbinePoint& point : lake.turbine) {
    if (point.flow > lake.minimum_release && point.flow < lake.maximum_release) {
      points.push_back({point.flow, -point.mw});
    }
  }
  points.push_back({lake.maximum_release, -turbine_mw(lake, lake.maximum_release)});
  return points;
}

/// The node of the first hour of the reservoir below, or -1.
int first_node_below(const System& system, const std::vector<int>& lakes, int lake) {
  const auto below = std::ranges::find(lakes, system.downstream_of[lake]);
  return below == lakes.end() ? -1 : static_cast<int>(below - lakes.begin()) * system.hours;
}

std::vector<double> water_entering(const System& system, const std::vector<int>& lakes) {
  std::vector<double> entering(lakes.size() * system.hours);
  for (std::size_t k = 0; k < lakes.size(); ++k) {
    const Reservoir& lake = system.problem.reservoirs[lakes[k]];
    const int below = first_node_below(system, lakes, lakes[k]);
    entering[k * system.hours] += lake.initial_volume;
    for (int hour = 0; hour < system.hours; ++hour) {
      entering[k * system.hours + hour] += lake.inflow[hour];
      if (below >= 0 && hour < lake.delay_hours) {
        entering[below + hour] += lake.initial_release[hour];
      }
    }
  }
  return entering;
}

}  // namespace

RiverSubproblem::RiverSubproblem(const System& system, int river)
    : system_(system),
      lakes_(system.rivers[river]),
      network_(water_entering(system, lakes_)),
      mean_plans_(lakes_.size()) {
  int node = 0;
  for (const int index : lakes_) {
    const Reservoir& lake = system.problem.reservoirs[index];
    const auto volumes_from = [&](double least) {
      return network_.add_curve(std::vector<lp::Point>{{least, 0}, {lake.maximum_volume, 0}});
    };
    const int volume = volumes_from(lake.minimum_volume);
    const int last_volume = volumes_from(
        std::max(lake.minimum_volume, lake.final_volume.value_or(lake.initial_volume)));
    const int release = network_.add_curve(release_curve(lake));
    const int below = first_node_below(system, lakes_, index);
    for (int hour = 0; hour < system.hours; ++hour, ++node) {
      const bool is_last = hour + 1 == system.hours;
      network_.add_arc(node, is_last ? network_.sink() : node + 1, is_last ? last_volume : volume);
      const bool arrives = below >= 0 && lake.delay_hours < system.hours - hour;
      release_arcs_.push_back(network_.add_arc(
          node, arrives ? below + hour + lake.delay_hours : network_.sink(), release));
    }
  }
}

// Output takes as much from reserve. Where it would lose money, the water passes the turbines by.
double RiverSubproblem::solve(const SiteTable& prices, const Give& give) {
  const int hours = system_.hours;
  const auto site_of = [&](int k) { return system_.sites.of(ResourceKind::reservoir, lakes_[k]); };
  const auto worth = [&](int site, int hour) {
    return prices(Channels::output, hour, site) - prices(Channels::room, hour, site);
  };
  for (int k = 0, node = 0; k < std::ssize(lakes_); ++k) {
    for (int hour = 0; hour < hours; ++hour, ++node) {
      network_.set_weight(release_arcs_[node], std::max(0.0, worth(site_of(k), hour)));
    }
  }
  if (!network_.solve()) {
    return lp::infinity;
  }
  double value = network_.proven_bound();
  std::vector<double> room_mw(hours);
  WaterPlan plan{std::vector<double>(hours), std::vector<double>(hours),
                 std::vector<double>(hours)};
  for (int k = 0, node = 0; k < std::ssize(lakes_); ++k) {
    const Reservoir& lake = system_.problem.reservoirs[lakes_[k]];
    const int site = site_of(k);
    for (int hour = 0; hour < hours; ++hour, ++node) {
      plan.release[hour] = network_.flow(release_arcs_[node]);
      plan.mw[hour] = worth(site, hour) < 0 ? 0 : turbine_mw(lake, plan.release[hour]);
      plan.value[hour] = -network_.potential(node);
      room_mw[hour] = lake.turbine.back().mw - plan.mw[hour];
      value -= prices(Channels::room, hour, site) * lake.turbine.back().mw;
    }
    give(site, Channels::output, plan.mw);
    give(site, Channels::room, room_mw);
    mean_plans_[k].follow(plan);
  }
  return value;
}

}  // namespace penstock::resources
