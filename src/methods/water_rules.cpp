#include "methods/water_rules.hpp"

#include <algorithm>
#include <cmath>

namespace penstock::methods {
namespace {

/// Water rules if its turbines could meet this share of the peak demand.
constexpr double ruling_share = 0.5;
/// A warm simplex method keeps up with the rounds on a basin of up to so many reservoir-steps.
constexpr int largest_quick_basin = 1500;
constexpr double tolerance_in_gaps = 0.05;
constexpr double settling_loss_in_gaps = 0.2;
constexpr double finest_tolerance = 1e-7;
constexpr double coarsest_tolerance = 1e-3;

}  // namespace

bool has_large_lp(const resources::System& system) {
  return std::ranges::any_of(system.ways.basins, [&](const resources::Basin& basin) {
    return !basin.is_network && std::ssize(basin.reservoirs) * system.hours > largest_quick_basin;
  });
}

bool is_led_by_water(const resources::System& system) {
  double turbines_mw = 0;
  for (const Reservoir& lake : system.problem.reservoirs) {
    turbines_mw += lake.turbine.back().mw;
  }
  return has_large_lp(system) ||
         (primal::holds_reservoirs(system) &&
          (turbines_mw >= ruling_share * std::ranges::max(system.problem.demand_mw) ||
           !std::ranges::all_of(system.ways.basins, &resources::Basin::is_network)));
}

primal::WholeWater::Tolerance relaxed_tolerance(const Options& options) {
  return {std::clamp(tolerance_in_gaps * options.gap, finest_tolerance, coarsest_tolerance),
          tolerance_in_gaps * options.absolute_gap};
}

primal::WholeWater::Tolerance settling_tolerance(const Options& options) {
  return {std::max(settling_loss_in_gaps * options.gap, 10 * finest_tolerance),
          settling_loss_in_gaps * options.absolute_gap};
}

double above_any_cost(const resources::System& system) {
  return system.cost_ceiling + 1e-6 * std::abs(system.cost_ceiling) + 1;
}

}  // namespace penstock::methods
