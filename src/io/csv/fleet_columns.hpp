#pragma once

// What each column of a fleet table stands for.

#include <array>
#include <map>
#include <optional>
#include <string>
#include <string_view>

#include "io/csv/csv_table.hpp"

namespace penstock::io {

/// The folded headings that the column of names may have.
inline constexpr auto fleet_name_headings =
    std::to_array<std::string_view>({"name", "unit", "unitname", "generator"});

enum class CellType { number, flag, text, periods };

struct FleetColumn {
  std::size_t index = 0;
  CellType type = CellType::number;
  bool is_field = false;  ///< its key is that of a field in JSON, to which its cell is copied
};

/// By key: a JSON key, "name", "type", a cost parameter, or a point's such as "mw_1".
using FleetColumns = std::map<std::string, FleetColumn, std::less<>>;

/// Throws InputError if a heading is unknown, or means the same as another.
FleetColumns fleet_columns(const CsvTable& table);

bool is_thermal_kind(std::string_view type);
/// The JSON group for a lower-case word in the column "type"; empty if there is none.
std::string_view group_of_type(std::string_view type);

}  // namespace penstock::io
