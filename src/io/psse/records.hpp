#pragma once

// The lines of a PSS/E .raw file, split into fields.

#include <optional>
#include <string>
#include <string_view>
#include <vector>

namespace penstock::io::psse {

struct Record {
  std::size_t line = 0;                  ///< from 1
  std::vector<std::string_view> fields;  ///< trimmed, without quotes; empty where one is skipped

  std::string_view text(std::size_t index) const {
    return index < fields.size() ? fields[index] : std::string_view();
  }
};

/// Fields are set apart by commas or blanks, and a slash begins a comment.
std::vector<std::string_view> fields_of(std::string_view line);

/// The text must outlive it and its records.
class Records {
 public:
  Records(std::string_view text, std::string source) : rest_(text), source_(std::move(source)) {}

  /// The next line but for the headings that begin with @!, even if it is blank.
  std::optional<Record> next_line();
  /// The next line of the record that is being read. Throws InputError if the file ends.
  Record continuation();
  /// The first line of the section's next record; nothing at its end, or after the closing Q.
  /// Throws InputError if the file ends within a section that `must_end`.
  std::optional<Record> next_in(std::string_view section, bool must_end = true);

 private:
  std::optional<Record> next_with_fields();

  std::string_view rest_;
  std::string source_;
  std::size_t line_ = 0;
  bool is_closed_ = false;
};

}  // namespace penstock::io::psse
