#pragma once

#include <string>
#include <vector>

namespace penstock::cli {

/// All that the program does for the words after its name. Returns its exit code.
int run_program(const std::vector<std::string>& words);

}  // namespace penstock::cli
