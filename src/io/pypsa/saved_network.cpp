#include "io/pypsa/saved_network.hpp"

#include <fmt/format.h>

#include <charconv>
#include <cmath>

#include "io/text/words.hpp"
#include "io/text/written_time.hpp"

namespace penstock::io::pypsa {

std::string Column::text(std::size_t row) const {
  if (!texts.empty()) {
    return texts[row];
  }
  return std::isnan(numbers[row]) ? "" : fmt::format("{}", numbers[row]);
}

std::optional<double> Column::number(std::size_t row) const {
  if (texts.empty()) {
    return numbers[row];
  }
  const std::string& cell = texts[row];
  double value = std::nan("");
  const char* end = cell.data() + cell.size();
  if (const auto read = std::from_chars(cell.data(), end, value);
      cell.empty() || (read.ptr == end && read.ec == std::errc())) {
    return value;
  }
  const std::string word = lower_case(cell);
  return word == "true" ? 1.0 : word == "false" ? std::optional(0.0) : std::nullopt;
}

double minute_of(const std::string& text, DateOrder order) {
  // Numbers, which pandas takes as labels, would pass for a spreadsheet's days.
  if (Column{{text}, {}}.number(0)) {
    return std::nan("");
  }
  const auto time = written_time(text);
  if (!time || !(time->month_first || time->day_first)) {
    return std::nan("");
  }
  const model::ClockHour day = order == DateOrder::month_first
                                   ? time->month_first.value_or(time->day_first.value_or(0))
                                   : time->day_first.value_or(time->month_first.value_or(0));
  return 60.0 * static_cast<double>(day) + time->minutes.value_or(0) -
         time->utc_offset_minutes.value_or(0);
}

}  // namespace penstock::io::pypsa
