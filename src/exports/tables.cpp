#include "exports/tables.hpp"

#include <cmath>

#include "exports/sheet.hpp"
#include "model/calendar.hpp"

namespace penstock::exports {
namespace {

std::vector<Table> all_tables() {
  std::vector<Table> tables;
  for (const auto& some : {resource_tables(), system_tables(), grid_tables()}) {
    tables.insert(tables.end(), some.begin(), some.end());
  }
  return tables;
}

}  // namespace

Sheet::Sheet(const Case& problem, std::optional<std::string_view> member,
             const TableWriter::Sink& sink, double volume_scale)
    : member_(member), sink_(sink), volume_scale_(volume_scale), times_(problem.hours) {
  const auto start = model::parse_clock_minute(problem.start);
  for (int t = 0; start && t < problem.hours; ++t) {
    times_[t] = model::format_clock_minute(*start + std::llround(t * problem.step_minutes));
  }
}

void Sheet::end_row() {
  constexpr std::size_t piece_bytes = 1 << 20;
  csv_.end_row();
  if (csv_.str().size() > piece_bytes) {
    flush();
  }
}

void Sheet::end_row(const Outcome& outcome) {
  csv_.text(outcome.scenario);
  end_row();
}

std::vector<std::string> table_names() {
  std::vector<std::string> names;
  for (const Table& table : all_tables()) {
    names.emplace_back(table.name);
  }
  return names;
}

TableWriter::TableWriter(std::string_view table, bool by_member, Sink sink, double volume_scale)
    : sink_(std::move(sink)), volume_scale_(volume_scale) {
  const std::vector<Table> tables = all_tables();
  while (tables.at(table_).name != table) {
    ++table_;
  }
  sink_((by_member ? "member," : "") + std::string(tables[table_].header) +
        (tables[table_].outcome_rows != nullptr ? ",scenario\n" : "\n"));
}

bool TableWriter::is_about_the_solve() const { return all_tables()[table_].result_rows != nullptr; }

void TableWriter::add(const io::hdf5::StoredResult& stored,
                      std::optional<std::string_view> member) {
  const Table table = all_tables()[table_];
  Sheet sheet(stored.problem, member, sink_, volume_scale_);
  if (table.outcome_rows != nullptr) {
    for_each_outcome(stored.problem, stored.result, table.lines,
                     [&](const Outcome& outcome) { table.outcome_rows(outcome, sheet); });
  } else {
    table.result_rows(stored, sheet);
  }
  sheet.flush();
}

}  // namespace penstock::exports
