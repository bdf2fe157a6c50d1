#include "io/text/written_number.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <string>
#include <utility>

#include "io/text/words.hpp"

namespace penstock::io {
namespace {

constexpr std::size_t longest_number = 400;

/// With a plain minus, no currency sign, and a space for each space or apostrophe between digits.
std::string in_ascii(std::string_view text) {
  constexpr std::pair<std::string_view, std::string_view> spellings[] = {
      {"\u2212", "-"}, {"\u2013", "-"}, {"\u00A0", " "}, {"\u202F", " "}, {"\u2019", " "},
      {"'", " "},      {"R$", ""},      {"$", ""},       {"\u20AC", ""},  {"\u00A3", ""}};
  std::string plain(text);
  for (const auto& [from, to] : spellings) {
    for (auto at = plain.find(from); at != std::string::npos; at = plain.find(from, at)) {
      plain.replace(at, from.size(), to);
    }
  }
  return std::string(trim(plain));
}

/// Groups are 1 to 3 digits that do not begin with 0, and then threes.
bool remove_grouping(std::string& whole, char separator) {
  const auto first_digit = whole.find_first_not_of("+-");
  const auto first_separator = whole.find(separator);
  if (first_separator == std::string::npos) {
    return true;
  }
  if (first_separator == first_digit || first_separator > first_digit + 3 ||
      whole[first_digit] == '0' || (whole.size() - first_separator) % 4 != 0) {
    return false;
  }
  for (std::size_t at = first_separator; at < whole.size(); ++at) {
    if ((whole[at] == separator) != ((at - first_separator) % 4 == 0)) {
      return false;
    }
  }
  std::erase(whole, separator);
  return true;
}

std::optional<double> read_with_mark(const std::string& text, char mark, char grouping) {
  const auto end_of_whole = std::min({text.find(mark), text.find_first_of("eE"), text.size()});
  std::string whole = text.substr(0, end_of_whole);
  std::string rest = text.substr(end_of_whole);
  const bool spaced = whole.find(' ') != std::string::npos;
  if (!remove_grouping(whole, spaced ? ' ' : grouping) ||
      (whole + rest).find(grouping) != std::string::npos) {
    return std::nullopt;
  }
  std::ranges::replace(rest, mark, '.');
  return parse_number(whole + rest);
}

}  // namespace

WrittenNumber written_number(std::string_view text) {
  if (const auto plain = parse_number(text)) {
    const auto point = text.find('.');
    if (point == std::string_view::npos) {
      return {plain, plain};
    }
    if (text.size() - point != 4) {  // only three decimals could be a group of thousands
      return {plain, std::nullopt};
    }
  }
  if (text.size() > longest_number || text.find_first_of("0123456789") == std::string_view::npos) {
    return {};
  }
  const auto plain = in_ascii(text);
  return {read_with_mark(plain, '.', ','), read_with_mark(plain, ',', '.')};
}

double without_noise(double value) {
  constexpr double few_last_bits = 1e-14;
  const double short_form = parse_number(fmt::format("{:.9g}", value)).value_or(value);
  return std::abs(short_form - value) <= few_last_bits * std::abs(value) ? short_form : value;
}

}  // namespace penstock::io
