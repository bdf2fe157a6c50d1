#pragma once

#include <functional>
#include <string>

#include "penstock/case.hpp"

namespace penstock::resources {

/// Which reservoirs lack water or have too much, when and by how much, whatever power is wanted: a
/// line for each, after a line break. Empty if the rivers can keep their own rules. `problem` is
/// the user's case. It solves an LP for each basin, so it serves where a MILP is too large.
std::string river_conflicts(const Case& problem, const std::function<bool()>& should_stop);

}  // namespace penstock::resources
