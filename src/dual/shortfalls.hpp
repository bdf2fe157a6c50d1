#pragma once

// Demand and reserve that may go unmet at a price. A cut holds only with what is unmet added to its
// left-hand side, so each MW of that is also paid the cut's multiplier.

#include "resources/system.hpp"

namespace penstock::dual {

/// True if the prices come near to making some shortfall worth its price. A cut is then no use.
bool nears_shortfall(const resources::System& system, const resources::SiteTable& prices, int hour);

/// What paying `cut_price` for each MW of shortfall takes from the dual value; nearly always zero.
double shortfall_rebate(const resources::System& system, const resources::SiteTable& prices,
                        int hour, double cut_price);

}  // namespace penstock::dual
