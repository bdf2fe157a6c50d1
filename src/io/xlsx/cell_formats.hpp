#pragma once

// A workbook holds dates, times and percentages as numbers, which only their formats tell apart.

#include <string>
#include <string_view>

namespace penstock::io::xlsx {

enum class CellFormat { number, percent, date, date_and_time, time };

/// `code` is the format's own, such as "dd/mm/yyyy", and empty for a built-in one.
CellFormat cell_format(int id, std::string_view code);

/// As a table would have it: 1.5, 80%, 2024-03-18, 2024-03-18 13:00 or 13:00.
std::string cell_text(double value, CellFormat format, bool counts_from_1904);

}  // namespace penstock::io::xlsx
