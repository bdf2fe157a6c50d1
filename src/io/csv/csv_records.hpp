#pragma once

// Splits text into records as RFC 4180 has them, with any separator, and finds the header.

#include <cstddef>
#include <span>
#include <string>
#include <string_view>
#include <vector>

namespace penstock::io {

struct CsvRecord {
  std::vector<std::string> cells;  ///< trimmed, and without the empty ones at the end
  std::size_t width = 0;           ///< with those
  std::size_t line = 0;
  bool has_line_end = false;
  bool has_open_quote = false;
};

class CsvRecords {
 public:
  /// Cells beyond this many are counted in `width`, but not kept.
  static constexpr std::size_t most_columns = 250'000;

  CsvRecords(std::string_view text, char separator) : rest_(text), separator_(separator) {}

  char separator() const { return separator_; }
  /// The next record that is not empty; false at the end.
  bool next(CsvRecord& record);

 private:
  void read_record(CsvRecord& record);
  void read_quoted(std::string& cell, CsvRecord& record);

  std::string_view rest_;
  char separator_;
  std::size_t line_ = 1;
};

/// The records from the header on, under the separator that fits the text best.
CsvRecords records_from_header(std::string_view text, std::span<const std::string_view> landmarks);

}  // namespace penstock::io
