#pragma once

// Storage units and rivers as blocks of an LP.

#include <vector>

#include "lp/simplex.hpp"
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
};

struct ReservoirBlock {
  int reservoir = 0;
  int first_row = 0;          ///< of its water balances, hour by hour
  int columns_per_hour = 0;   ///< parts of the turbine curve, then spill
  std::vector<int> outlets;   ///< [hour * columns_per_hour + part]
  std::vector<double> flow;   ///< by part: release for each unit of the column
  std::vector<double> power;  ///< by part: MW for each unit of the column
};

StorageBlock add_storage(Wiring& wiring, const System& system, int unit);
std::vector<ReservoirBlock> add_river(Wiring& wiring, const System& system, int river);

WaterPlan plan_of(const lp::Simplex& lp, const System& system, const ReservoirBlock& block);

}  // namespace penstock::resources
