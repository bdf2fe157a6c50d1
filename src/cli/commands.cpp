#include "cli/commands.hpp"

namespace penstock::cli {

std::vector<Command> all_commands() {
  std::vector<Command> commands;
  commands.push_back(solve_command());
  commands.push_back(check_command());
  commands.push_back(convert_command());
  commands.push_back(generate_command());
  commands.push_back(sweep_command());
  commands.push_back(merge_command());
  commands.push_back(extract_command());
  commands.push_back(evaluate_command());
  commands.push_back(scale_command());
  commands.push_back(report_command());
  commands.push_back(export_command());
  return commands;
}

}  // namespace penstock::cli
