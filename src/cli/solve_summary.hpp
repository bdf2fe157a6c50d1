#pragma once

#include <string>

#include "penstock/case.hpp"
#include "penstock/result.hpp"

namespace penstock::cli {

/// The closing lines of a solve: status, costs, bound, gap, shortfalls with their hours, and time.
std::string solve_summary(const Case& problem, const Result& result);

}  // namespace penstock::cli
