#include "model/head.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>

#include "penstock/error.hpp"

namespace penstock::model {
namespace {

constexpr double mw_per_flow_and_metre = 9.80665e-3;  // gravity, on 1,000 kg for each m3

/// The envelope is built on this grid. A finer one changes it by less than its own error.
constexpr int fit_volumes = 5;
constexpr int fit_flows = 9;
/// Errors are measured on a finer grid, most of whose points the fit has not seen.
constexpr int test_volumes = 22;
constexpr int test_flows = 42;
constexpr int test_spills = 11;
/// Each plane is a row of the dispatch in every step, so it must gain this share of the top output.
constexpr double least_plane_gain = 1e-3;
constexpr std::size_t most_head_planes = 8;

struct OperatingPoint {
  double volume = 0;
  double flow = 0;
  double spill = 0;
  double mw = 0;
};

double plane_value(const HeadPlane& plane, const OperatingPoint& at) {
  return plane.mw + plane.per_flow * at.flow + plane.per_volume * at.volume +
         plane.per_spill * at.spill;
}

double lowest_plane(const std::vector<HeadPlane>& planes, const OperatingPoint& at) {
  double mw = unlimited;
  for (const HeadPlane& plane : planes) {
    mw = std::min(mw, plane_value(plane, at));
  }
  return mw;
}

/// Where more flow would give less, the plant spills it instead, so output never falls with flow.
std::vector<OperatingPoint> operating_grid(const HydroPlant& plant, int volumes, int flows) {
  std::vector<OperatingPoint> grid;
  for (int v = 0; v < volumes; ++v) {
    const double volume =
        std::lerp(plant.minimum_volume, plant.maximum_volume, v / (volumes - 1.0));
    double mw = 0;
    for (int q = 0; q < flows; ++q) {
      const double flow = plant.maximum_flow * q / (flows - 1);
      mw = std::max(mw, true_output(plant, volume, flow, 0));
      grid.push_back({volume, flow, 0, mw});
    }
  }
  return grid;
}

/// Water is spilled only beyond the turbines' last flow.
std::vector<OperatingPoint> spilling_grid(const HydroPlant& plant) {
  std::vector<OperatingPoint> grid;
  for (const auto& point : operating_grid(plant, fit_volumes, 2)) {
    for (int s = 1; s < test_spills && point.flow > 0 && plant.maximum_spill > 0; ++s) {
      const double spill = plant.maximum_spill * s / (test_spills - 1);
      grid.push_back(
          {point.volume, point.flow, spill, true_output(plant, point.volume, point.flow, spill)});
    }
  }
  return grid;
}

/// The concave curve above the most output that any volume gives.
std::vector<TurbinePoint> turbine_envelope(const std::vector<OperatingPoint>& grid) {
  std::vector<TurbinePoint> curve;
  for (int q = 0; q < fit_flows; ++q) {
    TurbinePoint next{grid[q].flow, 0};
    for (int v = 0; v < fit_volumes; ++v) {
      next.mw = std::max(next.mw, grid[v * fit_flows + q].mw);
    }
    const auto slope = [](TurbinePoint a, TurbinePoint b) {
      return (b.mw - a.mw) / (b.flow - a.flow);
    };
    while (curve.size() > 1 &&
           slope(curve.back(), next) > slope(curve[curve.size() - 2], curve.back()) * (1 - 1e-9)) {
      curve.pop_back();
    }
    if (curve.empty() || next.mw > curve.back().mw) {
      curve.push_back(next);
    }
  }
  return curve;
}

/// Every plane through three points of the grid that has no point above it.
std::vector<HeadPlane> supporting_planes(const std::vector<OperatingPoint>& grid, double top_mw) {
  const double rounding = 1e-9 * top_mw;
  const double least_area = 1e-6 * (grid.back().volume - grid.front().volume) * grid.back().flow;
  std::vector<HeadPlane> planes;
  for (auto a = grid.begin(); a != grid.end(); ++a) {
    for (auto b = a + 1; b != grid.end(); ++b) {
      for (auto c = b + 1; c != grid.end(); ++c) {
        const OperatingPoint u{b->volume - a->volume, b->flow - a->flow, 0, b->mw - a->mw};
        const OperatingPoint w{c->volume - a->volume, c->flow - a->flow, 0, c->mw - a->mw};
        const double area = u.volume * w.flow - u.flow * w.volume;
        if (std::abs(area) <= least_area) {
          continue;
        }
        HeadPlane plane{0, std::max(0.0, (u.volume * w.mw - u.mw * w.volume) / area),
                        (u.mw * w.flow - u.flow * w.mw) / area, 0};
        plane.mw = a->mw - plane_value(plane, *a);
        if (std::ranges::all_of(
                grid, [&](const auto& at) { return plane_value(plane, at) >= at.mw - rounding; })) {
          planes.push_back(plane);
        }
      }
    }
  }
  return planes;
}

/// For a reservoir whose volume is fixed: the segments of its curve.
std::vector<HeadPlane> segment_planes(const std::vector<TurbinePoint>& curve) {
  std::vector<HeadPlane> planes;
  for (std::size_t k = 1; k < curve.size(); ++k) {
    const double slope = (curve[k].mw - curve[k - 1].mw) / (curve[k].flow - curve[k - 1].flow);
    planes.push_back({std::max(0.0, curve[k - 1].mw - slope * curve[k - 1].flow), slope, 0, 0});
  }
  return planes;
}

/// Adds the plane that lowers the output most at some point, while that is worth a row.
std::vector<HeadPlane> useful_planes(const std::vector<HeadPlane>& candidates,
                                     const std::vector<OperatingPoint>& grid,
                                     const std::vector<TurbinePoint>& turbine) {
  std::vector<double> allowed;
  const auto segments = segment_planes(turbine);
  for (const auto& point : grid) {
    allowed.push_back(lowest_plane(segments, point));
  }
  std::vector<HeadPlane> planes;
  while (planes.size() < most_head_planes) {
    const HeadPlane* best = nullptr;
    double best_gain = 0;
    for (const HeadPlane& plane : candidates) {
      double gain = 0;
      double largest = 0;
      for (std::size_t k = 0; k < grid.size(); ++k) {
        const double lowered = std::max(0.0, allowed[k] - plane_value(plane, grid[k]));
        gain += lowered;
        largest = std::max(largest, lowered);
      }
      if (gain > best_gain && largest > least_plane_gain * turbine.back().mw) {
        best = &plane;
        best_gain = gain;
      }
    }
    if (best == nullptr) {
      break;
    }
    planes.push_back(*best);
    for (std::size_t k = 0; k < grid.size(); ++k) {
      allowed[k] = std::min(allowed[k], plane_value(*best, grid[k]));
    }
  }
  return planes;
}

double modelled_output(const HeadFit& fit, const std::vector<HeadPlane>& segments,
                       const OperatingPoint& at) {
  return std::max(0.0, std::min({lowest_plane(fit.planes, at), lowest_plane(segments, at),
                                 fit.turbine.back().mw}));
}

/// The envelope is never below the truth, so unscaled it would promise too much on average.
void scale_to_least_squares(HeadFit& fit, const std::vector<OperatingPoint>& grid) {
  const auto segments = segment_planes(fit.turbine);
  double products = 0;
  double squares = 0;
  for (const auto& point : grid) {
    const double mw = modelled_output(fit, segments, point);
    products += mw * point.mw;
    squares += mw * mw;
  }
  const double scale = std::min(1.0, products / squares);
  for (TurbinePoint& point : fit.turbine) {
    point.mw *= scale;
  }
  for (HeadPlane& plane : fit.planes) {
    plane = {plane.mw * scale, plane.per_flow * scale, plane.per_volume * scale, 0};
  }
}

/// One slope for all planes, by least squares, but never so steep that a spill in range is
/// forbidden.
void add_spill_slope(HeadFit& fit, const HydroPlant& plant) {
  double products = 0;
  double squares = 0;
  for (const auto& point : spilling_grid(plant)) {
    products += point.spill * (point.mw - true_output(plant, point.volume, point.flow, 0));
    squares += point.spill * point.spill;
  }
  if (products >= 0) {
    return;
  }
  if (fit.planes.empty()) {
    fit.planes = {segment_planes(fit.turbine).back()};
  }
  const double least_mw = lowest_plane(fit.planes, {plant.minimum_volume, fit.turbine.back().flow});
  for (HeadPlane& plane : fit.planes) {
    plane.per_spill = std::min(0.0, std::max(products / squares, -least_mw / plant.maximum_spill));
  }
}

void measure_errors(HeadFit& fit, const HydroPlant& plant) {
  const auto segments = segment_planes(fit.turbine);
  auto points = operating_grid(plant, test_volumes, test_flows);
  std::ranges::copy(spilling_grid(plant), std::back_inserter(points));
  for (OperatingPoint point : points) {
    const double truth = true_output(plant, point.volume, point.flow, point.spill);
    const double beyond = std::max(0.0, point.flow - fit.turbine.back().flow);
    point.flow -= beyond;
    point.spill += beyond;
    const double error = modelled_output(fit, segments, point) - truth;
    fit.most_over_mw = std::max(fit.most_over_mw, error);
    fit.most_under_mw = std::max(fit.most_under_mw, -error);
    fit.mean_error_mw += std::abs(error) / static_cast<double>(points.size());
    fit.top_mw = std::max(fit.top_mw, truth);
  }
}

}  // namespace

double PlantCurve::operator()(double x) const {
  const auto after = std::ranges::upper_bound(points, x, {}, &Point::x);
  if (after == points.begin() || after == points.end()) {
    return after == points.end() ? points.back().y : after->y;
  }
  const Point before = after[-1];
  return std::lerp(before.y, after->y, (x - before.x) / (after->x - before.x));
}

double net_head(const HydroPlant& plant, double volume, double turbined, double spilled) {
  const double gross = plant.level(volume) - plant.tailwater(turbined + spilled);
  const double opening = turbined / plant.maximum_flow;
  return gross * (1 - plant.loss_share) - plant.loss_at_maximum_flow * opening * opening;
}

double true_output(const HydroPlant& plant, double volume, double turbined, double spilled) {
  return mw_per_flow_and_metre * plant.efficiency(turbined) * turbined *
         std::max(0.0, net_head(plant, volume, turbined, spilled));
}

HeadFit fit_head(const HydroPlant& plant) {
  if (const double head = net_head(plant, plant.maximum_volume, plant.maximum_flow, 0);
      !(head > 0)) {
    throw InputError(fmt::format(
        "the net head at the highest volume and full flow is {:.4g} m, but must be above 0", head));
  }
  const auto grid = operating_grid(plant, fit_volumes, fit_flows);
  HeadFit fit;
  fit.turbine = turbine_envelope(grid);
  if (fit.turbine.size() < 2) {
    throw InputError("the efficiency is 0 at every flow");
  }
  if (plant.minimum_volume < plant.maximum_volume) {
    fit.planes = useful_planes(supporting_planes(grid, fit.turbine.back().mw), grid, fit.turbine);
  }
  scale_to_least_squares(fit, operating_grid(plant, test_volumes, test_flows));
  add_spill_slope(fit, plant);
  measure_errors(fit, plant);
  return fit;
}

}  // namespace penstock::model
