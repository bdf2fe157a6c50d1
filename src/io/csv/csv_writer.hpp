#pragma once

#include <initializer_list>
#include <optional>
#include <string>
#include <string_view>

namespace penstock::io {

/// Builds comma-separated UTF-8 text, a cell at a time.
class CsvWriter {
 public:
  CsvWriter() = default;
  explicit CsvWriter(std::initializer_list<std::string_view> header);

  /// Text that a spreadsheet would run as a formula gets an apostrophe in front.
  CsvWriter& text(std::string_view value);
  /// The fewest digits that read back exactly; an empty cell if absent or not finite.
  CsvWriter& number(std::optional<double> value);
  void end_row();

  const std::string& str() const { return text_; }
  /// Hands over the finished rows, so that a long table can be written in pieces.
  std::string take();

 private:
  void begin_cell();

  std::string text_;
  bool row_begun_ = false;
};

}  // namespace penstock::io
