#pragma once

#include "io/case_file.hpp"
#include "io/json/json_object.hpp"
#include "penstock/case.hpp"

namespace penstock::io {

/// Reads the case's own fields. With `from_tables`, hours and demand are not required.
void read_case_fields(JsonObject& root, bool from_tables, Case& problem);

/// Appends the units of every kind.
void read_units(JsonObject& root, ReadingFaults& faults, const ReadOptions& options, Case& problem);

}  // namespace penstock::io
