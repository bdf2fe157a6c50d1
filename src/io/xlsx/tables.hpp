#pragma once

// Sheets of a workbook as tables. The path BOOK.xlsx#SHEET names one of them.

#include "io/csv/fleet.hpp"

namespace penstock::io::xlsx {

/// True for a file that begins as a zip archive does.
bool is_workbook(const std::filesystem::path& path);

/// The text of a CSV file, or of a sheet as CSV. Of a workbook whose sheet is not named, it is the
/// only one, or that which is named for the `kind` of table.
std::string read_table_text(const std::filesystem::path& path, std::string_view kind);

/// A table from each sheet, whose name gives its kind. A lone sheet is the fleet.
CaseDraft draft_from_workbook(const std::filesystem::path& path, const ReadOptions& options);

}  // namespace penstock::io::xlsx
