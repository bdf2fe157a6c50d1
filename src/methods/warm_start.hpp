#pragma once

// What a solve takes from `Options::warm_start`.

#include <vector>

#include "penstock/options.hpp"
#include "resources/system.hpp"

namespace penstock::methods {

/// Throws InputError unless the result's multipliers and commitments have the case's shape.
void check_warm_start(const Case& problem, const Result& warm);

/// The warm start's multipliers in the units of `model::in_steps(problem)`: for every scenario of
/// the case, for all alike, or none. `options.starting_multipliers` come first, and are taken to be
/// in those units already.
std::vector<Prices> starting_multipliers(const Case& problem, const Options& options);

/// One for each scenario of the schedule, or its only one.
std::vector<resources::Commitment> commitments_of(const Schedule& schedule);
/// Those of the warm start, if it has a schedule.
std::vector<resources::Commitment> starting_commitments(const Options& options);

}  // namespace penstock::methods
