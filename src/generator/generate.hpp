#pragma once

// Synthetic cases of any size, in the proportions of the system in Table 1 of Yan, Luh, Guan and
// Rogan (1992). Equal recipes give equal cases on every machine.

#include <cstdint>

#include "penstock/case.hpp"
#include "penstock/schedule.hpp"

namespace penstock::generator {

struct Recipe {
  int thermal_units = 70;
  int hydro_units = 7;
  int wind_farms = 0;
  int reservoirs = 0;
  int rivers = 0;  ///< among which the reservoirs are shared; 0: one for every eight
  int storage_units = 0;
  int ties = 0;
  int hours = 168;
  std::uint64_t seed = 1;
};

struct Generated {
  Case problem;
  Schedule witness;  ///< costly, but within every rule: the proof that the case is feasible
};

/// Throws InputError if the recipe is beyond the limits of a case.
Generated generate(const Recipe& recipe);

}  // namespace penstock::generator
