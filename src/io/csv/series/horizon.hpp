#pragma once

// The steps of a case that is made of tables, and how each table's rows fall on them.

#include <cstdint>
#include <span>
#include <string>
#include <vector>

#include "io/csv/assembly.hpp"
#include "io/csv/hourly_series.hpp"

namespace penstock::io {

struct SeriesTable {
  std::string kind;  ///< one of `series_table_kinds`
  HourlySeries values;
  int step_minutes = 60;
  std::int64_t minutes_before_case = 0;
};

/// Gives the case its start, step and number of steps, and lines the tables up with them.
void settle_horizon(std::span<SeriesTable> tables, const SeriesOptions& options,
                    Assembly& assembly);

/// A column on the case's steps. A level is averaged or held; an amount is summed or divided.
std::vector<double> on_case_steps(const SeriesTable& table, std::span<const double> column,
                                  const Case& problem, bool is_amount);

}  // namespace penstock::io
