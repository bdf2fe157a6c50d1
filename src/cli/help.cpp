#include "cli/help.hpp"

#include <CbcConfig.h>
#include <ClpConfig.h>
#include <fmt/format.h>
#include <fmt/ranges.h>

#include <algorithm>

#include "io/hdf5/group.hpp"
#include "io/version.hpp"
#include "parallel/job.hpp"

namespace penstock::cli {
namespace {

/// Breaks `text` into lines of 80 columns, for a first line that starts at column `indent`.
std::string wrapped(std::string_view text, std::size_t indent) {
  constexpr std::size_t width = 80;
  std::string lines;
  while (indent + text.size() > width) {
    const std::size_t space =
        std::min(text.rfind(' ', width - indent), text.find(' ', width - indent));
    if (space == std::string_view::npos) {
      break;
    }
    lines += fmt::format("{}\n{:{}}", text.substr(0, space), "", indent);
    text.remove_prefix(space + 1);
  }
  return lines.append(text);
}

std::string help_row(std::string_view heading, std::string_view text, std::size_t indent) {
  return heading.size() + 4 > indent
             ? fmt::format("\n  {}\n{:{}}{}", heading, "", indent, wrapped(text, indent))
             : fmt::format("\n  {:{}}{}", heading, indent - 2, wrapped(text, indent));
}

}  // namespace

std::string usage_of(const Command& command) {
  std::string usage;
  for (const Operand& operand : command.operands) {
    const bool many = operand.count == Count::any || operand.count == Count::at_least_one;
    const bool optional = operand.count == Count::any || operand.count == Count::optional;
    const std::string word = operand.name + (many ? "..." : "");
    usage += optional ? "[" + word + "] " : word + " ";
  }
  for (const Option& option : command.options) {
    if (option.required) {
      usage += option.letter != 0 ? fmt::format("-{} {} ", option.letter, option.placeholder)
                                  : fmt::format("--{} {} ", option.name, option.placeholder);
    }
  }
  return usage + "[options]";
}

std::string heading_of(const Option& option) {
  return (option.letter != 0 ? fmt::format("-{}, --", option.letter) : "--") + option.name +
         (option.takes != Takes::nothing ? " " + option.placeholder : "");
}

std::string explanation_of(const Option& option) {
  std::string text = option.help;
  if (!option.choices.empty()) {
    text = fmt::format("{}: {}", fmt::join(option.choices, ", "), text);
  }
  return option.fallback.empty() ? text : fmt::format("{} [default: {}]", text, option.fallback);
}

std::string program_help(const std::vector<Command>& commands) {
  std::string text = fmt::format("Usage: [mpirun -n RANKS] penstock COMMAND ...\n\n{}\n\nCommands:",
                                 wrapped(program_summary, 0));
  for (const Command& command : commands) {
    text += help_row(command.name, command.summary, 14);
  }
  text += "\n\nOptions:";
  text += help_row("--help", "this text; after a command, its options, defaults and examples", 14);
  text += help_row("--version", "the version and how it was built", 14);
  text += "\n\nExamples:\n  penstock generate -o week.json";
  text += "\n  mpirun -n 2 penstock solve week.json -o week.h5\n\nExit codes:";
  for (std::size_t code = 0; code < exit_meanings.size(); ++code) {
    text += help_row(std::to_string(code), exit_meanings[code], 5);
  }
  return text;
}

std::string command_help(const Command& command) {
  constexpr std::size_t indent = 26;
  std::string text =
      fmt::format("Usage: {}penstock {} {}\n\n{}", command.collective ? "[mpirun -n RANKS] " : "",
                  command.name, usage_of(command), wrapped(command.description, 0));
  text += command.operands.empty() ? "" : "\n\nArguments:";
  for (const Operand& operand : command.operands) {
    text += help_row(operand.name, operand.help, indent);
  }
  text += "\n\nOptions:";
  for (const Option& option : command.options) {
    text += help_row(heading_of(option), explanation_of(option), indent);
  }
  text += help_row("-h, --help", "this text", indent);
  return text + fmt::format("\n\nExamples:\n  {}", fmt::join(command.examples, "\n  "));
}

std::string version_text() {
  return fmt::format("penstock {}\nbuild: {}\nlibraries: {}, OpenMP {}, HDF5 {}, Clp {}, Cbc {}",
                     version(), io::build_description(), parallel::mpi_library_version(), _OPENMP,
                     io::hdf5::library_version(), CLP_VERSION, CBC_VERSION);
}

}  // namespace penstock::cli
