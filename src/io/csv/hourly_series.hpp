#pragma once

#include <filesystem>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "model/calendar.hpp"

namespace penstock::io {

/// How to settle what a table leaves open. Each default refuses, naming the line and the option.
struct SeriesOptions {
  enum class DateOrder { evident, day_first, month_first };
  DateOrder date_order = DateOrder::evident;  ///< of dates such as 01/02/2024
  bool daylight_saving = false;  ///< the times are those of a clock that changes twice a year
  int fill_gaps_hours = 0;       ///< gaps of up to this many hours are filled in

  /// Sets "date_order" (day-first, month-first), "daylight_saving" (true, false) or
  /// "fill_gaps_hours" from the text of its value. Throws InputError for anything else.
  void set(std::string_view key, std::string_view value);
};

/// Columns of numbers for consecutive hours.
struct HourlySeries {
  std::string source;
  std::optional<model::ClockHour> start;  ///< when the first hour begins; absent without dates
  std::optional<int> utc_offset_minutes;  ///< of `start`, if the table gives it
  bool clock_changed = false;             ///< later times are an hour off the clock of `start`
  int hours = 0;
  std::vector<std::string> names;            ///< the headings, but for those of date and hour
  std::vector<std::vector<double>> columns;  ///< [column][hour]
  std::vector<std::string> notes;            ///< what was filled in or moved, to tell the user
};

/// Time is given by a timestamp column, by date and hour, by Year, Month, Day and Hour or Period,
/// or by hour numbers alone. Throws InputError with every fault found.
HourlySeries hourly_series(std::string_view text, const std::string& source,
                           const SeriesOptions& options = {});
HourlySeries read_hourly_series(const std::filesystem::path& path,
                                const SeriesOptions& options = {});

}  // namespace penstock::io
