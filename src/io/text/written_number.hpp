#pragma once

// Numbers as spreadsheets and people write them: 1234.5, 1.234,5, 1 234,5, $1,234.50.

#include <optional>
#include <string_view>

namespace penstock::io {

enum class DecimalMark { unknown, point, comma };

/// What a text means under each decimal mark; "1,234" has a meaning under both.
struct WrittenNumber {
  std::optional<double> with_point;
  std::optional<double> with_comma;

  bool is_ambiguous() const { return with_point && with_comma && *with_point != *with_comma; }
};

WrittenNumber written_number(std::string_view text);

/// 3 for 3.0000000000000004: the short decimal that arithmetic has missed in the last bits, if any.
double without_noise(double value);

}  // namespace penstock::io
