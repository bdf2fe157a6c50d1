#include "cli/program.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cerrno>
#include <csignal>
#include <cstdio>
#include <system_error>

#include "cli/arguments.hpp"
#include "cli/help.hpp"
#include "cli/terminal.hpp"
#include "io/hdf5/group.hpp"
#include "io/text/words.hpp"
#include "parallel/job.hpp"
#include "penstock/error.hpp"

namespace penstock::cli {
namespace {

using Words = std::vector<std::string>;

const Command& find_command(const std::vector<Command>& commands, const std::string& name) {
  Words names = {"help", "--help", "--version"};
  for (const Command& command : commands) {
    if (command.name == name) {
      return command;
    }
    names.push_back(command.name);
  }
  throw InputError(fmt::format("there is no command \"{}\"{}\nsee penstock --help", name,
                               io::suggestion(name, names)));
}

bool is_help_flag(const std::string& word) { return word == "--help" || word == "-h"; }

/// The text that the command line asks for in place of any work, or nothing.
std::string requested_text(const std::vector<Command>& commands, const Words& words) {
  if (words[0] == "--version") {
    return version_text();
  }
  if (words[0] == "help" || is_help_flag(words[0])) {
    return words.size() > 1 && !is_help_flag(words[1])
               ? command_help(find_command(commands, words[1]))
               : program_help(commands);
  }
  const bool asked = std::any_of(words.begin(), std::ranges::find(words, "--"), is_help_flag);
  return asked ? command_help(find_command(commands, words[0])) : "";
}

Arguments parse_or_point_to_help(const Command& command, const Words& words) {
  try {
    return parse_arguments(command, {words.begin() + 1, words.end()});
  } catch (const InputError& error) {
    throw InputError(fmt::format("{}\nsee penstock {} --help", error.what(), command.name));
  }
}

Exit dispatch(const Words& words, const parallel::Communicator& ranks) {
  const std::vector<Command> commands = all_commands();
  if (words.empty()) {
    if (ranks.is_root()) {
      log_line(program_help(commands));
    }
    return Exit::bad_input;
  }
  if (const std::string text = requested_text(commands, words); !text.empty()) {
    if (ranks.is_root()) {
      print_line(text);
    }
    return Exit::success;
  }
  const Command& command = find_command(commands, words[0]);
  const Arguments arguments = parse_or_point_to_help(command, words);
  if (command.collective) {
    return command.run(arguments, ranks);
  }
  return ranks.is_root() ? command.run(arguments, parallel::Communicator()) : Exit::success;
}

/// A reader that has left, as `head` does, is no failure.
void flush_output() {
  if (std::fflush(stdout) != 0 && errno != EPIPE) {
    throw SystemError("cannot write standard output: " + std::generic_category().message(errno));
  }
}

}  // namespace

int run_program(const Words& words) {
  // A closed pipe or a limit on file size should fail a write, not kill the program.
  std::signal(SIGPIPE, SIG_IGN);
  std::signal(SIGXFSZ, SIG_IGN);
  io::hdf5::skip_cleanup_at_exit();
  const parallel::Job job;
  const auto fail = [&](Exit code, const char* message) {
    return job.fail(static_cast<int>(code), [&] { log_error(message); });
  };
  try {
    job.require_connected();
    const Exit code = dispatch(words, job.ranks());
    flush_output();
    return job.finish(static_cast<int>(code));
  } catch (const InputError& error) {
    return fail(Exit::bad_input, error.what());
  } catch (const std::bad_alloc&) {
    return fail(Exit::system_failure, "out of memory");
  } catch (const std::exception& error) {
    return fail(Exit::system_failure, error.what());
  } catch (...) {
    return fail(Exit::system_failure, "an unknown error");
  }
}

}  // namespace penstock::cli
