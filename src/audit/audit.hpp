#pragma once

// The check that every schedule passes before it is kept. It shares no logic with the solver.

#include <string>
#include <vector>

#include "penstock/case.hpp"
#include "penstock/schedule.hpp"

namespace penstock::model {

struct Audit {
  std::vector<std::string> faults;  ///< empty if the schedule keeps every rule
  double cost = 0;
};

/// `problem` must be valid; `schedule` may be anything.
Audit audit(const Case& problem, const Schedule& schedule);

}  // namespace penstock::model
