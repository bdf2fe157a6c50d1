#include "study/store/summary_table.hpp"

#include <algorithm>
#include <cmath>
#include <functional>
#include <limits>
#include <set>

#include "io/csv/csv_writer.hpp"
#include "io/text/text.hpp"

namespace penstock::study {
namespace {

using io::hdf5::Group;
using OptionalNumber = std::optional<double>;

constexpr double no_number = std::numeric_limits<double>::quiet_NaN();

/// A column of text or of numbers: one pair of the functions is set.
template <class Row>
struct Column {
  std::string name;
  std::string units{};
  std::function<std::string(const Row&)> text{};
  std::function<void(Row&, std::string)> set_text{};
  std::function<OptionalNumber(const Row&)> number{};
  std::function<void(Row&, double)> set_number{};
};

template <class Row>
Column<Row> column(const char* name, std::string Row::*field) {
  return {.name = name,
          .text = [field](const Row& row) { return row.*field; },
          .set_text = [field](Row& row, const std::string& text) { row.*field = text; }};
}

template <class Row>
Column<Row> column(const char* name, OptionalNumber Row::*field, const char* units) {
  return {.name = name,
          .units = units,
          .number = [field](const Row& row) { return row.*field; },
          .set_number = [field](Row& row, double value) { row.*field = value; }};
}

template <class Part>
Column<MemberRow> column(const char* name, std::optional<Part> MemberRow::*part,
                         double Part::*field, const char* units) {
  return {.name = name,
          .units = units,
          .number =
              [=](const MemberRow& row) {
                return row.*part ? OptionalNumber(*(row.*part).*field) : std::nullopt;
              },
          .set_number =
              [=](MemberRow& row, double value) {
                row.*part = (row.*part).value_or(Part{});
                *(row.*part).*field = value;
              }};
}

/// It must follow the column of the shortfall's energy.
Column<MemberRow> hours_column(const char* name, std::optional<Shortfall> MemberRow::*part) {
  return {.name = name,
          .text = [=](const MemberRow& row) { return (row.*part).value_or(Shortfall{}).hours; },
          .set_text =
              [=](MemberRow& row, std::string hours) {
                if (row.*part) {
                  (row.*part)->hours = std::move(hours);
                }
              }};
}

Column<MemberRow> proven_column() {
  return {.name = "change_is_proven",
          .number =
              [](const MemberRow& row) {
                return row.sensitivity ? OptionalNumber(row.sensitivity->is_proven())
                                       : std::nullopt;
              },
          .set_number = [](MemberRow&, double) {}};
}

std::vector<Column<MemberRow>> member_columns() {
  using Row = MemberRow;
  return {column("name", &Row::name),
          column("status", &Row::status),
          column("cost", &Row::cost, "$"),
          column("lower_bound", &Row::lower_bound, "$"),
          column("gap", &Row::gap, "1"),
          column("seconds", &Row::seconds, "s"),
          column("iterations", &Row::iterations, "1"),
          column("source", &Row::source),
          column("start", &Row::start),
          column("hours", &Row::hours, "h"),
          column("scenario", &Row::scenario),
          column("base", &Row::base),
          column("change", &Row::sensitivity, &Sensitivity::change, "$"),
          column("change_least", &Row::sensitivity, &Sensitivity::least, "$"),
          column("change_most", &Row::sensitivity, &Sensitivity::most, "$"),
          proven_column(),
          column("chain", &Row::chain),
          column("kept_hours", &Row::kept_hours, "h"),
          column("kept_cost", &Row::kept_cost, "$"),
          column("unserved_mwh", &Row::unserved, &Shortfall::mwh, "MWh"),
          hours_column("unserved_hours", &Row::unserved),
          column("surplus_mwh", &Row::surplus, &Shortfall::mwh, "MWh"),
          hours_column("surplus_hours", &Row::surplus),
          column("reserve_shortfall_mwh", &Row::reserve_shortfall, &Shortfall::mwh, "MWh"),
          hours_column("reserve_shortfall_hours", &Row::reserve_shortfall),
          column("reason", &Row::reason)};
}

Column<MemberRow> total_column(const char* name, OptionalNumber Totals::*field, const char* units) {
  return {.name = name,
          .units = units,
          .number = [field](const MemberRow& row) { return row.totals.*field; },
          .set_number = [field](MemberRow& row, double value) { row.totals.*field = value; }};
}

/// The columns that the first studies lack. In CSV they come last, so that no other has moved.
std::vector<Column<MemberRow>> later_columns() {
  return {column("note", &MemberRow::note), total_column("starts", &Totals::starts, "1"),
          total_column("mean_price", &Totals::mean_price, "$/MWh"),
          total_column("curtailed_mwh", &Totals::curtailed_mwh, "MWh"),
          total_column("future_cost", &Totals::future_cost, "$")};
}

/// The columns that studies of version 1.1 lack too.
std::vector<Column<MemberRow>> latest_columns() {
  using Row = MemberRow;
  return {column("product_shortfall_mwh", &Row::product_shortfall, &Shortfall::mwh, "MWh"),
          hours_column("product_shortfall_hours", &Row::product_shortfall),
          column("overload_mwh", &Row::overload, &Shortfall::mwh, "MWh"),
          hours_column("overload_hours", &Row::overload),
          column("rejected_schedules", &Row::rejected_schedules, "1")};
}

/// Totals by a name of the user's: an array over members and names, or in CSV a column for each.
struct NamedTotals {
  const char* name;
  const char* axis;
  const char* units;
  std::map<std::string, double> Totals::*field;

  std::vector<std::string> names_in(const Summary& summary) const {
    std::set<std::string> names;
    for (const MemberRow& row : summary.members) {
      for (const auto& [label, value] : row.totals.*field) {
        names.insert(label);
      }
    }
    return {names.begin(), names.end()};
  }

  OptionalNumber find(const MemberRow& row, const std::string& label) const {
    const auto found = (row.totals.*field).find(label);
    return found == (row.totals.*field).end() ? std::nullopt : OptionalNumber(found->second);
  }
};

constexpr std::array named_totals{
    NamedTotals{"energy_mwh", "supply", "MWh", &Totals::energy_mwh},
    NamedTotals{"constraint_use", "constraint", "", &Totals::constraint_use},
    NamedTotals{"renewable_mwh", "renewable_fuel", "MWh", &Totals::renewable_mwh}};

void write_named_totals(const Group& group, const NamedTotals& totals, const Summary& summary) {
  const std::vector<std::string> names = totals.names_in(summary);
  std::vector<double> numbers;
  for (const MemberRow& row : summary.members) {
    for (const std::string& name : names) {
      numbers.push_back(totals.find(row, name).value_or(no_number));
    }
  }
  if (!names.empty()) {
    group.write_axis(totals.axis, names);
    group.write(totals.name, numbers, {"member", totals.axis}, totals.units);
  }
}

void read_named_totals(const Group& group, const NamedTotals& totals, Summary& summary) {
  if (!group.has(totals.name)) {
    return;
  }
  const auto names = group.read_texts(totals.axis);
  const auto numbers = group.read_numbers(totals.name, {"member", totals.axis});
  for (std::size_t cell = 0; cell < numbers.size(); ++cell) {
    if (!std::isnan(numbers[cell])) {
      (summary.members[cell / names.size()].totals.*totals.field)[names[cell % names.size()]] =
          numbers[cell];
    }
  }
}

/// A parameter keeps its name, even if that is one of these.
std::vector<Column<MemberRow>> later_csv_columns(const Summary& summary) {
  auto columns = later_columns();
  for (const NamedTotals& totals : named_totals) {
    for (const std::string& name : totals.names_in(summary)) {
      columns.push_back({.name = totals.name + (":" + name),
                         .number = [=](const MemberRow& row) { return totals.find(row, name); }});
    }
  }
  std::ranges::move(latest_columns(), std::back_inserter(columns));
  for (auto& column : columns) {
    while (std::ranges::count(summary.parameter_names, column.name) > 0) {
      column.name += "_";
    }
  }
  return columns;
}

std::vector<Column<ChainRow>> chain_columns() {
  using Row = ChainRow;
  return {column("name", &Row::name),        column("status", &Row::status),
          column("cost", &Row::cost, "$"),   column("start", &Row::start),
          column("hours", &Row::hours, "h"), column("reason", &Row::reason)};
}

/// The names are the coordinates of `axis`.
template <class Row>
void write_columns(const Group& group, const std::string& axis, const std::vector<Row>& rows,
                   const std::vector<Column<Row>>& columns) {
  for (const Column<Row>& column : columns) {
    std::vector<std::string> texts;
    std::vector<double> numbers;
    for (const Row& row : rows) {
      column.text ? texts.push_back(column.text(row))
                  : numbers.push_back(column.number(row).value_or(no_number));
    }
    if (column.name == "name") {
      group.write_axis(axis, texts);
    } else if (column.text) {
      group.write(column.name, texts, {axis});
    } else {
      group.write(column.name, numbers, {axis}, column.units);
    }
  }
}

template <class Row>
void read_columns(const Group& group, const std::string& axis,
                  const std::vector<Column<Row>>& columns, std::vector<Row>& rows) {
  rows.resize(group.read_texts(axis).size());
  for (const Column<Row>& column : columns) {
    if (column.text) {
      auto texts = group.read_texts(column.name == "name" ? axis : column.name, {axis});
      for (std::size_t index = 0; index < rows.size(); ++index) {
        column.set_text(rows[index], std::move(texts[index]));
      }
      continue;
    }
    const auto numbers = group.read_numbers(column.name, {axis});
    for (std::size_t index = 0; index < rows.size(); ++index) {
      if (!std::isnan(numbers[index])) {
        column.set_number(rows[index], numbers[index]);
      }
    }
  }
}

void write_parameters(const Group& group, const Summary& summary) {
  std::vector<double> numbers;
  std::vector<std::string> texts;
  for (const MemberRow& row : summary.members) {
    for (const ParameterValue& value : row.parameters) {
      const bool is_number = std::holds_alternative<double>(value);
      numbers.push_back(is_number ? std::get<double>(value) : no_number);
      texts.push_back(is_number ? "" : std::get<std::string>(value));
    }
  }
  group.write_axis("parameter", summary.parameter_names);
  group.write("parameter_number", numbers, {"member", "parameter"});
  group.write("parameter_text", texts, {"member", "parameter"});
}

void read_parameters(const Group& group, Summary& summary) {
  summary.parameter_names = group.read_texts("parameter");
  const auto numbers = group.read_numbers("parameter_number", {"member", "parameter"});
  const auto texts = group.read_texts("parameter_text", {"member", "parameter"});
  for (std::size_t cell = 0; cell < numbers.size(); ++cell) {
    summary.members[cell / summary.parameter_names.size()].parameters.push_back(
        std::isnan(numbers[cell]) ? ParameterValue(texts[cell]) : ParameterValue(numbers[cell]));
  }
}

}  // namespace

std::vector<std::string> summary_column_names() {
  std::vector<std::string> names;
  for (const auto& column : member_columns()) {
    names.push_back(column.name);
  }
  return names;
}

void write_summary_csv(const std::filesystem::path& path, const Summary& summary) {
  const auto columns = member_columns();
  io::CsvWriter csv;
  for (const auto& names : {summary_column_names(), summary.parameter_names}) {
    for (const std::string& name : names) {
      csv.text(name);
    }
  }
  const auto later = later_csv_columns(summary);
  for (const auto& column : later) {
    csv.text(column.name);
  }
  csv.end_row();
  for (const MemberRow& row : summary.members) {
    const auto write = [&](const Column<MemberRow>& column) {
      column.text ? csv.text(column.text(row)) : csv.number(column.number(row));
    };
    std::ranges::for_each(columns, write);
    for (const ParameterValue& value : row.parameters) {
      std::holds_alternative<double>(value) ? csv.number(std::get<double>(value))
                                            : csv.text(std::get<std::string>(value));
    }
    std::ranges::for_each(later, write);
    csv.end_row();
  }
  io::write_text(path, csv.str());
}

Group write_member_rows(const Group& study, const Summary& summary) {
  Group group = study.create_group("summary");
  write_columns(group, "member", summary.members, member_columns());
  write_columns(group, "member", summary.members, later_columns());
  write_columns(group, "member", summary.members, latest_columns());
  for (const NamedTotals& totals : named_totals) {
    write_named_totals(group, totals, summary);
  }
  if (!summary.parameter_names.empty()) {
    write_parameters(group, summary);
  }
  return group;
}

Group write_chain_rows(const Group& study, const Summary& summary) {
  Group group = study.create_group("chain_summary");
  write_columns(group, "chain", summary.chains, chain_columns());
  write_columns(group, "chain", summary.chains, {column("note", &ChainRow::note)});
  return group;
}

Summary read_summary_groups(const Group& study) {
  Summary summary;
  const Group members = study.group("summary");
  read_columns(members, "member", member_columns(), summary.members);
  for (auto columns : {later_columns(), latest_columns()}) {
    std::erase_if(columns, [&](const auto& column) { return !members.has(column.name); });
    read_columns(members, "member", columns, summary.members);
  }
  for (const NamedTotals& totals : named_totals) {
    read_named_totals(members, totals, summary);
  }
  if (members.has("parameter")) {
    read_parameters(members, summary);
  }
  if (study.has("chain_summary")) {
    const Group chains = study.group("chain_summary");
    read_columns(chains, "chain", chain_columns(), summary.chains);
    if (chains.has("note")) {
      read_columns(chains, "chain", {column("note", &ChainRow::note)}, summary.chains);
    }
  }
  return summary;
}

}  // namespace penstock::study
