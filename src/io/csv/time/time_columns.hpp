#pragma once

// Which columns of a table tell the time, and what each of them tells.

#include <optional>
#include <span>
#include <string_view>
#include <vector>

#include "io/csv/csv_table.hpp"

namespace penstock::io {

struct TimeColumn {
  std::size_t index = 0;
  bool says_beginning = false;
  bool says_ending = false;
  bool holds_intervals = false;
  bool counts_hours = false;  ///< as "hour" does, and "period" need not
  bool counts_minutes = false;
  std::optional<int> utc_offset_minutes{};  ///< that its heading names
};

struct TimeColumns {
  using Role = std::optional<TimeColumn>;

  std::vector<std::size_t> all;  ///< also those that only repeat what another tells
  Role date;                     ///< with or without the time of day
  Role year;
  Role month;
  Role day;
  Role clock;     ///< a time of day, or the number of an hour or period
  Role minute;    ///< within the hour
  Role interval;  ///< its number within the hour
  Role end;       ///< of each step, beside a column of its start
  Role zone;
  Role daylight_flag;

  bool is_dated() const { return date || year; }
};

/// Folded headings that mark the header of a table of series.
std::span<const std::string_view> time_headings();

/// `table` must have rows. Throws InputError if the columns make half of a date.
TimeColumns time_columns(const CsvTable& table);

}  // namespace penstock::io
