#pragma once

// Cases as planners keep them: a table of units, and tables of hourly series.

#include <filesystem>
#include <span>

#include "io/case_file.hpp"
#include "io/csv/hourly_series.hpp"
#include "penstock/case.hpp"

namespace penstock::io {

/// Adds the units of a table, one a row, to a case that need have no hours or demand yet.
Case with_fleet(Case problem, std::string_view table, const std::string& source,
                const ReadOptions& options = {});

/// A case without hours or demand, from a table or from JSON.
Case read_fleet(const std::filesystem::path& path, const ReadOptions& options = {});

/// The fleet over the hours that all the tables cover, or over those of its own `start` and
/// `hours`, as one valid case. docs/formats.md says what each column sets.
Case with_series(Case fleet, std::span<const HourlySeries> tables, const ReadOptions& options = {});

/// The same for a fleet that has its hours and demand already.
Case with_own_hours(Case fleet, const std::string& source);

}  // namespace penstock::io
