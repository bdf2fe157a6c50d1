#pragma once

// The time that each row of a table says it is for.

#include <optional>
#include <string>
#include <vector>

#include "io/csv/hourly_series.hpp"
#include "io/csv/time/time_columns.hpp"

namespace penstock::io {

struct RowTimes {
  /// When each row's step begins; without dates, counted from a zero of the table's own.
  std::vector<model::ClockMinute> starts;
  std::vector<bool> is_marked;  ///< by a flag of daylight saving
  int step_minutes = 60;
  bool dated = false;
  bool only_counts = false;               ///< its rows are steps of whatever length the case has
  std::optional<int> utc_offset_minutes;  ///< of the first row, to whose clock the others are set
  std::vector<std::string> notes;

  /// For messages: 2024-01-31T13:00, hour 5 or step 5.
  std::string label(model::ClockMinute start) const;
};

/// `table` must have rows. Throws InputError if a time is unreadable or could mean two things.
RowTimes row_times(const CsvTable& table, const TimeColumns& columns, const SeriesOptions& options);

}  // namespace penstock::io
