#pragma once

#include <vector>

#include "cli/command.hpp"
#include "penstock/options.hpp"

namespace penstock::cli {

/// `own`, followed by --method, --gap, --time-limit, --effort, --threads and --partition.
std::vector<Option> with_solve_options(std::vector<Option> own);

/// The values of those options. No callback is set.
Options read_solve_options(const Arguments& arguments);

}  // namespace penstock::cli
