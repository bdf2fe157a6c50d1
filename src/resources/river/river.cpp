#include "resources/river/river.hpp"

#include <algorithm>

#include "model/steps.hpp"

namespace penstock::resources {
namespace {

double output_mw(const Reservoir& lake, int hour, double release) {
  return std::min(model::maximum_output(lake, hour), turbine_mw(lake, release));
}

/// Minus the output, over the releases allowed.
std::vector<lp::Point> release_curve(const Reservoir& lake, int hour) {
  const double least = model::minimum_release(lake, hour);
  const double most = model::maximum_release(lake, hour);
  const double last_flow = turbine_flow(lake, model::maximum_output(lake, hour));
  std::vector<lp::Point> points = {{least, -output_mw(lake, hour, least)}};
  for (const TurbinePoint& point : lake.turbine) {
    const double flow = std::min(point.flow, last_flow);
    if (flow > points.back().x && flow < most) {
      points.push_back({flow, -output_mw(lake, hour, flow)});
    }
  }
  points.push_back({most, -output_mw(lake, hour, most)});
  return points;
}

/// The volumes allowed, with the future cost of the last.
std::vector<lp::Point> volume_curve(const System& system, const Waterways& ways, int index,
                                    int hour) {
  const Reservoir& lake = system.problem.reservoirs[index];
  const double price = hour + 1 < system.hours ? 0 : ways.future.per_gain[index];
  const auto point = [&](double volume) {
    return lp::Point{volume, price * (volume - lake.initial_volume)};
  };
  return {point(volume_floor(lake, hour, system.hours)), point(model::maximum_volume(lake, hour))};
}

/// Shares a curve between the steps in a row that have it.
class CurveMemo {
 public:
  int of(lp::Network& network, std::vector<lp::Point> points) {
    if (points != points_) {
      points_ = std::move(points);
      curve_ = network.add_curve(points_);
    }
    return curve_;
  }

 private:
  std::vector<lp::Point> points_;
  int curve_ = 0;
};

/// The node of the first hour of the reservoir below, or -1.
int first_node_below(const System& system, const Waterways& ways, const std::vector<int>& lakes,
                     int lake) {
  const auto below = std::ranges::find(lakes, ways.downstream_of[lake]);
  return below == lakes.end() ? -1 : static_cast<int>(below - lakes.begin()) * system.hours;
}

std::vector<double> water_entering(const System& system, const Waterways& ways,
                                   const std::vector<int>& lakes) {
  std::vector<double> entering(lakes.size() * system.hours);
  for (std::size_t k = 0; k < lakes.size(); ++k) {
    const Reservoir& lake = system.problem.reservoirs[lakes[k]];
    const int below = first_node_below(system, ways, lakes, lakes[k]);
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

RiverSubproblem::RiverSubproblem(const System& system, const Waterways& ways, const Basin& river)
    : system_(system),
      lakes_(river.reservoirs),
      network_(water_entering(system, ways, lakes_)),
      plan_(river.empty_plan(system.hours)) {
  int node = 0;
  for (const int index : lakes_) {
    const Reservoir& lake = system.problem.reservoirs[index];
    CurveMemo volumes;
    CurveMemo releases;
    const int below = first_node_below(system, ways, lakes_, index);
    for (int hour = 0; hour < system.hours; ++hour, ++node) {
      const bool is_last = hour + 1 == system.hours;
      const int staying =
          network_.add_arc(node, is_last ? network_.sink() : node + 1,
                           volumes.of(network_, volume_curve(system, ways, index, hour)));
      if (is_last) {
        network_.set_weight(final_arcs_.emplace_back(staying), 1);
      }
      const bool arrives = below >= 0 && lake.delay_hours < system.hours - hour;
      release_arcs_.push_back(
          network_.add_arc(node, arrives ? below + hour + lake.delay_hours : network_.sink(),
                           releases.of(network_, release_curve(lake, hour))));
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
  for (int k = 0, node = 0; k < std::ssize(lakes_); ++k) {
    const Reservoir& lake = system_.problem.reservoirs[lakes_[k]];
    const int site = site_of(k);
    std::vector<double>& mw = plan_[Basin::output_of(k)];
    std::vector<double>& release = plan_[Basin::release_of(k)];
    for (int hour = 0; hour < hours; ++hour, ++node) {
      release[hour] = network_.flow(release_arcs_[node]);
      mw[hour] = worth(site, hour) < 0 ? 0 : output_mw(lake, hour, release[hour]);
      plan_[Basin::value_of(k)][hour] = -network_.potential(node);
      room_mw[hour] = model::maximum_output(lake, hour) - mw[hour];
      value -= prices(Channels::room, hour, site) * model::maximum_output(lake, hour);
    }
    plan_[Basin::gains][k] = network_.flow(final_arcs_[k]) - lake.initial_volume;
    give(site, Channels::output, mw);
    give(site, Channels::room, room_mw);
  }
  return value;
}

}  // namespace penstock::resources
