#pragma once

#include "io/case_file.hpp"
#include "io/json/json_object.hpp"
#include "penstock/case.hpp"

namespace penstock::io {

/// Reads the case's own fields. With `from_tables`, hours and demand are not required.
void read_case_fields(JsonObject& root, bool from_tables, Case& problem);

/// Appends the parts of every kind that has names.
void read_units(JsonObject& root, ReadingFaults& faults, const ReadOptions& options, Case& problem);

/// After `read_units`: marks the outages, and gives a case with buses their demand.
void complete_grid(JsonObject& root, Case& problem);

/// For a valid case in hourly steps, where this changes no cost. Callers of the library read
/// `StartupCost::lag` alone there.
void round_up_lags(Case& problem);

}  // namespace penstock::io
