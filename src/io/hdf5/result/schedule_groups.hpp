#pragma once

// The schedule and the prices within a result: a group for each kind of part.

#include "io/hdf5/group.hpp"
#include "penstock/case.hpp"
#include "penstock/result.hpp"

namespace penstock::io::hdf5 {

/// With all that follows from the schedule, if there is one. `group` must have the axis `hour`.
void write_schedule_groups(const Group& group, const Case& problem, const Result& result);

/// Fills in prices, multipliers and water values, and the schedule if `result` has an empty one.
void read_schedule_groups(const Group& group, const Case& problem, Result& result);

}  // namespace penstock::io::hdf5
