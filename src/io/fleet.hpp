#pragma once

// Cases as planners keep them: a table of units, and tables of hourly series.

#include <filesystem>
#include <span>

#include "io/case_file.hpp"
#include "io/csv_table.hpp"
#include "io/hourly_series.hpp"
#include "penstock/case.hpp"

namespace penstock::io {

/// The units of a table, one a row, as a case without hours or demand.
Case fleet_from_table(const CsvTable& table, const ReadOptions& options = {});
Case read_fleet(const std::filesystem::path& path, const ReadOptions& options = {});

/// The fleet over the hours that all the tables cover, as one valid case. Each column is named
/// `demand` (or `load`), `reserves`, `UNIT` (its maximum output, or a reservoir's inflow) or
/// `UNIT.field` with the field's JSON key; `UNIT.energy` is summed into a hydro unit's budgets.
/// A hydro unit with an `energy_period` and one budget has that budget in every period.
Case with_series(Case fleet, std::span<const HourlySeries> tables, const ReadOptions& options = {});

}  // namespace penstock::io
