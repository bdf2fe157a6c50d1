#pragma once

// A MATPOWER or PSS/E file as the grid of a fleet. docs/imports.md gives the mappings.

#include "io/grids/grid_file.hpp"

namespace penstock::io::grids {

/// From the text of a file in either format.
GridFile read_grid(std::string_view text, const std::filesystem::path& source,
                   const ReadOptions& options);

/// The fleet, a valid case of one bus whose resources name their buses, on the buses and branches
/// of the file `options.grid`. Throws InputError with every fault found.
Case on_grid(Case fleet, const std::string& fleet_source, const ReadOptions& options);

}  // namespace penstock::io::grids
