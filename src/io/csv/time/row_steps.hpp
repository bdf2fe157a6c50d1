#pragma once

// Puts the rows of a table on consecutive steps, across gaps and changes of the clock.

#include <cstdint>
#include <vector>

#include "io/csv/time/row_times.hpp"

namespace penstock::io {

struct RowSteps {
  static constexpr std::int64_t passed_over = -1;  ///< an empty row for a time that clocks skip

  std::vector<std::int64_t> step_of_row;
  model::ClockMinute first_start = 0;
  int count = 0;
  std::optional<int> utc_offset_minutes;  ///< of the first step
  bool clock_changed = false;
  std::vector<std::string> notes;
};

/// Throws InputError for a doubled time, or a gap that `options` does not allow.
RowSteps row_steps(const CsvTable& table, const TimeColumns& columns, const RowTimes& times,
                   const SeriesOptions& options);

/// "3 h" or "45 min".
std::string written_length(std::int64_t minutes);

}  // namespace penstock::io
