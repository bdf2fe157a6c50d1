#include "io/xlsx/cell_formats.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>

#include "io/text/words.hpp"
#include "model/calendar.hpp"

namespace penstock::io::xlsx {
namespace {

/// Without its texts, colours and locales, but with the hours of a duration: [h].
std::string symbols_of(std::string_view code) {
  std::string symbols;
  for (std::size_t at = 0; at < code.size(); ++at) {
    if (code[at] == '"' || (code[at] == '[' && !is_one_of(code.substr(at, 3), {"[h]", "[hh"}))) {
      at = std::min(code.find(code[at] == '"' ? '"' : ']', at + 1), code.size());
    } else if (code[at] == '\\' || code[at] == '_' || code[at] == '*') {
      ++at;
    } else {
      symbols += code[at];
    }
  }
  return lower_case(symbols);
}

/// Three decimals get a fourth, lest they pass for thousands.
std::string unambiguous(const std::string& digits) {
  const std::size_t point = digits.find('.');
  return point != std::string::npos && point + 4 == digits.size() ? digits + '0' : digits;
}

}  // namespace

CellFormat cell_format(int id, std::string_view code) {
  if (code.empty()) {  // ECMA-376, part 1, 18.8.30
    const auto within = [id](int first, int last) { return id >= first && id <= last; };
    return within(9, 10)                                        ? CellFormat::percent
           : id == 22                                           ? CellFormat::date_and_time
           : within(18, 21) || within(32, 33) || within(45, 47) ? CellFormat::time
           : within(14, 17) || within(27, 36) || within(50, 58) ? CellFormat::date
                                                                : CellFormat::number;
  }
  const std::string symbols = symbols_of(code);
  const auto has_any = [&](const char* letters) {
    return symbols.find_first_of(letters) != std::string::npos;
  };
  if (has_any("dy")) {
    return has_any("h") ? CellFormat::date_and_time : CellFormat::date;
  }
  return has_any("h") ? CellFormat::time : has_any("%") ? CellFormat::percent : CellFormat::number;
}

std::string cell_text(double value, CellFormat format, bool counts_from_1904) {
  constexpr double last_day = 2'950'000;  // in the year 9976
  if (format == CellFormat::percent) {
    return unambiguous(fmt::format("{:.15g}", 100 * value)) + '%';
  }
  if (format == CellFormat::number || value < 0 || value > last_day) {
    return unambiguous(fmt::format("{}", value));
  }
  // Sums of 1/24, as a column of hours is often filled, miss by a little.
  const std::int64_t seconds = std::llround(value * 86'400);
  const std::string odd_seconds = seconds % 60 == 0 ? "" : fmt::format(":{:02}", seconds % 60);
  const std::int64_t minutes = seconds / 60;
  if (format == CellFormat::time && value <= 1) {
    return fmt::format("{:02}:{:02}{}", minutes / 60, minutes % 60, odd_seconds);
  }
  const auto origin =
      counts_from_1904 ? model::midnight(1904, 1, 1) : model::midnight(1899, 12, 30);
  std::string text = model::format_clock_minute(60 * origin.value() + minutes) + odd_seconds;
  std::ranges::replace(text, 'T', ' ');
  return format == CellFormat::date && seconds % 86'400 == 0 ? text.substr(0, text.find(' '))
                                                             : text;
}

}  // namespace penstock::io::xlsx
