#pragma once

#include <array>
#include <string>
#include <string_view>
#include <vector>

#include "cli/command.hpp"

namespace penstock::cli {

inline constexpr std::string_view program_summary =
    "Penstock schedules thermal units, hydro, rivers, storage and trade hour by hour at least "
    "cost, and proves how far from the optimum its schedule can be.";

/// Indexed by exit code.
inline constexpr std::array<std::string_view, 4> exit_meanings = {
    "success; from solve, a checked schedule",
    "the system failed: a file cannot be written, or memory ran out", "bad input or usage",
    "no schedule: proven infeasible, or none found"};

/// "CASE [SCHEDULE] [options]"
std::string usage_of(const Command& command);
/// "-o, --output RESULT.h5"
std::string heading_of(const Option& option);
/// The option's help with its choices and default.
std::string explanation_of(const Option& option);

std::string program_help(const std::vector<Command>& commands);
std::string command_help(const Command& command);
std::string version_text();

}  // namespace penstock::cli
