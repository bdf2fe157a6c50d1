#pragma once

// Dates and times as people write them.

#include <optional>
#include <string_view>

#include "model/calendar.hpp"

namespace penstock::io {

struct WrittenTime {
  bool has_date = false;
  /// Midnight under each reading of a date such as 01/02/2024; absent where there is no such day.
  std::optional<model::ClockHour> day_first;
  std::optional<model::ClockHour> month_first;
  std::optional<int> minutes;  ///< since midnight, up to 24:00 or, on a long day, 25:00
  std::optional<int> utc_offset_minutes;
  bool is_marked = false;  ///< with "DST" or a star, as one of the two hours when clocks go back
};

/// A date, a time of day, or both: 2024-01-31T13:00+01:00, 31.1.2024 13:00, 1/31/24 1:00 PM,
/// Wed 31 Jan 2024, 20240131, a spreadsheet's day number or Unix seconds. Else nothing.
std::optional<WrittenTime> written_time(std::string_view text);

struct WrittenInterval {
  WrittenTime begin;
  int minutes = 0;  ///< its length, without whole days
};

/// Two times joined by a dash, a slash or "to", or two hours: 01:00-02:00, 00-01.
std::optional<WrittenInterval> written_interval(std::string_view text);

/// The minutes from one time of day to the next such time.
int minutes_between(const WrittenTime& begin, const WrittenTime& end);

/// Minutes ahead of UTC for Z, UTC, +01, UTC+01:00, or an abbreviation that has one meaning: CEST.
std::optional<int> written_zone(std::string_view text);

/// 1 to 12 for the English name of a month, or its first letters; else 0.
int month_number(std::string_view name);

}  // namespace penstock::io
