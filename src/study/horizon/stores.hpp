#pragma once

#include "penstock/case.hpp"

namespace penstock::study {

/// Lowers each final level and volume to the most that pumping and inflow could give, in the case
/// and in each of its scenarios. True if it lowered any.
bool lower_unreachable_targets(Case& window);

}  // namespace penstock::study
