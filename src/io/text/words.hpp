#pragma once

#include <algorithm>
#include <initializer_list>
#include <optional>
#include <span>
#include <string>
#include <string_view>

namespace penstock::io {

inline bool is_digit(char letter) { return letter >= '0' && letter <= '9'; }

inline bool is_one_of(std::string_view word, std::initializer_list<std::string_view> words) {
  return std::find(words.begin(), words.end(), word) != words.end();
}

/// Without white space, no-break spaces included, at either end.
std::string_view trim(std::string_view text);

/// Changes ASCII letters only.
std::string lower_case(std::string_view text);

/// A heading or key without regard to case, spacing or punctuation: "Max. MW" gives "maxmw".
std::string folded(std::string_view text);

/// The finite number that the whole text spells in the C locale.
std::optional<double> parse_number(std::string_view text);

/// `; did you mean "demand"?` with the known word nearest to `word`, or nothing if none is near.
std::string suggestion(std::string_view word, std::span<const std::string_view> known);
std::string suggestion(std::string_view word, std::span<const std::string> known);

}  // namespace penstock::io
