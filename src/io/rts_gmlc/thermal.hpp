#pragma once

#include <cstddef>

#include "io/csv/csv_table.hpp"
#include "penstock/case.hpp"

namespace penstock::io::rts_gmlc {

/// A row of gen.csv whose unit type is CT, CC, STEAM or NUCLEAR.
ThermalUnit read_thermal_unit(const CsvTable& generators, std::size_t index);

}  // namespace penstock::io::rts_gmlc
