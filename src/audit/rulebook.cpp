#include "audit/rulebook.hpp"

#include <algorithm>
#include <cmath>

namespace penstock::model::rulebook {
namespace {

/// A duration this near to a whole number of steps is that number: 0.1 h has no exact double.
constexpr double step_rounding = 1e-6;

/// The end segments extend outwards.
template <typename Point>
double along(const std::vector<Point>& curve, double Point::*x, double Point::*y, double at) {
  if (curve.size() == 1) {
    return curve.front().*y;
  }
  std::size_t right = 1;
  while (right + 1 < curve.size() && curve[right].*x < at) {
    ++right;
  }
  const Point& a = curve[right - 1];
  const Point& b = curve[right];
  return b.*x == a.*x ? a.*y : a.*y + (b.*y - a.*y) * (at - a.*x) / (b.*x - a.*x);
}

std::vector<Block> divide(int steps, double first_length, double length) {
  std::vector<Block> parts;
  for (int begin = 0; begin < steps; begin = parts.back().end) {
    const double end = begin + std::max(1.0, begin == 0 ? first_length : length);
    parts.push_back({begin, static_cast<int>(std::min<double>(steps, end))});
  }
  return parts;
}

double in_step(const std::vector<double>& by_step, double otherwise, int step) {
  return by_step.empty() ? otherwise : by_step[step];
}

}  // namespace

double Clock::steps_up(double hours) const {
  return step_hours_ == 1 ? std::ceil(hours)
                          : std::floor(hours / step_hours_ + (1 - step_rounding));
}

double Clock::steps_down(double hours) const {
  return std::floor(hours / step_hours_ + step_rounding);
}

double Clock::nearest_steps(double hours) const { return std::floor(hours / step_hours_ + 0.5); }

std::vector<Block> blocks(const Case& problem, const HydroUnit& unit) {
  const Clock clock(problem);
  const double period = unit.period_hours + unit.period_fraction;
  const double first = unit.first_period_hours + unit.first_period_fraction;
  if (period == 0 || unit.energy_mwh.size() == 1) {
    return {{0, problem.hours}};
  }
  return divide(problem.hours, clock.nearest_steps(first > 0 ? first : period),
                clock.nearest_steps(period));
}

std::vector<Block> blocks(const Case& problem, const Constraint& constraint) {
  const double length = Clock(problem).nearest_steps(constraint.period_hours);
  return divide(problem.hours, length, length);
}

std::vector<std::uint8_t> covered_steps(const std::vector<Period>& periods, int steps) {
  std::vector<int> covered_until(steps, 0);  // by the periods that begin in a step
  for (const auto [first, last] : periods) {
    if (first <= steps) {
      int& end = covered_until[std::max(first, 1) - 1];
      end = std::max(end, last);
    }
  }
  std::vector<std::uint8_t> covered(steps);
  for (int t = 0, end = 0; t < steps; ++t) {
    end = std::max(end, covered_until[t]);
    covered[t] = t < end ? 1 : 0;
  }
  return covered;
}

ThermalRules::ThermalRules(const Case& problem, const ThermalUnit& unit)
    : unit_(unit),
      clock_(problem),
      ramps_limit_ends_(problem.rules == Rules::pglib && unit.ramps_limit_first_last_hour),
      must_not_run_(covered_steps(unit.must_not_run_periods, problem.hours)) {}

double ThermalRules::least_steps(bool on) const {
  return std::max(1.0, clock_.steps_up(on ? unit_.minimum_up_hours : unit_.minimum_down_hours));
}

double ThermalRules::initial_steps() const {
  return clock_.steps_down(unit_.initially_on
                               ? unit_.initial_hours_on + unit_.initial_hours_on_fraction
                               : unit_.initial_hours_off + unit_.initial_hours_off_fraction);
}

double ThermalRules::cap_at_start(int step) const {
  const double low = unit_.minimum_mw[step];
  const bool ramps = ramps_limit_ends_ && (step > 0 || unit_.ramp_limits_start_in_first_step);
  return std::min({unit_.maximum_mw[step], unit_.startup_limit_mw,
                   ramps ? low + ramp_up_mw() : unlimited,
                   unit_.minimum_first_last_hour ? low : unlimited});
}

double ThermalRules::cap_before_stop(int step) const {
  if (trips_at(step)) {
    return unlimited;
  }
  const int last = std::max(step - 1, 0);
  const double low = unit_.minimum_mw[last];
  return std::min({unit_.maximum_mw[last], unit_.shutdown_limit_mw,
                   ramps_limit_ends_ ? low + ramp_down_mw() : unlimited,
                   unit_.minimum_first_last_hour ? low : unlimited});
}

double ThermalRules::reach_before_stop(int step) const {
  return unit_.shutdown_limit_caps_reserve && !trips_at(step) ? unit_.shutdown_limit_mw : unlimited;
}

double ThermalRules::fuel_cost(int step, double mw) const {
  return along(unit_.production, &CostPoint::mw, &CostPoint::cost, mw) * unit_.cost_factor[step] *
         clock_.step_hours();
}

double ThermalRules::startup_cost(double steps_off) const {
  double cost = unit_.startup.empty() ? 0 : unit_.startup.front().cost;
  for (const auto& start : unit_.startup) {
    if (clock_.steps_up(start.lag + start.lag_fraction) <= steps_off) {
      cost = start.cost;
    }
  }
  return cost;
}

Limits volume_limits(const Reservoir& lake, int step) {
  return {in_step(lake.minimum_volume_by_step, lake.minimum_volume, step),
          in_step(lake.maximum_volume_by_step, lake.maximum_volume, step)};
}

Limits release_limits(const Reservoir& lake, int step) {
  return {in_step(lake.minimum_release_by_step, lake.minimum_release, step),
          in_step(lake.maximum_release_by_step, lake.maximum_release, step)};
}

double top_mw(const Reservoir& lake, int step) {
  return std::min(lake.maximum_mw[step], lake.turbine.back().mw);
}

double most_output(const Reservoir& lake, int step, double release, double volume) {
  const double turbined = std::min(release, lake.turbine.back().flow);
  double most = std::min(top_mw(lake, step),
                         along(lake.turbine, &TurbinePoint::flow, &TurbinePoint::mw, turbined));
  for (const auto& plane : lake.head_planes) {
    most = std::min(most, plane.mw + plane.per_flow * turbined + plane.per_volume * volume +
                              plane.per_spill * (release - turbined));
  }
  return most;
}

double least_turbined(const Reservoir& lake, double release, double volume, double mw) {
  double least = along(lake.turbine, &TurbinePoint::mw, &TurbinePoint::flow,
                       std::min(mw, lake.turbine.back().mw));
  for (const auto& plane : lake.head_planes) {
    const double all_spilled = plane.mw + plane.per_volume * volume + plane.per_spill * release;
    if (const double gain = plane.per_flow - plane.per_spill; gain > 0) {
      least = std::max(least, (mw - all_spilled) / gain);
    }
  }
  return std::min({least, release, lake.turbine.back().flow});
}

}  // namespace penstock::model::rulebook
