#include "cli/arguments.hpp"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <algorithm>
#include <boost/program_options/options_description.hpp>
#include <boost/program_options/parsers.hpp>
#include <boost/program_options/value_semantic.hpp>
#include <cmath>
#include <stdexcept>

#include "io/text/words.hpp"
#include "penstock/error.hpp"

namespace penstock::cli {
namespace {

namespace po = boost::program_options;

po::parsed_options split_words(const po::options_description& known,
                               const std::vector<std::string>& words) {
  // An abbreviation that works today would break when an option is added.
  const int style = po::command_line_style::default_style & ~po::command_line_style::allow_guessing;
  try {
    return po::command_line_parser(words).options(known).style(style).run();
  } catch (const po::unknown_option& error) {
    std::vector<std::string> names;
    for (const auto& option : known.options()) {
      names.push_back("--" + option->long_name());
    }
    const std::string word = error.get_option_name();
    const std::string name = word.substr(0, word.find('='));
    throw InputError(fmt::format("there is no option {}{}", name, io::suggestion(name, names)));
  } catch (const po::error& error) {
    throw InputError(error.what());
  }
}

void check_number(const Option& option, const std::string& value) {
  const bool whole = option.takes == Takes::integer;
  // Past this, neighbouring whole numbers are one and the same double.
  const double maximum = whole ? std::min(option.maximum, 1e15) : option.maximum;
  const auto number = io::parse_number(value);
  if (number && *number >= option.minimum && *number <= maximum &&
      (!whole || *number == std::trunc(*number))) {
    return;
  }
  const std::string range = std::isinf(maximum)
                                ? fmt::format("of at least {}", option.minimum)
                                : fmt::format("from {} to {}", option.minimum, maximum);
  throw InputError(fmt::format("--{} must be a {}number {}, not \"{}\"", option.name,
                               whole ? "whole " : "", range, value));
}

void check_values(const Option& option, const std::vector<std::string>& values) {
  if (values.size() > 1 && !option.repeatable) {
    throw InputError(fmt::format("--{} is given more than once", option.name));
  }
  for (const std::string& value : values) {
    if (option.takes == Takes::number || option.takes == Takes::integer) {
      check_number(option, value);
    } else if (option.takes == Takes::path && (value.empty() || value.starts_with("--"))) {
      throw InputError(fmt::format("--{} needs a file name", option.name));
    } else if (!option.choices.empty() && std::ranges::count(option.choices, value) == 0) {
      throw InputError(fmt::format("--{} must be one of {}, not \"{}\"", option.name,
                                   fmt::join(option.choices, ", "), value));
    }
  }
}

void assign_operands(const Command& command, const std::vector<std::string>& words,
                     Arguments::Values& given) {
  auto next = words.begin();
  for (const Operand& operand : command.operands) {
    if (next != words.end()) {
      const bool many = operand.count == Count::any || operand.count == Count::at_least_one;
      const auto end = many ? words.end() : next + 1;
      given[operand.name].assign(next, end);
      next = end;
    } else if (operand.count == Count::one || operand.count == Count::at_least_one) {
      throw InputError(fmt::format("{} needs {}: {}", command.name, operand.name, operand.help));
    }
  }
  if (next != words.end()) {
    throw InputError(fmt::format("{} has no use for \"{}\"", command.name, *next));
  }
}

}  // namespace

Arguments parse_arguments(const Command& command, const std::vector<std::string>& words) {
  po::options_description known;
  for (const Option& option : command.options) {
    const std::string names = option.letter != 0 ? option.name + ',' + option.letter : option.name;
    known.add_options()(names.c_str(), new po::untyped_value(option.takes == Takes::nothing));
  }
  Arguments::Values given;
  std::vector<std::string> operands;
  for (const po::option& word : split_words(known, words).options) {
    auto& values = word.position_key >= 0 ? operands : given[word.string_key];
    values.push_back(word.value.empty() ? "" : word.value[0]);
  }
  assign_operands(command, operands, given);
  Arguments::Values defaults;
  for (const Option& option : command.options) {
    if (given.contains(option.name)) {
      check_values(option, given[option.name]);
    } else if (option.required) {
      throw InputError(
          fmt::format("{} needs --{} {}", command.name, option.name, option.placeholder));
    } else if (!option.fallback.empty()) {
      defaults[option.name] = {option.fallback};
    }
  }
  return {std::move(given), std::move(defaults)};
}

const std::string& Arguments::text(const std::string& name) const {
  const Values& values = has(name) ? given_ : defaults_;
  if (!values.contains(name)) {
    throw std::logic_error(name + " has no value");
  }
  return values.at(name).front();
}

double Arguments::number(const std::string& name) const {
  return io::parse_number(text(name)).value();
}

std::int64_t Arguments::integer(const std::string& name) const {
  return static_cast<std::int64_t>(number(name));
}

std::vector<std::string> Arguments::texts(const std::string& name) const {
  const Values& values = has(name) ? given_ : defaults_;
  return values.contains(name) ? values.at(name) : std::vector<std::string>();
}

}  // namespace penstock::cli
