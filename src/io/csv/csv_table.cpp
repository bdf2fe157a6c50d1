#include "io/csv/csv_table.hpp"

#include <algorithm>

#include "io/csv/csv_records.hpp"
#include "io/text/measure.hpp"
#include "io/text/text.hpp"
#include "io/text/words.hpp"
#include "model/faults.hpp"
#include "model/limits.hpp"
#include "penstock/error.hpp"

namespace penstock::io {
namespace {

bool needs_no_converting(std::string_view unit) {
  const auto measure = parse_measure(unit);
  return measure && measure->factor.is_one();
}

bool is_row_of_units(CsvRecord record, const std::vector<std::string>& header) {
  for (std::size_t column = 0; column < record.cells.size(); ++column) {
    if (is_remark_heading(header[column])) {
      record.cells[column].clear();
    }
  }
  const auto is_unit = [](const std::string& cell) { return parse_measure(cell).has_value(); };
  // A lone letter is more likely a name, such as that of bus A.
  const auto is_surely_unit = [&](const std::string& cell) {
    return is_unit(cell) && (cell.size() > 1 || is_one_of(cell, {"h", "%", "$"}));
  };
  const auto is_filler = [](const std::string& cell) {
    return is_one_of(cell, {"", "-", "[-]", "(-)"});
  };
  return record.cells != std::vector<std::string>{"-"} &&
         std::ranges::all_of(record.cells,
                             [&](const auto& cell) { return is_filler(cell) || is_unit(cell); }) &&
         (std::ranges::any_of(record.cells, is_surely_unit) ||
          std::ranges::all_of(record.cells, is_filler));
}

/// The cell without its unit of measure, if it has a known one.
std::string_view number_in(std::string_view cell) {
  if (parse_number(cell)) {
    return cell;
  }
  const auto split = split_number(cell);
  return !split.unit.empty() && parse_measure(split.unit) ? split.number : cell;
}

/// A unit may be called "#2", so a full row is a comment only if a space follows the sign.
/// Backticks are the fence of a table that was copied from Markdown.
bool is_comment(const CsvRecord& record, std::size_t columns) {
  const auto& first = record.cells.front();
  return first.starts_with("# ") || (first.starts_with("```") && record.cells.size() == 1) ||
         (first.starts_with('#') && record.cells.size() == 1 && columns > 1);
}

bool is_footnote(const CsvRecord& record, std::size_t columns) {
  return columns > 1 && record.cells.size() == 1 &&
         record.cells.front().find_first_of("0123456789") != 0;
}

void check_record(const CsvRecord& record, std::size_t columns, const std::string& source,
                  model::Faults& faults) {
  if (record.has_open_quote) {
    faults.add("line {}: a quotation mark is never closed; the file may be cut off", record.line);
  } else if (record.width > CsvRecords::most_columns) {
    throw InputError(fmt::format("{}: line {}: has more than the limit of {} columns", source,
                                 record.line, CsvRecords::most_columns));
  } else if (record.cells.size() > columns) {
    faults.add(
        "line {}: has {} cells, but the header has {}; a cell that holds the separator, as a "
        "decimal comma may be, needs quotation marks",
        record.line, record.cells.size(), columns);
  }
}

}  // namespace

CsvTable::CsvTable(std::string_view text, std::string source,
                   std::span<const std::string_view> landmarks)
    : source_(std::move(source)) {
  auto records = records_from_header(text, landmarks);
  CsvRecord record;
  if (!records.next(record)) {
    throw InputError(source_ + ": the file is empty");
  }
  header_ = record.cells;
  const auto columns = header_.size();
  model::Faults faults;
  check_record(record, columns, source_, faults);
  std::size_t rows_before_footnotes = 0;
  std::size_t previous_line = record.line;
  std::size_t narrowest = columns;
  std::vector<std::string> units;
  while (!faults.is_full() && records.next(record)) {
    if (is_comment(record, columns) || record.cells == header_ || record.cells == units) {
      continue;
    }
    if (rows() == 0 && units.empty() && record.cells.size() <= columns &&
        is_row_of_units(record, header_)) {
      units = record.cells;
      continue;
    }
    check_record(record, columns, source_, faults);
    // Footnotes are lone cells of text, set apart by an empty row, with nothing after them.
    const bool set_apart = record.line > previous_line + 1 || rows_before_footnotes < rows();
    add_row(record.cells, record.line);
    if (!set_apart || !is_footnote(record, columns)) {
      rows_before_footnotes = rows();
      if (!record.has_line_end && !record.has_open_quote && record.width < narrowest) {
        faults.add("line {}: the file is cut off: it ends after {} of {} cells", record.line,
                   record.width, columns);
      }
      narrowest = std::min(narrowest, record.width);
    }
    previous_line = record.line;
  }
  faults.throw_if_any(source_);
  lines_.resize(rows_before_footnotes);
  add_units(units);
  find_decimal_mark(records.separator());
}

void CsvTable::add_units(const std::vector<std::string>& units) {
  for (std::size_t column = 0; column < units.size(); ++column) {
    const auto bracketed = split_brackets(units[column]);
    const std::string_view unit =
        bracketed.name.empty() ? bracketed.unit : std::string_view(units[column]);
    if (parse_measure(unit) &&
        lower_case(split_brackets(header_[column]).unit) != lower_case(unit)) {
      header_[column] += fmt::format(" ({})", unit);
    }
  }
}

CsvTable CsvTable::with_rows(std::span<const std::size_t> rows) const {
  CsvTable part;
  part.source_ = source_;
  part.header_ = header_;
  part.mark_ = mark_;
  for (const std::size_t row : rows) {
    for (std::size_t column = 0; column < header_.size(); ++column) {
      part.cells_ += text(row, column);
      part.ends_.push_back(static_cast<std::uint32_t>(part.cells_.size()));
    }
    part.lines_.push_back(line(row));
  }
  return part;
}

void CsvTable::add_row(const std::vector<std::string>& cells, std::size_t line) {
  if (ends_.size() + header_.size() > model::limits::values || rows() > model::limits::table_rows) {
    throw InputError(fmt::format("{}: is beyond the limit of {} rows or {} cells", source_,
                                 model::limits::table_rows, model::limits::values));
  }
  for (std::size_t column = 0; column < header_.size(); ++column) {
    if (column < cells.size()) {
      cells_ += cells[column];
    }
    ends_.push_back(static_cast<std::uint32_t>(cells_.size()));
  }
  lines_.push_back(line);
}

void CsvTable::find_decimal_mark(char separator) {
  bool points = false;
  bool commas = false;
  const bool may_have_commas = cells_.find(',') != std::string::npos;
  for (std::size_t cell = 0; cell < rows() * header_.size(); ++cell) {
    const auto number =
        written_number(number_in(text(cell / header_.size(), cell % header_.size())));
    points = points || (number.with_point && !number.with_comma);
    commas = commas || (number.with_comma && !number.with_point);
    if (points && !may_have_commas) {
      break;
    }
  }
  if (points != commas) {
    mark_ = points ? DecimalMark::point : DecimalMark::comma;
  } else if (!commas && !may_have_commas && separator != ';') {
    mark_ = DecimalMark::point;
  }
}

std::optional<std::size_t> CsvTable::find_column(std::string_view heading) const {
  auto found = std::ranges::find(header_, heading);
  if (found == header_.end()) {
    const auto key = [](std::string_view text) {
      const auto [name, unit] = split_brackets(text);
      return heading_key(needs_no_converting(unit) ? name : text);
    };
    found = std::ranges::find(header_, key(heading), key);
  }
  return found == header_.end() ? std::nullopt
                                : std::optional<std::size_t>(found - header_.begin());
}

std::size_t CsvTable::column(std::string_view heading) const {
  if (const auto found = find_column(heading)) {
    return *found;
  }
  throw InputError(fmt::format("{}: has no column {}{}", source_, model::in_quotes(heading),
                               suggestion(heading, header_)));
}

std::string_view CsvTable::text(std::size_t row, std::size_t column) const {
  const auto cell = row * header_.size() + column;
  return std::string_view(cells_).substr(ends_.at(cell), ends_.at(cell + 1) - ends_[cell]);
}

bool CsvTable::is_blank(std::size_t row, std::size_t column) const {
  const auto cell = text(row, column);
  return cell.empty() || (cell.size() <= 4 && !is_digit(cell.back()) &&
                          is_one_of(lower_case(cell), {"na", "n/a", "#n/a", "null", "none", "-",
                                                       "\u2013", "\u2014"}));
}

std::optional<Amount> CsvTable::amount(std::size_t row, std::size_t column) const {
  if (is_blank(row, column)) {
    return std::nullopt;
  }
  const auto cell = text(row, column);
  if (const auto plain = mark_ == DecimalMark::point ? parse_number(cell) : std::nullopt) {
    return Amount{*plain, {}};
  }
  auto [digits, unit] = split_number(cell);
  const auto number = written_number(digits);
  if (number.is_ambiguous() && mark_ == DecimalMark::unknown) {
    throw InputError(fmt::format(
        "{}: {} could be {} or {}, and no other number settles it; write it without a thousands "
        "separator, or with another decimal",
        place(row, column), model::in_quotes(cell), *number.with_point, *number.with_comma));
  }
  if (!number.with_point && !number.with_comma) {
    throw InputError(
        fmt::format("{}: {} is not a finite number", place(row, column), model::in_quotes(cell)));
  }
  if (!unit.empty() && !parse_measure(unit)) {
    throw InputError(
        fmt::format("{}: {} is not a finite number, and {} is no known unit of measure",
                    place(row, column), model::in_quotes(cell), model::in_quotes(unit)));
  }
  const bool as_comma = number.with_comma && (mark_ == DecimalMark::comma || !number.with_point);
  return Amount{(as_comma ? number.with_comma : number.with_point).value_or(0), std::move(unit)};
}

std::optional<double> CsvTable::optional_number(std::size_t row, std::size_t column) const {
  const auto found = amount(row, column);
  if (!found) {
    return std::nullopt;
  }
  if (!is_one_of(found->unit, {"", "%"}) && !needs_no_converting(found->unit)) {
    throw InputError(fmt::format("{}: {} must be a plain number", place(row, column),
                                 model::in_quotes(text(row, column))));
  }
  return found->unit == "%" ? found->value / 100 : found->value;
}

double CsvTable::number(std::size_t row, std::size_t column) const {
  if (const auto value = optional_number(row, column)) {
    return *value;
  }
  throw InputError(place(row, column) + ": a number is missing");
}

std::string CsvTable::place(std::size_t row) const {
  return fmt::format("{}: line {}", source_, line(row));
}

std::string CsvTable::place(std::size_t row, std::size_t column) const {
  return fmt::format("{}, column {}", place(row), model::in_quotes(header_.at(column)));
}

CsvTable read_csv(const std::filesystem::path& path, std::span<const std::string_view> landmarks) {
  return {read_text(path), path.string(), landmarks};
}

std::string_view without_unit(std::string_view heading) {
  const auto [name, unit] = split_brackets(heading);
  return parse_measure(unit) ? name : heading;
}

bool is_remark_heading(std::string_view heading) {
  return heading.starts_with('_') ||
         is_one_of(folded(heading), {"note", "notes", "comment", "comments", "remark", "remarks",
                                     "description", "weekday", "unnamed0"});
}

bool is_totals_label(std::string_view cell) {
  if (cell.empty() || is_digit(cell.front())) {
    return false;
  }
  const auto words = lower_case(cell);
  const auto first = std::string_view(words).substr(0, words.find_first_of(" :("));
  return is_one_of(first, {"total", "totals", "sum", "subtotal", "average", "mean"}) ||
         words.ends_with(" total");
}

}  // namespace penstock::io
