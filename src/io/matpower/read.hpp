#pragma once

// A MATPOWER case file as the grid of a fleet. docs/imports.md gives the mapping.

#include "io/case_file.hpp"

namespace penstock::io::matpower {

/// The fleet, a valid case of one bus whose resources name their buses, on the buses and branches
/// of the file `options.grid`. Throws InputError with every fault found.
Case on_grid(Case fleet, const std::string& fleet_source, const ReadOptions& options);

}  // namespace penstock::io::matpower
