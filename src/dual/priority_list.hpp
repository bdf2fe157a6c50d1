#pragma once

#include "penstock/result.hpp"
#include "resources/system.hpp"

namespace penstock::dual {

/// Starting prices for the default method: each hour's energy price is the full-load average cost
/// of the last unit needed, once water has shaved the peaks. Unlike the marginal cost that the
/// paper starts from, that pays for the unit's being on.
Prices priority_list_prices(const resources::System& system);

}  // namespace penstock::dual
