#pragma once

#include "parallel/communicator.hpp"
#include "penstock/solve.hpp"

namespace penstock {

/// Collective. Only root's case and options are read, but for `should_stop`, and only root's result
/// is filled in. If any rank fails, every rank throws the same error. With `resumes`, the options'
/// warm start is a result of this very case, whose schedule and bound still hold.
Result solve(const Case& problem, const Options& options, const parallel::Communicator& ranks,
             bool resumes = false);

}  // namespace penstock
