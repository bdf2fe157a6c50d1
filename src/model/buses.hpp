#pragma once

#include <vector>

#include "penstock/case.hpp"

namespace penstock::model {

/// The sum of the buses' demand in each step. A series of the wrong length adds nothing.
std::vector<double> total_demand(const Case& problem);

/// The case with all its buses joined into one: no lines, links or outages are left, and each
/// scenario keeps its total demand. `problem` must be valid.
Case on_one_bus(Case problem);

}  // namespace penstock::model
