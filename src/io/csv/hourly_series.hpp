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
  bool daylight_saving = false;       ///< the times are those of a clock that changes twice a year
  int fill_gaps_hours = 0;            ///< gaps of up to this many hours are filled in
  std::string time_zone{};            ///< of the tables that name none, such as Europe/Oslo
  std::optional<int> step_minutes{};  ///< of the case; else that of the finest table

  static constexpr std::string_view keys[] = {"date_order", "daylight_saving", "fill_gaps_hours",
                                              "time_zone", "step_minutes"};
  /// Sets one of `keys` from the text of its value. Throws InputError for anything else.
  void set(std::string_view key, std::string_view value);
};

/// What a column's heading does not say.
struct ColumnFacts {
  std::string scenario;  ///< from a column "scenario", in a table with a row for each
  std::string part;      ///< likewise, from a column such as "bus" or "unit"
  /// The unit of the values, where cells have their own. It takes the place of the heading's.
  std::string cell_unit;
  bool has_bare_cells = false;  ///< beside those with a unit, and so taken to be in `cell_unit`
};

/// Columns of numbers for consecutive steps.
struct HourlySeries {
  std::string source;
  std::optional<model::ClockMinute> first_minute;  ///< absent without dates
  std::optional<int> utc_offset_minutes;           ///< of the first step, if it is known
  bool clock_changed = false;       ///< later times are an hour off the clock of the first step
  std::optional<int> step_minutes;  ///< absent if rows are only counted: they are the case's steps
  int hours = 0;                    ///< the number of steps
  std::vector<std::string> names;   ///< the headings, but for those of date and hour
  std::vector<std::vector<double>> columns;  ///< [column][step]
  std::vector<ColumnFacts> facts;            ///< [column]
  std::vector<std::size_t> lines;  ///< [step]: 0 for a gap; empty if a step has several rows
  std::vector<std::string> notes;  ///< what was filled in or moved, to tell the user
};

/// docs/tables.md lists the ways to give the time. Throws InputError with every fault found.
HourlySeries hourly_series(std::string_view text, const std::string& source,
                           const SeriesOptions& options = {});
HourlySeries read_hourly_series(const std::filesystem::path& path,
                                const SeriesOptions& options = {});

}  // namespace penstock::io
