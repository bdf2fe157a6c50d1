#include "cli/commands.hpp"

namespace penstock::cli {

std::vector<Command> all_commands() {
  std::vector<Command> commands;
  commands.push_back(solve_command());
  commands.push_back(check_command());
  commands.push_back(convert_command());
  commands.push_back(generate_command());
  return commands;
}

}  // namespace penstock::cli
