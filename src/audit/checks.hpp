#pragma once

// The parts that hold one scenario's schedule against the rules, in the order in which they run.

#include "audit/bookkeeping.hpp"
#include "audit/findings.hpp"

namespace penstock::model {

/// Takes any schedule. The others need one in which this finds nothing.
void check_shape(const Case& problem, const Schedule& schedule, Findings& found);
void check_resources(const Evidence& given, const Accounts& books, Findings& found);
void check_system(const Evidence& given, const Accounts& books, Findings& found);

}  // namespace penstock::model
