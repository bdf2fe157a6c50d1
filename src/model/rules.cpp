#include "model/rules.hpp"

#include <algorithm>
#include <cmath>
#include <numeric>
#include <string_view>
#include <unordered_map>

#include "model/outages.hpp"

namespace penstock::model {
namespace {

/// The end segments extend outwards.
template <typename Point>
double interpolate(const std::vector<Point>& points, double Point::*x, double Point::*y,
                   double at) {
  if (points.size() == 1) {
    return points.front().*y;
  }
  const auto right = std::ranges::lower_bound(points.begin() + 1, points.end() - 1, at, {}, x);
  const Point& a = *(right - 1);
  const Point& b = *right;
  return b.*x == a.*x ? a.*y : a.*y + (b.*y - a.*y) * (at - a.*x) / (b.*x - a.*x);
}

double end_of_run_cap(const ThermalUnit& unit, Rules rules, int hour, double limit, double ramp) {
  const double low = unit.minimum_mw[hour];
  double cap = std::min(unit.maximum_mw[hour], limit);
  if (rules == Rules::pglib && unit.ramps_limit_first_last_hour) {
    cap = std::min(cap, low + ramp);
  }
  return unit.minimum_first_last_hour ? std::min(cap, low) : cap;
}

std::vector<std::uint8_t> hours_within(std::vector<Period> periods, int hours) {
  std::vector<std::uint8_t> covered(hours, 0);
  std::ranges::sort(periods, {}, &Period::first);
  int hour = 0;
  for (const auto& period : periods) {
    for (hour = std::max(hour, period.first - 1); hour < std::min(hours, period.last); ++hour) {
      covered[hour] = 1;
    }
  }
  return covered;
}

}  // namespace

int whole_hours(double hours) { return std::max(1, static_cast<int>(std::ceil(hours))); }

double fuel_cost(const ThermalUnit& unit, double mw) {
  return interpolate(unit.production, &CostPoint::mw, &CostPoint::cost, mw);
}

double startup_cost(const ThermalUnit& unit, int hours_off) {
  if (unit.startup.empty()) {
    return 0;
  }
  const auto later = std::ranges::upper_bound(unit.startup, hours_off, {}, &StartupCost::lag);
  return (later == unit.startup.begin() ? later : later - 1)->cost;
}

double first_hour_cap(const ThermalUnit& unit, Rules rules, int hour) {
  const bool ramped = hour > 0 || unit.ramp_limits_start_in_first_step;
  return end_of_run_cap(unit, rules, hour, unit.startup_limit_mw,
                        ramped ? unit.ramp_up_mw : unlimited);
}

double last_hour_cap(const ThermalUnit& unit, Rules rules, int hour) {
  if (trips_after(unit, hour)) {
    return hour < 0 ? unlimited : unit.maximum_mw[hour];
  }
  return end_of_run_cap(unit, rules, std::max(hour, 0), unit.shutdown_limit_mw, unit.ramp_down_mw);
}

std::vector<std::uint8_t> must_run_hours(const ThermalUnit& unit, int hours) {
  return unit.must_run ? std::vector<std::uint8_t>(hours, 1)
                       : hours_within(unit.must_run_periods, hours);
}

std::vector<std::uint8_t> must_not_run_hours(const ThermalUnit& unit, int hours) {
  return hours_within(unit.must_not_run_periods, hours);
}

double turbine_output(const Reservoir& lake, double release) {
  return interpolate(lake.turbine, &TurbinePoint::flow, &TurbinePoint::mw,
                     std::min(release, lake.turbine.back().flow));
}

double turbine_flow(const Reservoir& lake, double mw) {
  return interpolate(lake.turbine, &TurbinePoint::mw, &TurbinePoint::flow,
                     std::min(mw, lake.turbine.back().mw));
}

std::vector<int> downstream_indices(const std::vector<Reservoir>& lakes) {
  std::unordered_map<std::string_view, int> index_of;
  for (const auto& lake : lakes) {
    index_of.emplace(lake.name, static_cast<int>(&lake - lakes.data()));
  }
  std::vector<int> downstream;
  for (const auto& lake : lakes) {
    const auto found = index_of.find(lake.downstream);
    downstream.push_back(lake.downstream.empty() || found == index_of.end() ? -1 : found->second);
  }
  return downstream;
}

std::vector<int> upstream_first(const std::vector<int>& downstream) {
  std::vector<int> waiting_for(downstream.size(), 0);
  for (const int below : downstream) {
    if (below >= 0) {
      ++waiting_for[below];
    }
  }
  std::vector<int> order(downstream.size());
  std::iota(order.begin(), order.end(), 0);
  std::erase_if(order, [&](int lake) { return waiting_for[lake] > 0; });
  for (std::size_t next = 0; next < order.size(); ++next) {
    const int below = downstream[order[next]];
    if (below >= 0 && --waiting_for[below] == 0) {
      order.push_back(below);
    }
  }
  return order;
}

}  // namespace penstock::model
