#pragma once

#include <functional>
#include <string>

#include "penstock/case.hpp"

namespace penstock::milp {

/// For a user's case that has no schedule: which rules must give way, and by how much. Empty if a
/// counted amount of work does not find them.
std::string cause_of_infeasibility(const Case& problem, const std::function<bool()>& should_stop);

}  // namespace penstock::milp
