#include "model/shorthands.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>

#include "model/limits.hpp"
#include "penstock/error.hpp"

namespace penstock::model {

std::vector<StartupCost> linear_startup(double hot_cost, double hot_hours, double cold_cost,
                                        double cold_hours) {
  if (!(0 <= hot_cost && hot_cost <= cold_cost)) {
    throw InputError(
        fmt::format("hot_cost ({}) must be from 0 to cold_cost ({})", hot_cost, cold_cost));
  }
  if (!(0 <= hot_hours && hot_hours < cold_hours && cold_hours <= limits::curve_points)) {
    throw InputError(fmt::format("cold_hours ({}) must be above hot_hours ({}) and at most {}",
                                 cold_hours, hot_hours, limits::curve_points));
  }
  std::vector<StartupCost> steps;
  for (int lag = std::max(1, static_cast<int>(hot_hours)); lag < cold_hours; ++lag) {
    const double cooled = std::max(0.0, lag - hot_hours) / (cold_hours - hot_hours);
    steps.push_back({lag, std::min(cold_cost, hot_cost + cooled * (cold_cost - hot_cost))});
  }
  steps.push_back({static_cast<int>(std::ceil(cold_hours)), cold_cost});
  return steps;
}

std::vector<StartupCost> exponential_startup(double fixed_cost, double cooling_cost,
                                             double time_constant_hours) {
  constexpr double negligible_heat = 1e-3;
  constexpr double longest_time_constant = 144;  // keeps the table within its limit of points
  if (!(fixed_cost >= 0 && cooling_cost >= 0)) {
    throw InputError(fmt::format("fixed_cost ({}) and cooling_cost ({}) must not be negative",
                                 fixed_cost, cooling_cost));
  }
  if (!(time_constant_hours > 0 && time_constant_hours <= longest_time_constant)) {
    throw InputError(fmt::format("time_constant ({}) must be above 0 and at most {} hours",
                                 time_constant_hours, longest_time_constant));
  }
  std::vector<StartupCost> steps;
  for (int lag = 1;; ++lag) {
    const double heat_left = std::exp(-lag / time_constant_hours);
    if (heat_left <= negligible_heat) {
      steps.push_back({lag, fixed_cost + cooling_cost});
      return steps;
    }
    steps.push_back({lag, fixed_cost + cooling_cost * (1 - heat_left)});
  }
}

Chords chords_of(const Quadratic& curve, double low_mw, double high_mw,
                 std::optional<int> segments) {
  constexpr double relative_error = 1e-4;
  constexpr int most_by_default = 64;
  if (segments && (*segments < 1 || *segments >= static_cast<int>(limits::curve_points))) {
    throw InputError(
        fmt::format("segments ({}) must be from 1 to {}", *segments, limits::curve_points - 1));
  }
  const auto cost = [&](double mw) {
    return curve.constant + mw * (curve.linear + mw * curve.quadratic);
  };
  if (!(low_mw < high_mw)) {
    return {{{high_mw, cost(high_mw)}}, 0};
  }
  // A chord of width h is furthest from the parabola at its middle, by |quadratic| h^2 / 4.
  const auto error = [&](int count) {
    return std::abs(curve.quadratic) * std::pow((high_mw - low_mw) / count, 2) / 4;
  };
  int count = segments.value_or(1);
  while (!segments && count < most_by_default &&
         error(count) > relative_error * std::abs(cost(high_mw))) {
    ++count;
  }
  Chords chords{{}, error(count)};
  for (int k = 0; k <= count; ++k) {
    const double mw = std::lerp(low_mw, high_mw, static_cast<double>(k) / count);
    chords.points.push_back({mw, cost(mw)});
  }
  return chords;
}

}  // namespace penstock::model
