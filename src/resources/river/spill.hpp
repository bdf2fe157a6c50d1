#pragma once

#include "penstock/schedule.hpp"
#include "resources/system.hpp"

namespace penstock::resources {

/// Water that is worth nothing may as well be spilled, so an optimum can spill it from a lake with
/// room. In each river that does, this keeps as much water as long and as high as the rules allow.
/// Output, pumping and cost stay as they are. `water_values` is by reservoir and step.
void keep_unneeded_spill(const System& system, const HourlyTable& water_values, Schedule& schedule);

}  // namespace penstock::resources
