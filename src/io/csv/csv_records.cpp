#include "io/csv/csv_records.hpp"

#include <algorithm>
#include <tuple>

#include "io/csv/csv_table.hpp"
#include "io/text/words.hpp"

namespace penstock::io {
namespace {

struct HeaderGuess {
  CsvRecords from_header;
  bool has_landmark = false;
  std::size_t headings = 0;
  std::size_t fitting_rows = 0;  // as wide as the header, if that has several columns
};

HeaderGuess guess_header(CsvRecords records, std::span<const std::string_view> landmarks) {
  constexpr int records_looked_at = 100;
  HeaderGuess best{records};
  CsvRecord record;
  std::vector<std::string> header;
  std::size_t width = 0;
  for (int count = 0; count < records_looked_at; ++count) {
    const CsvRecords before = records;
    if (!records.next(record)) {
      break;
    }
    const bool has_landmark = std::ranges::any_of(record.cells, [&](const std::string& cell) {
      return std::ranges::find(landmarks, folded(without_unit(cell))) != landmarks.end();
    });
    // The first heading may be empty, as above the index of a data frame.
    const std::size_t headings =
        1 + std::count_if(record.cells.begin() + 1, record.cells.end(),
                          [](const std::string& cell) { return !cell.empty(); });
    // "Date:, 1 May" is a title row, and gives way to a header that is no wider.
    const bool follows_title = has_landmark && headings == best.headings &&
                               record.cells != header && best.fitting_rows == 0;
    if (follows_title ||
        std::tie(has_landmark, headings) > std::tie(best.has_landmark, best.headings)) {
      best = {before, has_landmark, headings};
      header = record.cells;
      width = record.width;
    } else if (width > 1 && (record.width == width || record.cells.size() == header.size())) {
      ++best.fitting_rows;
    }
  }
  return best;
}

}  // namespace

bool CsvRecords::next(CsvRecord& record) {
  record.cells.clear();
  while (record.cells.empty() && !rest_.empty()) {
    read_record(record);
  }
  return !record.cells.empty();
}

void CsvRecords::read_record(CsvRecord& record) {
  record.line = line_;
  record.width = 0;
  record.has_open_quote = false;
  std::string cell;
  for (char ending = separator_; ending == separator_;) {
    cell.clear();
    if (const auto first = rest_.find_first_not_of(' ');
        first != std::string_view::npos && rest_[first] == '"') {
      rest_.remove_prefix(first + 1);
      read_quoted(cell, record);
    }
    const std::size_t size =
        std::ranges::find_if(rest_, [this](char c) { return c == separator_ || c == '\n'; }) -
        rest_.begin();
    cell += rest_.substr(0, size);
    ending = size < rest_.size() ? rest_[size] : '\0';
    rest_.remove_prefix(std::min(size + 1, rest_.size()));
    const auto trimmed = trim(cell);
    if (++record.width <= most_columns && (!trimmed.empty() || record.has_open_quote)) {
      record.cells.resize(record.width);
      record.cells.back() = trimmed;
    }
    record.has_line_end = ending == '\n';
  }
  ++line_;
}

void CsvRecords::read_quoted(std::string& cell, CsvRecord& record) {
  while (true) {
    const auto quote = rest_.find('"');
    if (quote == std::string_view::npos) {
      record.has_open_quote = true;
      rest_ = {};
      return;
    }
    cell += rest_.substr(0, quote);
    line_ += std::ranges::count(rest_.substr(0, quote), '\n');
    rest_.remove_prefix(quote + 1);
    if (!rest_.starts_with('"')) {
      return;
    }
    cell += '"';
    rest_.remove_prefix(1);
  }
}

CsvRecords records_from_header(std::string_view text, std::span<const std::string_view> landmarks) {
  if (lower_case(text.substr(0, 4)) == "sep=" && text.size() > 5 && text[4] != '\n' &&
      text[4] != '\0' && text[5] == '\n') {  // Excel's way to name the separator
    CsvRecords records(text, text[4]);
    CsvRecord hint;
    records.next(hint);
    return guess_header(records, landmarks).from_header;
  }
  // The comma comes last and so loses a tie: it may be a decimal mark, and the others cannot.
  auto best = guess_header({text, '\t'}, landmarks);
  for (const char separator : {';', '|', ','}) {
    const auto guess = guess_header({text, separator}, landmarks);
    const auto merit = [](const HeaderGuess& g) {
      return std::tuple(g.has_landmark, g.has_landmark ? g.headings : 0, g.fitting_rows,
                        g.headings);
    };
    best = merit(guess) > merit(best) ? guess : best;
  }
  return best.from_header;
}

}  // namespace penstock::io
