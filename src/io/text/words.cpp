#include "io/text/words.hpp"

#include <algorithm>
#include <charconv>
#include <cmath>
#include <numeric>
#include <vector>

#include "model/faults.hpp"

namespace penstock::io {
namespace {

/// Insertions, deletions, changes and swaps of neighbours.
std::size_t edit_distance(std::string_view a, std::string_view b) {
  std::vector<std::size_t> row(b.size() + 1);
  std::iota(row.begin(), row.end(), 0);
  auto above = row;
  auto two_above = row;
  for (std::size_t i = 1; i <= a.size(); ++i) {
    std::swap(two_above, above);
    std::swap(above, row);
    row[0] = i;
    for (std::size_t j = 1; j <= b.size(); ++j) {
      const std::size_t change = a[i - 1] == b[j - 1] ? 0 : 1;
      row[j] = std::min({above[j] + 1, row[j - 1] + 1, above[j - 1] + change});
      if (i > 1 && j > 1 && a[i - 1] == b[j - 2] && a[i - 2] == b[j - 1]) {
        row[j] = std::min(row[j], two_above[j - 2] + 1);
      }
    }
  }
  return row.back();
}

}  // namespace

std::string_view trim(std::string_view text) {
  // The last three are the no-break space, its narrow form and the zero-width space.
  constexpr std::string_view spaces[] = {" ",        "\t",           "\n",          "\r",
                                         "\xC2\xA0", "\xE2\x80\xAF", "\xE2\x80\x8B"};
  const auto is_ink = [](char letter) { return letter > ' ' && letter < '\x7F'; };
  for (std::size_t before = 0; before != text.size();) {
    before = text.size();
    if (text.empty() || (is_ink(text.front()) && is_ink(text.back()))) {
      break;
    }
    for (const auto space : spaces) {
      text.remove_prefix(text.starts_with(space) ? space.size() : 0);
      text.remove_suffix(text.ends_with(space) ? space.size() : 0);
    }
  }
  return text;
}

std::string lower_case(std::string_view text) {
  std::string lower(text);
  for (char& letter : lower) {
    if (letter >= 'A' && letter <= 'Z') {
      letter = static_cast<char>(letter - 'A' + 'a');
    }
  }
  return lower;
}

std::string folded(std::string_view text) {
  std::string word = lower_case(trim(text));
  for (auto at = word.find("\xC2\xA0"); at != std::string::npos; at = word.find("\xC2\xA0", at)) {
    word[at] = word[at + 1] = ' ';
  }
  std::erase_if(word, [](unsigned char letter) {
    return letter < 0x80 && !(letter >= 'a' && letter <= 'z') && !(letter >= '0' && letter <= '9');
  });
  return word;
}

std::optional<double> parse_number(std::string_view text) {
  if (text.starts_with('+') && !text.starts_with("+-")) {
    text.remove_prefix(1);
  }
  double value = 0;
  const auto [end, error] = std::from_chars(text.data(), text.data() + text.size(), value);
  if (error != std::errc() || end != text.data() + text.size() || !std::isfinite(value)) {
    return std::nullopt;
  }
  return value;
}

std::string suggestion(std::string_view word, std::span<const std::string_view> known) {
  constexpr std::size_t longest = 100;
  constexpr std::size_t most_compared = 20'000;  // so that a refusal stays quick
  const std::string given = folded(word.substr(0, longest));
  std::string_view nearest;
  std::size_t least = longest;
  for (const auto candidate : known.first(std::min(known.size(), most_compared))) {
    const std::string right = folded(candidate.substr(0, longest));
    const std::size_t distance = edit_distance(given, right);
    const bool abbreviated = given.size() >= 4 && right.find(given) != std::string::npos;
    if (distance < least && (abbreviated || 5 * distance <= 2 * right.size())) {
      least = distance;
      nearest = candidate;
    }
  }
  return nearest.empty() ? "" : "; did you mean " + model::in_quotes(nearest) + "?";
}

std::string suggestion(std::string_view word, std::span<const std::string> known) {
  return suggestion(word, std::vector<std::string_view>(known.begin(), known.end()));
}

}  // namespace penstock::io
