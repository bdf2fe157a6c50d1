#include "io/csv/csv_writer.hpp"

#include <fmt/format.h>

#include <cmath>
#include <iterator>
#include <utility>

namespace penstock::io {
namespace {

bool looks_like_formula(std::string_view value) {
  const auto first = value.find_first_not_of(" \t\r\n");
  return first != std::string_view::npos &&
         std::string_view("=+-@").find(value[first]) != std::string_view::npos;
}

}  // namespace

CsvWriter::CsvWriter(std::initializer_list<std::string_view> header) {
  for (const auto heading : header) {
    text(heading);
  }
  end_row();
}

CsvWriter& CsvWriter::text(std::string_view value) {
  begin_cell();
  // Semicolons and tabs are quoted too: a spreadsheet may take either for the separator.
  const bool quoted = value.find_first_of(",;\t\"\r\n") != std::string_view::npos ||
                      value.starts_with(' ') || value.ends_with(' ');
  text_ += quoted ? "\"" : "";
  text_ += looks_like_formula(value) ? "'" : "";
  for (const char letter : value) {
    text_.append(letter == '"' ? 2 : 1, letter);
  }
  text_ += quoted ? "\"" : "";
  return *this;
}

CsvWriter& CsvWriter::number(std::optional<double> value) {
  begin_cell();
  if (value && std::isfinite(*value)) {
    fmt::format_to(std::back_inserter(text_), "{}", *value + 0.0);  // adding 0 turns -0 into 0
  }
  return *this;
}

void CsvWriter::end_row() {
  text_ += '\n';
  row_begun_ = false;
}

std::string CsvWriter::take() { return std::exchange(text_, {}); }

void CsvWriter::begin_cell() {
  if (std::exchange(row_begun_, true)) {
    text_ += ',';
  }
}

}  // namespace penstock::io
