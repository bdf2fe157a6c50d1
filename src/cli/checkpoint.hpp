#pragma once

// --checkpoint and --warm-start of `solve`.

#include <vector>

#include "cli/command.hpp"
#include "penstock/options.hpp"

namespace penstock::cli {

std::vector<Option> checkpoint_options();

/// On root: gives the options their warm start, and has them write checkpoints. True if the warm
/// start is a checkpoint of this very case. `problem` must outlive the options.
bool prepare_checkpoints(const Arguments& arguments, const Case& problem, Options& options);

}  // namespace penstock::cli
