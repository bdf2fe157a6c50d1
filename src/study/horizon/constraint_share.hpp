#pragma once

// The user's constraints, seen over some of a case's steps.

#include <vector>

#include "penstock/schedule.hpp"
#include "study/horizon/window.hpp"

namespace penstock::study {

/// The steps of each block; none for a constraint that holds in each step by itself.
std::vector<Window> blocks_of(const Constraint& constraint, const Case& problem);

/// The constraint's sum over these steps, with output in MWh and being on in hours.
double use_of(const Constraint& constraint, const Case& problem, const Schedule& schedule,
              Window steps);

}  // namespace penstock::study
