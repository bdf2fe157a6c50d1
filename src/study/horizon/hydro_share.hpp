#pragma once

// A hydro unit is off or between its limits, so not every amount of energy can be used exactly.

#include <vector>

#include "model/budgets.hpp"
#include "penstock/case.hpp"

namespace penstock::study {

/// The unit's budgets, in MWh over steps of the case.
std::vector<model::Budget> budgets_of(const HydroUnit& unit, const Case& problem);

/// The energy nearest to the budget's that the unit can produce in the budget's steps.
double nearest_usable_energy(const HydroUnit& unit, const model::Budget& budget, double step_hours);

/// The part of a budget that falls to its steps before `split`: in proportion to capacity, but
/// moved as far as it takes for both parts to be usable.
double energy_before(const HydroUnit& unit, const model::Budget& budget, int split,
                     double step_hours);

}  // namespace penstock::study
