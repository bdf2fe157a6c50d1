#pragma once

// When a solve begins with LPs of all the water, with or without scenarios, and how exact they are.

#include "penstock/options.hpp"
#include "primal/interior/whole_water.hpp"

namespace penstock::methods {

/// Some basin is so large an LP that rounds of subproblems would take too long.
bool has_large_lp(const resources::System& system);

/// That, or the simplex method's dispatch would hold some reservoirs, and they are much of the
/// supply or are no plain networks.
bool is_led_by_water(const resources::System& system);

primal::WholeWater::Tolerance relaxed_tolerance(const Options& options);
/// What a dispatch may lose by settling with the water held.
primal::WholeWater::Tolerance settling_tolerance(const Options& options);

/// No schedule costs this much.
double above_any_cost(const resources::System& system);

}  // namespace penstock::methods
