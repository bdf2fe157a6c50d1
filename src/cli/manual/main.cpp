// Run by the build, to write the man page and the shell completion from the table of commands.

#include <fmt/format.h>
#include <fmt/ranges.h>

#include "cli/help.hpp"
#include "io/text/atomic_file.hpp"
#include "penstock/version.hpp"

namespace penstock::cli {
namespace {

/// A line of plain text for roff.
std::string roff(std::string_view text) {
  std::string line = "\\&";
  for (const char letter : text) {
    line += letter == '-' ? "\\-" : letter == '\\' ? "\\e" : std::string(1, letter);
  }
  return line + "\n";
}

std::string man_entry(std::string_view heading, std::string_view text) {
  return fmt::format(".TP\n.B\n{}{}", roff(heading), roff(text));
}

std::string man_section(const Command& command) {
  std::string text =
      fmt::format(".SS\n{}{}", roff("penstock " + command.name + " " + usage_of(command)),
                  roff(command.description));
  for (const Operand& operand : command.operands) {
    text += man_entry(operand.name, operand.help);
  }
  for (const Option& option : command.options) {
    text += man_entry(heading_of(option), explanation_of(option));
  }
  text += ".PP\nExamples:\n.RS\n";
  for (const std::string& example : command.examples) {
    text += roff(example) + ".br\n";
  }
  return text + ".RE\n";
}

std::string man_page(const std::vector<Command>& commands) {
  std::string page = fmt::format(R"(.TH PENSTOCK 1 "" "Penstock {}" "User Commands"
.ad l
.nh
.SH NAME
penstock \- hydrothermal unit commitment
.SH SYNOPSIS
[mpirun \-n \fIRANKS\fR] \fBpenstock\fR \fICOMMAND\fR ...
.br
\fBpenstock\fR [\fICOMMAND\fR] \fB\-\-help\fR
.br
\fBpenstock \-\-version\fR
.SH DESCRIPTION
{}.SH COMMANDS
)",
                                 version(), roff(program_summary));
  for (const Command& command : commands) {
    page += man_section(command);
  }
  page += ".SH EXIT STATUS\n";
  for (std::size_t code = 0; code < exit_meanings.size(); ++code) {
    page += man_entry(std::to_string(code), exit_meanings[code]);
  }
  page += ".SH ENVIRONMENT\n";
  page += man_entry("OMP_NUM_THREADS, SLURM_CPUS_PER_TASK",
                    "each limits the threads that a rank runs unless --threads is given");
  return page + ".SH SEE ALSO\n.BR mpirun (1),\nand the manual in share/doc/penstock.\n";
}

/// Sets `options`, and `values` if the previous word is an option with choices.
std::string completion_branch(const Command& command) {
  std::string options = "--help";
  std::string values;
  for (const Option& option : command.options) {
    options += " --" + option.name;
    if (!option.choices.empty()) {
      values += fmt::format("        --{}) values='{}' ;;\n", option.name,
                            fmt::join(option.choices, " "));
    }
  }
  return fmt::format("    {})\n      options='{}'\n      case $3 in\n{}      esac\n      ;;\n",
                     command.name, options, values);
}

std::string bash_completion(const std::vector<Command>& commands) {
  std::string names;
  std::string branches;
  for (const Command& command : commands) {
    names += " " + command.name;
    branches += completion_branch(command);
  }
  return fmt::format(R"sh(# Completion of penstock for bash.
_penstock() {{
  local options='' values=''
  case ${{COMP_WORDS[1]}} in
{}  esac
  if ((COMP_CWORD == 1)); then
    values='--help --version{}'
  elif [[ $2 == -* ]]; then
    values=$options
  fi
  mapfile -t COMPREPLY < <(compgen -W "$values" -- "$2")
}}
complete -o default -F _penstock penstock
)sh",
                     branches, names);
}

}  // namespace
}  // namespace penstock::cli

int main(int count, char** words) {
  if (count != 3) {
    fmt::print(stderr, "usage: penstock_manual MAN_PAGE COMPLETION\n");
    return 2;
  }
  const auto commands = penstock::cli::all_commands();
  penstock::io::write_atomically(words[1], penstock::cli::man_page(commands));
  penstock::io::write_atomically(words[2], penstock::cli::bash_completion(commands));
}
