#pragma once

#include "penstock/case.hpp"
#include "penstock/options.hpp"
#include "penstock/result.hpp"

namespace penstock {

/// Solves in this process alone, without MPI. Throws InputError if the case or the options break
/// a rule. A case without a schedule is no error: the result's status and message tell of it.
Result solve(const Case& problem, const Options& options = {});

}  // namespace penstock
