#include "cli/commands.hpp"

namespace penstock::cli {

std::vector<Command> all_commands() {
  std::vector<Command> commands;
  return commands;
}

}  // namespace penstock::cli
