#include "io/csv/parts/part_tables.hpp"

#include <algorithm>
#include <vector>

#include "penstock/error.hpp"

namespace penstock::io {
namespace {

struct PartTableKind {
  std::string_view name;
  void (*read)(const CsvTable&, Assembly&);
  std::vector<std::string_view> landmarks;  // folded headings that mark the header
};

PartTableKind part_table_kind(std::string_view name) {
  const std::vector<std::string_view> ends{"from", "frombus", "fbus", "bus0", "source"};
  const PartTableKind kinds[] = {
      {"fleet", read_fleet_table, {"name", "unit", "unitname", "generator"}},
      {"reservoirs", read_reservoir_table, {"name", "reservoir", "plant"}},
      {"buses", read_bus_table, {"name", "bus", "busid", "busi", "id", "node"}},
      {"lines", read_line_table, ends},
      {"links", read_link_table, ends},
      {"pumps", read_pump_table, ends},
      {"products", read_product_table, {"name", "product"}},
      {"constraints", read_constraint_table, {"name", "constraint"}},
      {"weights", read_weight_table, {"name", "scenario"}},
      {"curves", read_curve_table, {"name", "reservoir", "plant"}},
      {"cuts", read_cut_table, {"cut", "cost", "intercept", "rhs"}}};
  return *std::ranges::find(kinds, name, &PartTableKind::name);
}

}  // namespace

CsvTable open_part_table(std::string_view kind, std::string_view text, const std::string& source) {
  CsvTable table(text, source, part_table_kind(kind).landmarks);
  if (table.rows() == 0) {
    throw InputError(source + ": has a header, but no rows below it");
  }
  return table;
}

void read_part_table(std::string_view kind, const CsvTable& table, Assembly& assembly) {
  part_table_kind(kind).read(table, assembly);
}

}  // namespace penstock::io
