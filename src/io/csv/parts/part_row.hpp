#pragma once

// A row becomes the JSON object of its part, so that tables and JSON share one set of rules.

#include <functional>

#include "io/csv/parts/table_layout.hpp"
#include "io/json/json_writer.hpp"

namespace penstock::io {

class PartTable {
 public:
  /// Throws InputError if the headings do not fit the layout.
  PartTable(const CsvTable& table, const TableLayout& layout, Assembly& assembly);

  /// Throws InputError unless there is a column for one of the keys.
  void require(TableLayout::Words keys) const;
  bool has_column(std::string_view key) const { return columns.contains(key); }
  /// All but the rows of totals. `label` is the column of names.
  std::vector<std::size_t> rows_of_parts(std::string_view label);

  /// Reads `json`, which holds groups of parts as a case does, into the case.
  void add_parts_to_case();

  const CsvTable& table;
  const ByName<Column> columns;
  Assembly& assembly;
  model::Faults faults;
  JsonWriter json;

 private:
  bool holds_sums(std::size_t row, std::span<const std::size_t> rows_above) const;
};

/// Each reading of a cell adds to the table's faults if it must, and then gives 0 or no text.
class PartRow {
 public:
  PartRow(PartTable& table, std::size_t row) : table_(table), row_(row) {}

  JsonWriter& json() { return table_.json; }
  Assembly& assembly() { return table_.assembly; }
  std::string place() const { return table_.table.place(row_); }
  bool is_sound() const { return is_sound_; }

  bool has(std::string_view key) const;
  std::string_view text(std::string_view key);
  bool flag(std::string_view key);
  /// The unit of measure of the cell, or else of its heading.
  std::string unit(std::string_view key) const;
  /// In the units of the column's rule; 0 if blank; `unlimited` for "inf", where the rule allows.
  double number(std::string_view key);
  double number_in(std::string_view key, std::string_view units);
  bool is_share(std::string_view key) const;

  /// Adds "line 3, column KEY: CELL RULE", and "line 3: SENTENCE".
  void fault(std::string_view key, std::string_view rule);
  void fault(const std::string& sentence);

  /// Begins the part's object with each of its fields that has a cell.
  template <typename Part>
  void begin_part(std::string_view name) {
    begin_object(model::Schema<Part>::label, name);
    model::Schema<Part>::fields([&]<typename Member>(const model::Field& field, Member) {
      if (rule_of_field<model::ValueOf<Member>>(field) && has(field.key) &&
          !kept_.contains(field.key)) {
        write_field(field.key);
      }
    });
  }
  /// For a field that the caller writes in its own way.
  void keep_from_part(std::string_view key) { kept_.emplace(key); }
  void end_part() {
    json().end_object();
    finish();
  }
  /// Reports the cells that nothing has read.
  void finish();

  struct Term {
    std::string_view key;
    std::string column;
  };
  /// A blank cell counts as 0.
  void write_object(std::initializer_list<Term> terms);
  /// The numbered pairs of columns, as a list of objects. False if the row has none.
  bool write_points(std::string_view key, const Term& x, const Term& y);

 private:
  const Column* column(std::string_view key) const;
  double converted(std::string_view key, const Column& column, std::string_view units);
  void begin_object(std::string_view label, std::string_view name);
  void write_field(std::string_view key);
  void write_periods(std::string_view key);

  PartTable& table_;
  std::size_t row_;
  std::set<std::string, std::less<>> used_;
  std::set<std::string, std::less<>> kept_;
  ByName<double> numbers_;  // so that a bad cell is reported once
  bool is_sound_ = true;
};

/// Reads a table whose parts are all of one group. `write` gets each row that is not one of totals.
void read_group_table(PartTable& table, std::string_view group, std::string_view label_key,
                      const std::function<void(PartRow&)>& write);

}  // namespace penstock::io
