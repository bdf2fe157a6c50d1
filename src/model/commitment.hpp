#pragma once

#include <cstdint>
#include <vector>

#include "penstock/case.hpp"
#include "penstock/schedule.hpp"

namespace penstock::model {

/// On or off, indexed [unit][step].
using OnTable = std::vector<std::vector<std::uint8_t>>;

/// What a schedule decides before any scenario is known. The rows of fast-start units are empty.
/// The schedule may have scenarios or not, whatever the case has.
OnTable common_commitment(const Case& problem, const Schedule& schedule);

/// The case whose schedules are those of `problem` that keep the commitment, at the same costs. An
/// empty row leaves its unit free. Constraints may be added after the case's own. Throws InputError
/// if the table has the wrong shape, or goes against a unit's must-run or must-not-run periods.
Case with_commitment(Case problem, const OnTable& commitment);

}  // namespace penstock::model
