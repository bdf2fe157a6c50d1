#pragma once

#include "methods/monitor.hpp"

namespace penstock::methods {

/// If the monitor holds a proof that there is no schedule, finds which rules must give way and by
/// how much, and makes that its message. It leaves the message alone if a counted amount of work
/// does not find them. `problem` is the user's case.
void explain_infeasibility(const Case& problem, Monitor& monitor);

}  // namespace penstock::methods
