#pragma once

// The pieces of a synthetic case. Each `add_` also gives its units their rows of the witness.

#include <vector>

#include "generator/generate.hpp"
#include "generator/random.hpp"

namespace penstock::generator {

/// Demand by hour as a share of the year's peak, from a Monday in January.
std::vector<double> load_shape(int hours, Random random);

/// Units that are all off in hour 0.
std::vector<ThermalUnit> thermal_fleet(const Recipe& recipe, Random random);

void add_hydro(const Recipe& recipe, Random random, Generated& made);
void add_wind(const Recipe& recipe, Random random, Generated& made);
void add_rivers(const Recipe& recipe, Random random, Generated& made);
void add_storage(const Recipe& recipe, Random random, Generated& made);
void add_ties(const Recipe& recipe, const std::vector<double>& load, Random random,
              Generated& made);

}  // namespace penstock::generator
