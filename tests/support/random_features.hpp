#pragma once

// Draws the features beyond one bus, one reserve and hourly steps into a random case.

#include "support/random_cases.hpp"

namespace penstock::test {

/// Costs and rules of units, steps and the limits of reservoirs: what ties no resources together.
void draw_unit_features(Dice& dice, Case& problem);
void draw_products(Dice& dice, Case& problem);
void draw_constraints(Dice& dice, Case& problem);
/// Head planes, pumps and future costs, for a case that has reservoirs.
void draw_water_system(Dice& dice, Case& problem);
/// These two come last, and in this order.
void draw_grid(Dice& dice, Case& problem);
void draw_scenarios(Dice& dice, Case& problem);

/// A valid `random_case` with some of each of the above.
Case random_extended_case(Dice& dice, int steps);

/// Floors at starts and stops, and the losses and prices of storage and links, for a whole case.
void draw_floors_and_losses(Dice& dice, Case& problem);

}  // namespace penstock::test
