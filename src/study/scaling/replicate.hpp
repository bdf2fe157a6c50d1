#pragma once

#include "penstock/case.hpp"

namespace penstock::study {

/// A case that is `copies` times as much work. One with scenarios gets that many copies of each.
/// Any other gets copies of all its parts, serving as many times the demand and reserve; those of a
/// grid are islands. Each copy's fuel costs a little more than the last one's, so that none can
/// share another's subproblem.
Case replicate(const Case& problem, int copies);

}  // namespace penstock::study
