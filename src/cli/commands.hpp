#pragma once

// Each is defined in <name>_command.cpp, and listed in commands.cpp.

#include "cli/command.hpp"
#include "study/run/sweep.hpp"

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

/// What the arguments of `sweep` ask for, but for its output. They must outlive it.
study::Sweep read_sweep(const Arguments& arguments);

}  // namespace penstock::cli
