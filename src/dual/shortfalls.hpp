#pragma once

// What may go unmet at a price: demand, reserve, a line's limit. A cut holds only with that added
// to its left-hand side, so a shortfall is also paid the cut's multiplier.

#include "dual/cuts.hpp"

namespace penstock::dual {

/// What that pay takes from the dual value: zero while it makes no shortfall worth its price. Where
/// it does, the shortfall is added to what the cut is `given`. The cuts' rows begin at `first_row`.
double shortfall_rebate(const couplings::Pool& pool, const Cuts& cuts, int first_row,
                        std::span<const double> multipliers, const resources::SiteTable& prices,
                        resources::SiteTable& given);

}  // namespace penstock::dual
