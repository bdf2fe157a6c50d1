#pragma once

// Storage units and basins as blocks of an LP.

#include <vector>

#include "lp/simplex.hpp"
#include "resources/river/basin_lp.hpp"
#include "resources/water.hpp"

namespace penstock::resources {

/// A cost for each unit of a column, too small to matter, that keeps the simplex method from
/// stalling on ties. It is negative, so on a column that is never negative it keeps bounds valid.
double tie_breaker(const System& system, std::uint64_t key, double range);

/// Columns by hour. The LP may pump and generate at once, which only a negative price rewards.
struct StorageBlock {
  std::vector<int> generating;
  std::vector<int> pumping;
  std::vector<int> reserve;
  std::vector<int> level;  ///< above the minimum
};

StorageBlock add_storage(Wiring& wiring, const System& system, int unit);
/// With the room of its reservoirs, and without the constant of the future cost.
BasinBlock add_basin(Wiring& wiring, const System& system, const Basin& basin);

/// Of its reservoirs, upstream first, and then of its pumps.
std::vector<WaterPlan> plans_of(const lp::Simplex& lp, const System& system,
                                const BasinBlock& basin);

}  // namespace penstock::resources
