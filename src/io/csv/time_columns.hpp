#pragma once

// The hour that each row of a table says it is for.

#include <optional>
#include <span>
#include <string>
#include <vector>

#include "io/csv/csv_table.hpp"
#include "io/csv/hourly_series.hpp"

namespace penstock::io {

struct RowTimes {
  std::vector<std::size_t> columns;     ///< those that tell the time; there may be none
  std::vector<model::ClockHour> hours;  ///< when each row's hour begins; without dates, its number
  bool dated = false;
  std::optional<int> utc_offset_minutes;  ///< of the first row, to whose clock the others are set
  std::vector<std::string> notes;
};

/// The folded headings of columns that tell the time.
std::span<const std::string_view> time_headings();

/// `table` must have rows. Throws InputError if a time is unreadable or could mean two things.
RowTimes row_times(const CsvTable& table, SeriesOptions::DateOrder order);

}  // namespace penstock::io
