#pragma once

// The scenarios of a case: only what differs, along the axis `scenario`.

#include "io/hdf5/group.hpp"
#include "penstock/case.hpp"

namespace penstock::io::hdf5 {

/// `group` must be empty, and the case have scenarios.
void write_scenarios(const Group& group, const Case& problem);

/// `problem` must have its steps.
void read_scenarios(const Group& group, Case& problem);

}  // namespace penstock::io::hdf5
