#pragma once

// Each is defined in <name>_command.cpp, and listed in commands.cpp.

#include "cli/command.hpp"

namespace penstock::cli {

Command solve_command();
Command check_command();
Command convert_command();
Command generate_command();
Command sweep_command();
Command merge_command();
Command extract_command();
Command evaluate_command();
Command scale_command();
Command report_command();
Command export_command();

}  // namespace penstock::cli
