#pragma once

#include <string>

#include "audit/audit.hpp"
#include "penstock/case.hpp"
#include "penstock/result.hpp"

namespace penstock::cli {

/// The closing lines of a solve: status, costs, bound, gap, shortfalls with their steps, products,
/// constraints, congestion and time; and a warning if it stopped far from its bound.
std::string solve_summary(const Case& problem, const Result& result);

/// Those of the lines that need no prices, for a schedule that has passed its audit.
std::string schedule_summary(const Case& problem, Schedule schedule, const model::Audit& audit);

/// A table of what each worker of the solve did.
std::string workers_summary(const Result& result);

}  // namespace penstock::cli
