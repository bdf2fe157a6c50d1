#pragma once

#include <cstddef>
#include <cstdint>
#include <filesystem>
#include <optional>
#include <span>
#include <string>
#include <string_view>
#include <vector>

#include "io/text/written_number.hpp"

namespace penstock::io {

struct Amount {
  double value = 0;
  std::string unit;  ///< as the cell has it; empty if it has none
};

/// A table as people save it: commas, semicolons or tabs, decimal points or commas, title rows,
/// comments and empty rows. Cells are trimmed, and a row of units joins the headings, in brackets.
/// Rows count from 0, below the header.
class CsvTable {
 public:
  /// From UTF-8 text. Throws InputError, naming `source`, if it is no table.
  /// `landmarks` are folded headings, any of which marks the header among title rows.
  CsvTable(std::string_view text, std::string source,
           std::span<const std::string_view> landmarks = {});

  const std::string& source() const { return source_; }
  const std::vector<std::string>& header() const { return header_; }
  std::size_t rows() const { return lines_.size(); }
  /// Where the row begins in the file, counted from 1.
  std::size_t line(std::size_t row) const { return lines_.at(row); }

  /// The table of some of its rows, which keep their lines.
  CsvTable with_rows(std::span<const std::size_t> rows) const;

  /// Headings are compared without regard to case, spacing, punctuation or a unit that needs no
  /// converting, such as (MW).
  std::optional<std::size_t> find_column(std::string_view heading) const;
  /// The same, but throws InputError, with the nearest heading, if there is none.
  std::size_t column(std::string_view heading) const;

  std::string_view text(std::size_t row, std::size_t column) const;
  /// True for an empty cell and for NA, N/A, #N/A, null, none and a dash.
  bool is_blank(std::size_t row, std::size_t column) const;
  /// Nothing for a blank cell. Throws InputError unless it holds a finite number, with no unit of
  /// measure or a known one.
  std::optional<Amount> amount(std::size_t row, std::size_t column) const;
  /// The same for a caller that converts nothing: 80% is 0.8, and 2 GW is refused.
  std::optional<double> optional_number(std::size_t row, std::size_t column) const;
  /// Throws InputError for a blank cell too.
  double number(std::size_t row, std::size_t column) const;

  /// `load.csv: line 12` and `load.csv: line 12, column "MW"`, to begin a message with.
  std::string place(std::size_t row) const;
  std::string place(std::size_t row, std::size_t column) const;

 private:
  CsvTable() = default;
  void add_units(const std::vector<std::string>& units);
  void add_row(const std::vector<std::string>& cells, std::size_t line);
  void find_decimal_mark(char separator);

  std::string source_;
  std::vector<std::string> header_;
  std::string cells_;                   // end to end, row by row
  std::vector<std::uint32_t> ends_{0};  // of each cell within them
  std::vector<std::size_t> lines_;
  DecimalMark mark_ = DecimalMark::unknown;
};

CsvTable read_csv(const std::filesystem::path& path,
                  std::span<const std::string_view> landmarks = {});

/// A heading without a known unit in brackets at its end: "Load" for "Load (kW)".
std::string_view without_unit(std::string_view heading);

/// True for the heading of a column that only people read, such as "Notes" or "_source".
bool is_remark_heading(std::string_view heading);

/// True for what people write in front of a row of sums: "Total", "Grand total", "Average".
bool is_totals_label(std::string_view cell);

}  // namespace penstock::io
