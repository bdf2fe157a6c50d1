#pragma once

// A TOML document as plain values, so that one file alone compiles the parser.

#include <string>
#include <string_view>
#include <vector>

namespace penstock::study {

struct TomlValue {
  enum class Kind { text, number, boolean, list, table };

  Kind kind = Kind::table;
  std::string key;   ///< under which its table holds it
  std::string text;  ///< dates and booleans too, as written in TOML
  double number = 0;
  std::vector<TomlValue> items;  ///< of a list; of a table, sorted by key
  int line = 1;
};

/// Throws InputError, naming `source` and the line.
TomlValue parse_toml(std::string_view text, const std::string& source);

/// The same text for every way of writing the same value.
std::string canonical_text(const TomlValue& value);

}  // namespace penstock::study
