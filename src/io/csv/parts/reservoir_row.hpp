#pragma once

// The columns that say how a reservoir's water becomes power.

#include "io/csv/parts/part_row.hpp"
#include "model/head.hpp"

namespace penstock::io {

using HeadFits = std::vector<std::pair<std::string, model::HeadFit>>;

/// To a layout that has the fields of reservoirs and of storage.
void add_reservoir_columns(TableLayout& layout);

/// Writes the turbine curve and the head planes, and adds to `fits` if it made them from a head.
void write_reservoir(PartRow& row, HeadFits& fits);

/// Tells how far the planes are from the true output.
void note_head_fits(HeadFits fits, const std::string& source, Assembly& assembly);

}  // namespace penstock::io
