#pragma once

#include <span>

#include "io/csv/csv_table.hpp"
#include "io/csv/hourly_series.hpp"

namespace penstock::io {

/// The series of a table that has one row for each step. `key_columns` hold no values.
HourlySeries read_series_rows(const CsvTable& table, std::span<const std::size_t> key_columns,
                              const SeriesOptions& options);

}  // namespace penstock::io
