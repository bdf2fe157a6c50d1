#pragma once

#include "io/grids/grid_file.hpp"
#include "io/matpower/matrices.hpp"

namespace penstock::io::matpower {

/// Adds the generators in service, from the matrices gen and gencost. Faults go to the builder.
void add_generators(const Matrices& matrices, grids::GridBuilder& builder, Case& problem,
                    const ReadOptions& options);

}  // namespace penstock::io::matpower
