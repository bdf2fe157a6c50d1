#include "io/xlsx/tables.hpp"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <algorithm>
#include <fstream>

#include "io/csv/csv_records.hpp"
#include "io/csv/csv_table.hpp"
#include "io/text/text.hpp"
#include "io/text/words.hpp"
#include "io/xlsx/workbook.hpp"
#include "model/faults.hpp"
#include "penstock/error.hpp"

namespace penstock::io::xlsx {
namespace {

/// By the first word of its name, so that "series wind" is a second table of series. Empty if that
/// is no kind of table.
std::string kind_of(const Sheet& sheet) {
  const std::string_view name = trim(sheet.name);
  std::string word = lower_case(name.substr(0, name.find_first_of(" _-(")));
  word = is_one_of(word, {"units", "generators"}) ? "fleet" : word == "load" ? "demand" : word;
  const bool is_kind = std::ranges::count(part_table_kinds, word) > 0 ||
                       std::ranges::count(series_table_kinds, word) > 0 || word == "settings";
  return is_kind ? word : "";
}

bool is_for_people(const Sheet& sheet) {
  return is_remark_heading(sheet.name) || is_one_of(folded(sheet.name), {"readme", "about"});
}

std::string names_of(const std::vector<Sheet>& sheets) {
  std::vector<std::string> names;
  for (const Sheet& sheet : sheets) {
    names.push_back(model::in_quotes(sheet.name));
  }
  return fmt::to_string(fmt::join(names, ", "));
}

/// Those that hold a table, or that are named as if they did.
std::vector<Sheet> table_sheets(const Workbook& book) {
  std::vector<Sheet> sheets = book.sheets();
  std::erase_if(sheets, [&](const Sheet& sheet) {
    return kind_of(sheet).empty() &&
           (is_for_people(sheet) || sheet.is_hidden ||
            (book.sheets().size() > 1 && trim(book.text_of(sheet)).empty()));
  });
  return sheets;
}

/// Rows of a key and its value, as --table-option takes them.
void read_settings(const std::string& text, const std::string& source, CaseDraft& draft) {
  CsvRecords records(text, ',');
  for (CsvRecord row; records.next(row);) {
    row.cells.resize(std::max<std::size_t>(2, row.cells.size()));
    if (folded(row.cells[1]) == "value") {
      continue;
    }
    try {
      const auto keys = CaseDraft::option_keys();
      if (std::ranges::count(keys, row.cells[0]) == 0) {
        throw InputError(fmt::format("{} is no setting; they are {}",
                                     model::in_quotes(row.cells[0]), fmt::join(keys, ", ")));
      }
      draft.set(row.cells[0], row.cells[1]);
    } catch (const InputError& error) {
      throw InputError(fmt::format("{}: line {}: {}", source, row.line, error.what()));
    }
  }
}

}  // namespace

bool is_workbook(const std::filesystem::path& path) {
  std::error_code unknown;
  std::string start(4, ' ');
  return std::filesystem::is_regular_file(path, unknown) &&
         std::ifstream(path, std::ios::binary).read(start.data(), std::ssize(start)) &&
         start == "PK\x03\x04";
}

std::string read_table_text(const std::filesystem::path& path, std::string_view kind) {
  const std::string& whole = path.native();
  std::error_code unknown;
  std::size_t mark = std::filesystem::exists(path, unknown) ? std::string::npos : whole.find('#');
  while (mark != std::string::npos && !is_workbook(whole.substr(0, mark))) {
    mark = whole.find('#', mark + 1);
  }
  const std::string file = whole.substr(0, mark);
  if (!is_workbook(file)) {
    return read_text(path);
  }
  const Workbook book(read_bytes(file), file);
  const bool is_named = mark != std::string::npos;
  std::vector<Sheet> fitting = is_named ? book.sheets() : table_sheets(book);
  if (is_named || fitting.size() > 1) {
    std::erase_if(fitting, [&](const Sheet& sheet) {
      return is_named ? lower_case(sheet.name) != lower_case(whole.substr(mark + 1))
                      : kind_of(sheet) != kind;
    });
  }
  if (fitting.size() != 1) {
    throw InputError(fmt::format("{}: name one of its sheets, as in {}#SHEET; it has {}", whole,
                                 file, names_of(book.sheets())));
  }
  return book.text_of(fitting.front());
}

CaseDraft draft_from_workbook(const std::filesystem::path& path, const ReadOptions& options) {
  const Workbook book(read_bytes(path), path.string());
  const std::vector<Sheet> sheets = table_sheets(book);
  if (std::ranges::count(sheets, "snapshots", &Sheet::name) > 0) {
    throw InputError(path.string() +
                     ": is a PyPSA network as a workbook, which Penstock does not read; load it in "
                     "PyPSA, and save it with export_to_netcdf");
  }
  CaseDraft draft;
  model::Faults faults;
  for (const Sheet& sheet : sheets) {
    const std::string source = fmt::format("{}#{}", path.string(), sheet.name);
    const std::string kind =
        sheets.size() == 1 && kind_of(sheet).empty() ? "fleet" : kind_of(sheet);
    if (kind.empty()) {
      faults.add(
          "sheet {} is no kind of table; begin its name with one of {}, {} or settings, or with _ "
          "to keep it as a remark",
          model::in_quotes(sheet.name), fmt::join(part_table_kinds, ", "),
          fmt::join(series_table_kinds, ", "));
    } else if (kind == "settings") {
      read_settings(book.text_of(sheet), source, draft);
    } else {
      draft.tables.push_back({kind, source, book.text_of(sheet)});
    }
    if (sheet.is_hidden) {
      options.note(source + ": is hidden, but is read");
    }
  }
  faults.throw_if_any(path.string());
  return draft;
}

}  // namespace penstock::io::xlsx
