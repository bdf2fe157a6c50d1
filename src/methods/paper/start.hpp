#pragma once

// What the paper's methods settle by rule of thumb before the first iteration.

#include "penstock/result.hpp"
#include "resources/system.hpp"

namespace penstock::paper {

/// $/MWh at the unit's largest output; infinite if that is zero.
double full_load_rate(const resources::ThermalModel& unit);

/// Method 2's hydro output, [group][hour]: each unit in turn levels the peaks of the load
/// that renewables and the units before it have left.
HourlyTable shave_peaks(const resources::System& system);

/// The multipliers of the paper's 3.5: the marginal costs of a priority-list commitment and
/// dispatch. Hydro runs as in `held_hydro_mw` or, if that is empty, by merit order on those costs.
Prices initial_multipliers(const resources::System& system, const HourlyTable& held_hydro_mw);

}  // namespace penstock::paper
