#include "study/scaling/scaling_table.hpp"

#include <algorithm>
#include <cmath>
#include <limits>
#include <map>
#include <type_traits>

#include "io/csv/csv_writer.hpp"
#include "io/hdf5/group.hpp"
#include "io/text/text.hpp"
#include "penstock/version.hpp"

namespace penstock::study {
namespace {

using io::hdf5::Group;

constexpr int scaling_format_version = 1;

/// One rank of one layout.
struct RankRow {
  std::string partition;
  int ranks = 1;
  int threads = 1;
  int rank = 0;
  parallel::RankCounts counts;
  double critical_path_seconds = 0;
  double cost = 0;
};

// Each calls `visit` with the name, units and field of each column of numbers.

void visit_columns(ScalingRow& row, const auto& visit) {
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
  visit("scenarios", "1", row.scenarios);
  visit("buses", "1", row.buses);
}

/// The first studies lack these.
bool may_be_absent(std::string_view column) { return column == "scenarios" || column == "buses"; }

void visit_columns(RankRow& row, const auto& visit) {
  visit("ranks", "1", row.ranks);
  visit("threads", "1", row.threads);
  visit("rank", "1", row.rank);
  visit("work_seconds", "s", row.counts.work_seconds);
  visit("peak_memory_bytes", "B", row.counts.peak_memory_bytes);
  visit("collectives", "1", row.counts.collectives);
  visit("bytes_sent", "B", row.counts.bytes_sent);
  visit("bytes_received", "B", row.counts.bytes_received);
  visit("critical_path_seconds", "s", row.critical_path_seconds);
  visit("cost", "$", row.cost);
}

void visit_columns(Projection& row, const auto& visit) {
  visit("ranks", "1", row.ranks);
  visit("fixed_seconds", "s", row.fixed_seconds);
  visit("shared_seconds", "s", row.shared_seconds);
  visit("network_seconds", "s", row.network_seconds);
  visit("efficiency", "1", row.efficiency);
  visit("measured_seconds", "s", row.measured_seconds);
}

struct NumberColumn {
  std::string name;
  std::string units;
  std::vector<double> values;
};

double as_number(auto value) { return static_cast<double>(value); }
double as_number(std::optional<double> value) {
  return value.value_or(std::numeric_limits<double>::quiet_NaN());
}

template <class Row>
std::vector<NumberColumn> number_columns(std::vector<Row> rows) {
  std::vector<NumberColumn> columns;
  Row any;
  visit_columns(any, [&](const char* name, const char* units, auto) {
    columns.push_back({name, units, {}});
  });
  for (Row& row : rows) {
    auto column = columns.begin();
    visit_columns(row, [&](const char*, const char*, auto value) {
      (column++)->values.push_back(as_number(value));
    });
  }
  return columns;
}

template <class Row>
void write_rows(const Group& group, const std::string& axis, const std::vector<Row>& rows) {
  group.write_axis(axis, rows.size());
  if constexpr (requires { &Row::partition; }) {
    std::vector<std::string> partitions(rows.size());
    std::ranges::transform(rows, partitions.begin(), &Row::partition);
    group.write("partition", partitions, {axis});
  }
  for (const NumberColumn& column : number_columns(rows)) {
    group.write(column.name, column.values, {axis}, column.units);
  }
}

template <class Row>
std::vector<Row> read_rows(const Group& group, const std::string& axis) {
  std::vector<Row> rows(group.read_numbers("ranks", {axis}).size());
  std::map<std::string, std::vector<double>> columns;
  for (const NumberColumn& column : number_columns<Row>({})) {
    columns[column.name] = may_be_absent(column.name) && !group.has(column.name)
                               ? std::vector<double>(rows.size())
                               : group.read_numbers(column.name, {axis});
  }
  for (std::size_t index = 0; index < rows.size(); ++index) {
    visit_columns(rows[index], [&]<class Number>(const char* name, const char*, Number& field) {
      const double value = columns[name][index];
      if (std::is_same_v<Number, std::optional<double>> && std::isnan(value)) {
        return;
      }
      if (!(std::abs(value) <= (std::is_same_v<Number, int> ? 1e9 : 1e18))) {
        group.refuse(name, "holds a number out of range");
      }
      field = static_cast<Number>(value);
    });
  }
  if constexpr (requires { &Row::partition; }) {
    auto row = rows.begin();
    for (std::string& partition : group.read_texts("partition", {axis})) {
      (row++)->partition = std::move(partition);
    }
  }
  return rows;
}

template <class Row>
void write_csv(const std::filesystem::path& file, const std::vector<Row>& rows) {
  const auto columns = number_columns(rows);
  io::CsvWriter csv;
  csv.text("partition");
  for (const NumberColumn& column : columns) {
    csv.text(column.name);
  }
  csv.end_row();
  for (std::size_t row = 0; row < rows.size(); ++row) {
    csv.text(rows[row].partition);
    for (const NumberColumn& column : columns) {
      csv.number(column.values[row]);
    }
    csv.end_row();
  }
  io::write_text(file, csv.str());
}

std::vector<RankRow> rank_rows(const ScalingTable& table) {
  std::vector<RankRow> rows;
  for (const auto& [partition, threads, cost, counts] : table.counts) {
    const int ranks = static_cast<int>(counts.ranks.size());
    for (int rank = 0; rank < ranks; ++rank) {
      rows.push_back({partition, ranks, threads, rank, counts.ranks[rank],
                      counts.critical_path_seconds, cost});
    }
  }
  return rows;
}

}  // namespace

void write_scaling_table(const std::filesystem::path& file, const ScalingTable& table) {
  const auto image = io::hdf5::File::in_memory();
  const Group& root = image.root();
  io::hdf5::mark_format(root, scaling_format, scaling_format_version);
  root.set_text("program_version", std::string(version()));
  root.set_text("case", table.case_name);
  root.set_text("scaling", table.weak ? "weak" : "strong");
  root.set_integer("repeats", table.repeats);
  write_rows(root, "layout", table.rows);
  if (!table.counts.empty()) {
    write_rows(root.create_group("by_rank"), "row", rank_rows(table));
  }
  if (!table.projections.empty()) {
    write_rows(root.create_group("projection"), "row", table.projections);
  }
  image.save(file);
}

void write_scaling_csv(const std::filesystem::path& file, const ScalingTable& table) {
  write_csv(file, table.rows);
}

void write_rank_counts_csv(const std::filesystem::path& file, const ScalingTable& table) {
  write_csv(file, rank_rows(table));
}

ScalingTable read_scaling_table(const std::filesystem::path& file) {
  const auto source = io::hdf5::File::open(file);
  const Group& root = source.root();
  io::hdf5::require_format(root, scaling_format, scaling_format_version);
  ScalingTable table{root.text("case"), root.text("scaling") == "weak",
                     static_cast<int>(root.integer("repeats")),
                     read_rows<ScalingRow>(root, "layout")};
  for (const RankRow& row : root.has("by_rank") ? read_rows<RankRow>(root.group("by_rank"), "row")
                                                : std::vector<RankRow>()) {
    if (row.rank == 0 || table.counts.empty()) {
      table.counts.push_back(
          {row.partition, row.threads, row.cost, {{}, row.critical_path_seconds}});
    }
    table.counts.back().counts.ranks.push_back(row.counts);
  }
  if (root.has("projection")) {
    table.projections = read_rows<Projection>(root.group("projection"), "row");
  }
  return table;
}

}  // namespace penstock::study
