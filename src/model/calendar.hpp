#pragma once

// Hours on a clock without time zones or daylight saving: every day has 24.

#include <cstdint>
#include <optional>
#include <string>
#include <string_view>

namespace penstock::model {

/// Hours since 1970-01-01T00:00.
using ClockHour = std::int64_t;

/// Midnight at the start of a day; nothing if there is no such day in the years 1 to 9999.
std::optional<ClockHour> midnight(int year, int month, int day);

/// From YYYY-MM-DD or YYYY-MM-DDTHH:00, where a space may stand for the T and :00 may follow.
std::optional<ClockHour> parse_clock_hour(std::string_view text);

/// YYYY-MM-DDTHH:00, the form of `Case::start`.
std::string format_clock_hour(ClockHour hour);

/// Minutes since 1970-01-01T00:00.
using ClockMinute = std::int64_t;

/// The same two with any minute in the place of the 00, for cases whose steps are not hours.
std::optional<ClockMinute> parse_clock_minute(std::string_view text);
std::string format_clock_minute(ClockMinute minute);

}  // namespace penstock::model
