#include "study/scaling/scaling_table.hpp"

#include <algorithm>
#include <cmath>
#include <type_traits>

#include "io/csv/csv_writer.hpp"
#include "io/hdf5/group.hpp"
#include "io/text/text.hpp"
#include "penstock/version.hpp"

namespace penstock::study {
namespace {

constexpr int scaling_format_version = 1;

/// Calls `visit` with the name, units and field of each column of numbers.
template <class Row, class Visit>
void visit_scaling_columns(Row& row, const Visit& visit) {
  visit("ranks", "1", row.timing.ranks);
  visit("threads", "1", row.timing.threads);
  visit("seconds", "s", row.timing.total_seconds);
  visit("speed_up", "1", row.speed_up);
  visit("efficiency", "1", row.efficiency);
  visit("load_imbalance", "1", row.timing.load_imbalance);
  visit("subproblem_seconds", "s", row.timing.subproblem_seconds);
  visit("communication_seconds", "s", row.timing.communication_seconds);
  visit("multiplier_seconds", "s", row.timing.multiplier_seconds);
  visit("recovery_seconds", "s", row.timing.recovery_seconds);
  visit("serial_seconds", "s", row.timing.serial_seconds);
  visit("bytes_per_iteration", "B", row.timing.bytes_per_iteration);
  visit("thermal_units", "1", row.thermal_units);
  visit("iterations", "1", row.iterations);
  visit("cost", "$", row.cost);
}

struct ScalingColumn {
  std::string name;
  std::string units;
  std::vector<double> values;
};

std::vector<ScalingColumn> scaling_columns(const std::vector<ScalingRow>& rows) {
  std::vector<ScalingColumn> columns;
  const ScalingRow any;
  visit_scaling_columns(any, [&](const char* name, const char* units, auto) {
    columns.push_back({name, units, {}});
  });
  for (const ScalingRow& row : rows) {
    auto column = columns.begin();
    visit_scaling_columns(row, [&](const char*, const char*, auto value) {
      (column++)->values.push_back(static_cast<double>(value));
    });
  }
  return columns;
}

}  // namespace

void write_scaling_table(const std::filesystem::path& file, const ScalingTable& table) {
  const auto image = io::hdf5::File::in_memory();
  const io::hdf5::Group& root = image.root();
  io::hdf5::mark_format(root, scaling_format, scaling_format_version);
  root.set_text("program_version", std::string(version()));
  root.set_text("case", table.case_name);
  root.set_text("scaling", table.weak ? "weak" : "strong");
  root.set_integer("repeats", table.repeats);
  root.write_axis("layout", table.rows.size());
  std::vector<std::string> partitions(table.rows.size());
  std::ranges::transform(table.rows, partitions.begin(), &ScalingRow::partition);
  root.write("partition", partitions, {"layout"});
  for (const ScalingColumn& column : scaling_columns(table.rows)) {
    root.write(column.name, column.values, {"layout"}, column.units);
  }
  image.save(file);
}

void write_scaling_csv(const std::filesystem::path& file, const ScalingTable& table) {
  const auto columns = scaling_columns(table.rows);
  io::CsvWriter csv;
  csv.text("partition");
  for (const ScalingColumn& column : columns) {
    csv.text(column.name);
  }
  csv.end_row();
  for (std::size_t row = 0; row < table.rows.size(); ++row) {
    csv.text(table.rows[row].partition);
    for (const ScalingColumn& column : columns) {
      csv.number(column.values[row]);
    }
    csv.end_row();
  }
  io::write_text(file, csv.str());
}

ScalingTable read_scaling_table(const std::filesystem::path& file) {
  const auto source = io::hdf5::File::open(file);
  const io::hdf5::Group& root = source.root();
  io::hdf5::require_format(root, scaling_format, scaling_format_version);
  ScalingTable table{root.text("case"),
                     root.text("scaling") == "weak",
                     static_cast<int>(root.integer("repeats")),
                     {}};
  for (std::string& partition : root.read_texts("partition", {"layout"})) {
    const std::size_t index = table.rows.size();
    ScalingRow& row = table.rows.emplace_back();
    row.partition = std::move(partition);
    visit_scaling_columns(row, [&]<class Number>(const char* name, const char*, Number& field) {
      const double value = root.read_numbers(name, {"layout"})[index];
      if (!std::isfinite(value) || (std::is_same_v<Number, int> && std::abs(value) > 1e9)) {
        root.refuse(name, "holds a number out of range");
      }
      field = static_cast<Number>(value);
    });
  }
  return table;
}

}  // namespace penstock::study
