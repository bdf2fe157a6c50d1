#pragma once

#include "penstock/result.hpp"
#include "study/store/summary.hpp"

namespace penstock::study {

/// Fills in the row's shortfalls and totals over the first `steps`. `result` must have a schedule.
void add_totals(MemberRow& row, const Case& problem, const Result& result, int steps);

}  // namespace penstock::study
