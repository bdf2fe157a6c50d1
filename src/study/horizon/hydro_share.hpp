#pragma once

// A hydro unit is off or between its limits, so not every amount of energy can be used exactly.

#include "model/budgets.hpp"
#include "penstock/case.hpp"

namespace penstock::study {

/// The energy nearest to the budget's that the unit can produce in the budget's hours.
double nearest_usable_energy(const HydroUnit& unit, const model::Budget& budget);

/// The part of a budget that falls to its hours before `split`: in proportion to capacity, but
/// moved as far as it takes for both parts to be usable.
double energy_before(const HydroUnit& unit, const model::Budget& budget, int split);

}  // namespace penstock::study
