#pragma once

// Tables that have a row for each unit, line or other part.

#include <string>
#include <string_view>

#include "io/csv/assembly.hpp"
#include "io/csv/csv_table.hpp"
#include "io/csv/unit_rows.hpp"

namespace penstock::io {

/// `kind` is one of `part_table_kinds`. Throws InputError if the text is no table with rows.
CsvTable open_part_table(std::string_view kind, std::string_view text, const std::string& source);

/// Adds the table's parts to the case. Throws InputError with every fault found.
void read_part_table(std::string_view kind, const CsvTable& table, Assembly& assembly);

/// Throws InputError for curves that no row of a reservoir has taken.
void check_curves_are_used(const Assembly& assembly);

UnitRows translate_unit_table(const CsvTable& table, const UnitContext& context,
                              Assembly& assembly);

// One for each kind.
void read_fleet_table(const CsvTable& table, Assembly& assembly);
void read_reservoir_table(const CsvTable& table, Assembly& assembly);
void read_bus_table(const CsvTable& table, Assembly& assembly);
void read_line_table(const CsvTable& table, Assembly& assembly);
void read_link_table(const CsvTable& table, Assembly& assembly);
void read_product_table(const CsvTable& table, Assembly& assembly);
void read_constraint_table(const CsvTable& table, Assembly& assembly);
void read_weight_table(const CsvTable& table, Assembly& assembly);
void read_curve_table(const CsvTable& table, Assembly& assembly);
void read_pump_table(const CsvTable& table, Assembly& assembly);
void read_cut_table(const CsvTable& table, Assembly& assembly);

}  // namespace penstock::io
