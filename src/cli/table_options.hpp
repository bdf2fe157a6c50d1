#pragma once

// The options with which CSV tables complete a case.

#include <string>
#include <vector>

#include "cli/command.hpp"

namespace penstock::cli {

std::vector<Option> table_options();

/// What those options give, as `io::ReadOptions::tables` takes it.
std::vector<std::pair<std::string, std::string>> table_settings(const Arguments& arguments);

}  // namespace penstock::cli
