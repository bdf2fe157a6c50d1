#pragma once

// What sweep and merge have in common.

#include <string>

#include "cli/command.hpp"
#include "study/store/summary.hpp"

namespace penstock::cli {

/// --output and --summary.
std::vector<Option> study_output_options();

/// Status, then cost, gap and time, or else the reason.
std::string describe_member(const study::MemberRow& row);

/// Writes the CSV summary if asked, and prints sensitivities, chains, failures and totals.
Exit conclude_study(const Arguments& arguments, const study::Summary& summary);

}  // namespace penstock::cli
