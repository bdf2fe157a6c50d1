#pragma once

// A MATPOWER case file, as a grid or as a case by itself. docs/imports.md gives the mapping.

#include "io/csv/fleet.hpp"
#include "io/grids/grid_file.hpp"

namespace penstock::io::matpower {

/// True if the text sets the matrices of buses and branches.
bool is_case(std::string_view text);

/// Each throws InputError with every fault found.
grids::GridFile read_grid(std::string_view text, const std::string& source,
                          const ReadOptions& options);
/// With the file's own generators and loads, which series may then shape.
CaseDraft read_draft(std::string_view text, const std::string& source, const ReadOptions& options);

}  // namespace penstock::io::matpower
