#pragma once

// A subcommand is declared once, as data. Parsing, --help, the man page and shell completion all
// follow from that declaration.

#include <cstdint>
#include <functional>
#include <limits>
#include <map>
#include <string>
#include <utility>
#include <vector>

#include "parallel/communicator.hpp"

namespace penstock::cli {

enum class Exit { success = 0, system_failure = 1, bad_input = 2, no_schedule = 3 };

enum class Takes { nothing, text, path, number, integer };

struct Option {
  std::string name{};  ///< without the dashes
  char letter = 0;     ///< the short form, if any
  Takes takes = Takes::nothing;
  std::string placeholder{};  ///< the value's name in help, such as "SECONDS"
  std::string help{};
  std::string fallback{};  ///< the default, as a user would type it
  std::vector<std::string> choices{};
  double minimum = 0;  ///< of a number or integer
  double maximum = std::numeric_limits<double>::infinity();
  bool required = false;
  bool repeatable = false;
};

enum class Count { one, optional, any, at_least_one };

struct Operand {
  std::string name{};  ///< in capitals, such as "CASE"
  std::string help{};
  Count count = Count::one;  ///< only the last operand may have another count than one
};

/// A command line that has passed the checks declared for it, with defaults filled in.
/// Options and operands are both found by name.
class Arguments {
 public:
  using Values = std::map<std::string, std::vector<std::string>>;
  Arguments(Values given, Values defaults)
      : given_(std::move(given)), defaults_(std::move(defaults)) {}

  /// True if the user gave it; a default does not count.
  bool has(const std::string& name) const { return given_.contains(name); }
  /// Each of these three needs a given value or a default.
  const std::string& text(const std::string& name) const;
  double number(const std::string& name) const;
  std::int64_t integer(const std::string& name) const;
  /// All values of a repeatable option or operand; there may be none.
  std::vector<std::string> texts(const std::string& name) const;

 private:
  Values given_;
  Values defaults_;
};

struct Command {
  std::string name{};
  std::string summary{};      ///< one line, for the list of commands
  std::string description{};  ///< a paragraph, for its own help
  std::vector<Operand> operands{};
  std::vector<Option> options{};
  std::vector<std::string> examples{};  ///< whole command lines
  /// If true, every rank runs it, and root's exit code counts. If false, root runs it alone.
  bool collective = false;
  /// What it throws is printed once and sets the exit code. If some ranks throw and the others
  /// do not end within a few seconds, the job is aborted.
  std::function<Exit(const Arguments&, const parallel::Communicator&)> run{};
};

/// Every subcommand, in the order of --help.
std::vector<Command> all_commands();

}  // namespace penstock::cli
