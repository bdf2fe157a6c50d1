#pragma once

// What the files that write the rows of tables share.

#include <string>
#include <vector>

#include "exports/outcome.hpp"
#include "exports/tables.hpp"
#include "io/csv/csv_writer.hpp"

namespace penstock::exports {

/// One result on its way into a table.
class Sheet {
 public:
  Sheet(const Case& problem, std::optional<std::string_view> member, const TableWriter::Sink& sink,
        double volume_scale);

  io::CsvWriter& begin_row() { return member_ ? csv_.text(*member_) : csv_; }
  io::CsvWriter& hour_and_time(int step) { return csv_.number(step + 1).text(times_[step]); }
  const std::string& time(int step) const { return times_[step]; }
  double volume_scale() const { return volume_scale_; }
  void end_row();
  /// With the last column of every table by scenario.
  void end_row(const Outcome& outcome);
  void flush() { sink_(csv_.take()); }

 private:
  std::optional<std::string_view> member_;
  const TableWriter::Sink& sink_;
  double volume_scale_;
  std::vector<std::string> times_;
  io::CsvWriter csv_;
};

template <class Values>
std::optional<double> cell(const Values& values, std::size_t index) {
  return index < values.size() ? std::optional<double>(values[index]) : std::nullopt;
}

/// It has one of the two writers. With `outcome_rows`, the column `scenario` follows its header.
struct Table {
  std::string_view name;
  std::string_view header;
  void (*outcome_rows)(const Outcome&, Sheet&) = nullptr;
  Lines lines = Lines::left_out;
  void (*result_rows)(const io::hdf5::StoredResult&, Sheet&) = nullptr;
};

std::vector<Table> resource_tables();
std::vector<Table> system_tables();
std::vector<Table> grid_tables();

}  // namespace penstock::exports
