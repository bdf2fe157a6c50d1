#include <algorithm>
#include <cmath>

#include "io/unit_commitment_jl/instance.hpp"
#include "model/limits.hpp"
#include "model/rules.hpp"

namespace penstock::io::unit_commitment_jl {
namespace {

constexpr std::string_view curve_mw_key = "Production cost curve (MW)";
constexpr std::string_view curve_cost_key = "Production cost curve ($)";

/// Each coordinate of each point may change from hour to hour.
struct HourlyCurve {
  std::vector<Series> mw;
  std::vector<Series> cost;
  Series factor = 1.0;  // that has been taken out of `cost`

  bool is_constant() const {
    return std::ranges::all_of(mw, &Series::is_constant) &&
           std::ranges::all_of(cost, &Series::is_constant);
  }

  int widest_hour(int hours) const {
    const auto width = [&](int t) { return std::pair(mw.back()[t] - mw.front()[t], mw.back()[t]); };
    int widest = 0;
    for (int t = 1; t < hours; ++t) {
      widest = width(t) > width(widest) ? t : widest;
    }
    return widest;
  }

  /// Without repeated points.
  ThermalUnit in_hour(int t) const {
    ThermalUnit unit;
    for (std::size_t k = 0; k < mw.size(); ++k) {
      if (k == 0 || mw[k][t] != mw[k - 1][t]) {
        unit.production.push_back({mw[k][t], cost[k][t] / factor[t]});
      }
    }
    return unit;
  }
};

std::vector<Series> read_coordinates(JsonObject& object, std::string_view key,
                                     const Instance& instance) {
  std::vector<Series> points;
  const auto* list = object.require(key);
  if (list != nullptr && list->is_list() && list->size() > 0 &&
      list->size() <= model::limits::curve_points) {
    for (const auto& point : *list) {
      points.push_back(instance.series(object, key, point));
    }
  } else if (list != nullptr) {
    object.expected(key, *list,
                    fmt::format("a list of 1 to {} points", model::limits::curve_points));
  }
  return points;
}

/// True if the points of `other` that lie within [low, high] are on the curve of `unit`.
bool passes_through(const ThermalUnit& unit, const ThermalUnit& other, double low, double high) {
  return std::ranges::all_of(other.production, [&](const CostPoint& point) {
    return point.mw < low || point.mw > high ||
           std::abs(model::fuel_cost(unit, point.mw) - point.cost) <=
               1e-9 * (1 + std::abs(point.cost));
  });
}

/// The curve of the widest hour, stretched over all; false if some hour's curve is not part of it.
bool set_production(const HourlyCurve& curve, int hours, ThermalUnit& unit) {
  const Series& low = unit.minimum_mw = curve.mw.front();
  const Series& high = unit.maximum_mw = curve.mw.back();
  auto& points = unit.production = curve.in_hour(curve.widest_hour(hours)).production;
  for (int t = 0; t < hours && !curve.is_constant(); ++t) {
    const auto hour = curve.in_hour(t);
    if (low[t] < points.front().mw && high[t] > 0) {
      points.insert(points.begin(), hour.production.front());
    }
    if (high[t] > points.back().mw) {
      points.push_back(hour.production.back());
    }
    if (points.size() > model::limits::curve_points) {
      break;  // which validation reports
    }
  }
  for (int t = 0; t < hours && !curve.is_constant(); ++t) {
    const auto hour = curve.in_hour(t);
    if (!passes_through(unit, hour, low[t], high[t]) ||
        !passes_through(hour, unit, low[t], high[t])) {
      return false;
    }
  }
  return true;
}

/// By hour, how much dearer the curve is than in its widest hour; 1 where that cannot be told.
Series fuel_price_factor(const HourlyCurve& curve, int hours) {
  const auto widest = curve.in_hour(curve.widest_hour(hours));
  std::vector<double> factors(hours);
  for (int t = 0; t < hours; ++t) {
    const double ratio = curve.cost.back()[t] / model::fuel_cost(widest, curve.mw.back()[t]);
    factors[t] = ratio > 0 && std::isfinite(ratio) ? ratio : 1;
  }
  return factors;
}

/// Makes no segment cheaper than the one before it. True if one was.
bool make_convex(std::vector<CostPoint>& points) {
  constexpr double allowance = 1e-5;  // UnitCommitment.jl's, in $/MW
  double least_slope = -unlimited;
  double added = 0;
  for (std::size_t k = 1; k < points.size() && points[k].mw > points[k - 1].mw; ++k) {
    const double width = points[k].mw - points[k - 1].mw;
    const double slope = (points[k].cost + added - points[k - 1].cost) / width;
    if (slope < least_slope - allowance) {
      added += (least_slope - slope) * width;
    } else {
      least_slope = slope;
    }
    points[k].cost += added;
  }
  return added > 0;
}

}  // namespace

void read_curve(JsonObject& object, Instance& instance, ThermalUnit& unit) {
  const int hours = instance.problem.hours;
  HourlyCurve curve{read_coordinates(object, curve_mw_key, instance),
                    read_coordinates(object, curve_cost_key, instance)};
  if (curve.mw.empty() || curve.cost.empty()) {
    return;
  }
  if (curve.mw.size() != curve.cost.size()) {
    object.reject(curve_cost_key, fmt::format("has {} points, but {} has {}", curve.cost.size(),
                                              curve_mw_key, curve.mw.size()));
    return;
  }
  if (!set_production(curve, hours, unit)) {
    curve.factor = fuel_price_factor(curve, hours);
    if (ThermalUnit scaled = unit; set_production(curve, hours, scaled)) {
      unit.production = std::move(scaled.production);
      unit.cost_factor = curve.factor;
    } else {
      instance.unmodelled.add("changes of a cost curve's shape from hour to hour",
                              object.subject());
    }
  }
  if (make_convex(unit.production)) {
    instance.repaired.add("a cost curve is raised until it is convex", object.subject());
  }
  for (auto& point : unit.production) {
    point.cost *= instance.steps_per_hour();
  }
}

}  // namespace penstock::io::unit_commitment_jl
