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
  int step_minutes = 60;  ///< must divide an hour; `hours` stays the length of the horizon
  int buses = 0;
  int products = 0;
  int constraints = 0;
  int scenarios = 0;
  bool heads = false;  ///< head planes, and some ramps on release and limits that change
  int pumps = 0;
  int cuts = 0;  ///< of future cost, which then takes the place of the final volumes
};

struct Generated {
  Case problem;
  Schedule witness;  ///< costly, but within every rule: the proof that the case is feasible
};

/// Throws InputError if the recipe is beyond the limits of a case.
Generated generate(const Recipe& recipe);

/// `Generated::witness` knows nothing of scenarios. This is it in each, if the case has any.
Schedule whole_witness(const Generated& made);

}  // namespace penstock::generator
