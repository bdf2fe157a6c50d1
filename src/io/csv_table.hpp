#pragma once

#include <cstddef>
#include <filesystem>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

namespace penstock::io {

/// A table as people save it: commas, semicolons or tabs, decimal points or commas, title rows,
/// comments and empty rows. Cells are trimmed. Rows count from 0, below the header.
class CsvTable {
 public:
  /// From UTF-8 text. Throws InputError, naming `source`, if it is no table.
  CsvTable(std::string_view text, std::string source);

  const std::string& source() const { return source_; }
  const std::vector<std::string>& header() const { return header_; }
  std::size_t rows() const { return lines_.size(); }

  /// Headings are compared without regard to case, spacing or punctuation.
  std::optional<std::size_t> find_column(std::string_view heading) const;
  /// The same, but throws InputError, with the nearest heading, if there is none.
  std::size_t column(std::string_view heading) const;

  std::string_view text(std::size_t row, std::size_t column) const;
  /// True for an empty cell and for NA, N/A, #N/A, null, none and a dash.
  bool is_blank(std::size_t row, std::size_t column) const;
  /// Nothing for a blank cell. Throws InputError if it holds anything but a finite number.
  std::optional<double> optional_number(std::size_t row, std::size_t column) const;
  /// Throws InputError for a blank cell too.
  double number(std::size_t row, std::size_t column) const;

  /// `load.csv: line 12` and `load.csv: line 12, column "MW"`, to begin a message with.
  std::string place(std::size_t row) const;
  std::string place(std::size_t row, std::size_t column) const;

 private:
  std::string source_;
  std::vector<std::string> header_;
  std::vector<std::string> cells_;
  std::vector<std::size_t> lines_;
};

CsvTable read_csv(const std::filesystem::path& path);

}  // namespace penstock::io
