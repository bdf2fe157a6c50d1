#pragma once

// The schedule within a result: a group for each kind of unit, with what follows from it.

#include "io/hdf5/group.hpp"
#include "penstock/case.hpp"
#include "penstock/result.hpp"

namespace penstock::io::hdf5 {

/// `result` must have a schedule, and `group` the axis `hour`.
void write_schedule_groups(const Group& group, const Case& problem, const Result& result);

/// Fills in the schedule and the water values.
void read_schedule_groups(const Group& group, const Case& problem, Result& result);

/// An hourly array that a result need not have; empty stands for absent.
void write_if_any(const Group& group, const std::string& name, const std::vector<double>& values,
                  const std::string& units);
std::vector<double> read_if_any(const Group& group, const std::string& name);

}  // namespace penstock::io::hdf5
