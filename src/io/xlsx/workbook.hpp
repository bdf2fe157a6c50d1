#pragma once

// The values in the sheets of an .xlsx workbook (ECMA-376). No formula is worked out.

#include <string>
#include <vector>

#include "io/xlsx/archive.hpp"
#include "io/xlsx/cell_formats.hpp"

namespace penstock::io::xlsx {

struct Sheet {
  std::string name;
  std::string part;  ///< its name in the archive
  bool is_hidden = false;
};

class Workbook {
 public:
  /// Throws InputError, naming `source`, if the bytes are no workbook.
  Workbook(std::string bytes, const std::string& source);

  const std::vector<Sheet>& sheets() const { return sheets_; }
  /// As CSV, with a line for each row, so that messages give the rows' numbers.
  std::string text_of(const Sheet& sheet) const;

 private:
  void read_strings(const std::string& part);
  void read_formats(const std::string& part);

  Archive archive_;
  std::vector<Sheet> sheets_;
  std::vector<std::string> strings_;
  std::vector<CellFormat> formats_;  // by style
  bool counts_from_1904_ = false;
};

}  // namespace penstock::io::xlsx
