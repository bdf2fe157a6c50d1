#pragma once

#include <string>
#include <vector>

#include "cli/command.hpp"

namespace penstock::cli {

/// `words` are those after the command's name. Throws InputError for any that break its rules.
Arguments parse_arguments(const Command& command, const std::vector<std::string>& words);

}  // namespace penstock::cli
