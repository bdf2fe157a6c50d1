#pragma once

#include "study/plan/plan.hpp"
#include "study/plan/plan_section.hpp"

namespace penstock::study {

/// Reads `combine`, `[[scenario]]`, `[[vary]]` and `[samples]`.
void read_plan_changes(const PlanSection& top, Plan& plan);

}  // namespace penstock::study
