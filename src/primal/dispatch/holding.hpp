#pragma once

#include <vector>

#include "resources/system.hpp"

namespace penstock::primal {

/// By resource: the plan that a dispatch takes as given, or an empty one if it is free to move.
/// Every pivot reaches all that is free, so the work would grow with the square of it. Past a few
/// units' worth, the rest keeps to its mean answer to the latest prices, which is feasible and
/// very nearly optimal.
using Held = std::vector<resources::Plan>;

/// The burden of the resources that are left free.
inline constexpr int free_burden = 24;

/// Chooses what to hold, given a plan for every resource.
Held hold(const resources::System& system, const Prices& prices, std::vector<resources::Plan> means,
          int room = free_burden);

/// The capacity of what `hold` would hold.
double held_mw(const resources::System& system);

}  // namespace penstock::primal
