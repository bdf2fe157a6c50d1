#include "study/plan/toml_tree.hpp"

#include <fmt/format.h>

// toml++ 3.3 asserts on some malformed documents just before it would report them.
#define TOML_ASSERT(condition) static_cast<void>(0)
#define TOML_ENABLE_FORMATTERS 0
#include <toml++/toml.h>

#include "model/limits.hpp"
#include "penstock/error.hpp"

namespace penstock::study {
namespace {

constexpr std::size_t most_plan_bytes = std::size_t{4} << 20U;

[[noreturn]] void refuse_nesting(const std::string& source, int line) {
  throw InputError(
      fmt::format("{}: line {}: nested more than {} deep", source, line, model::limits::nesting));
}

/// toml++ limits the nesting of brackets, but recurses once for each part of a dotted key.
void refuse_long_dotted_keys(std::string_view text, const std::string& source) {
  int line = 1;
  int dots = 0;
  char closer = 0;  // of the string or comment that is open
  for (std::size_t at = 0; at < text.size(); ++at) {
    const char letter = text[at];
    if (letter == '\n') {
      ++line;
      dots = 0;
      closer = 0;
    } else if (closer != 0) {
      at += closer == '"' && letter == '\\' ? 1 : 0;
      closer = letter == closer ? '\0' : closer;
    } else if (letter == '"' || letter == '\'' || letter == '#') {
      closer = letter == '#' ? '\n' : letter;
    } else if (letter == ',') {
      dots = 0;
    } else if (letter == '.' && ++dots > model::limits::nesting) {
      refuse_nesting(source, line);
    }
  }
}

std::string date_text(const toml::date& date) {
  return fmt::format("{:04}-{:02}-{:02}", date.year, date.month, date.day);
}

std::string time_text(const toml::time& time) {
  return fmt::format("{:02}:{:02}:{:02}", time.hour, time.minute, time.second);
}

TomlValue plain_value(const toml::node& node, const std::string& source, int depth) {
  TomlValue value;
  value.line = std::max(1, static_cast<int>(node.source().begin.line));
  if (depth > model::limits::nesting) {
    refuse_nesting(source, value.line);
  }
  value.kind = TomlValue::Kind::text;
  if (const auto* table = node.as_table()) {
    value.kind = TomlValue::Kind::table;
    for (const auto& [key, item] : *table) {
      value.items.push_back(plain_value(item, source, depth + 1));
      value.items.back().key = key.str();
    }
  } else if (const auto* list = node.as_array()) {
    value.kind = TomlValue::Kind::list;
    for (const toml::node& item : *list) {
      value.items.push_back(plain_value(item, source, depth + 1));
    }
  } else if (node.is_number()) {
    value.kind = TomlValue::Kind::number;
    value.number = node.is_integer() ? static_cast<double>(node.as_integer()->get())
                                     : node.as_floating_point()->get();
    value.text = fmt::format("{}", value.number);
  } else if (const auto* flag = node.as_boolean()) {
    value.kind = TomlValue::Kind::boolean;
    value.text = flag->get() ? "true" : "false";
  } else if (const auto* date = node.as_date()) {
    value.text = date_text(date->get());
  } else if (const auto* time = node.as_time()) {
    value.text = time_text(time->get());
  } else if (const auto* moment = node.as_date_time()) {
    value.text =
        fmt::format("{}T{}{}", date_text(moment->get().date), time_text(moment->get().time),
                    moment->get().offset ? " with a time zone" : "");
  } else {
    value.text = node.value_or(std::string());
  }
  return value;
}

}  // namespace

TomlValue parse_toml(std::string_view text, const std::string& source) {
  if (text.size() > most_plan_bytes) {
    throw InputError(
        fmt::format("{}: a plan may have at most {} MiB", source, most_plan_bytes >> 20U));
  }
  refuse_long_dotted_keys(text, source);
  try {
    return plain_value(toml::parse(text), source, 0);
  } catch (const toml::parse_error& error) {
    throw InputError(fmt::format("{}: line {}, column {}: not TOML: {}", source,
                                 error.source().begin.line, error.source().begin.column,
                                 error.description()));
  }
}

std::string canonical_text(const TomlValue& value) {
  if (value.kind == TomlValue::Kind::list && value.items.size() == 1) {
    TomlValue only = value.items.front();  // a plan may leave out the brackets around one item
    only.key = value.key;
    if (only.kind != TomlValue::Kind::list) {
      return canonical_text(only);
    }
  }
  std::string text = fmt::format("{}={}:{}[", value.key, value.text.size(), value.text);
  for (const TomlValue& item : value.items) {
    text += canonical_text(item);
  }
  return text + "]";
}

}  // namespace penstock::study
