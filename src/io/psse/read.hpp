#pragma once

// A PSS/E .raw file of version 33, 34 or 35 as a grid. docs/imports.md gives the mapping.

#include "io/grids/grid_file.hpp"

namespace penstock::io::psse {

/// True if the text begins as a .raw file that states its version does.
bool is_raw(std::string_view text);

/// Throws InputError if this is a .raw file, which has no costs.
void refuse_as_case(std::string_view text, const std::filesystem::path& source);

/// Throws InputError with every fault found.
grids::GridFile read_grid(std::string_view text, const std::string& source,
                          const ReadOptions& options);

}  // namespace penstock::io::psse
