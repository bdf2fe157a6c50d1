#pragma once

// Small random units and cases, full of awkward features, for property tests.

#include <random>
#include <vector>

#include "penstock/case.hpp"
#include "penstock/result.hpp"

namespace penstock::test {

/// How many seeds a property test takes: `usual`, times $PENSTOCK_MORE_SEEDS if that is set.
int seed_count(int usual);

class Dice {
 public:
  explicit Dice(int seed) : engine_(seed) {}

  /// Both ends included. Whole numbers make the ties and exact fits that real data have.
  int whole(int low, int high) { return low + static_cast<int>(engine_() % (high - low + 1)); }
  bool one_in(int count) { return whole(1, count) == 1; }
  std::vector<double> wholes(int count, int low, int high);
  /// One number, or one for each hour.
  Series series(int hours, int low, int high);

 private:
  std::mt19937 engine_;
};

/// Energy prices around the units' costs, some of them negative; reserve prices are often zero.
Prices random_prices(Dice& dice, int hours);

/// Each of these is valid, but may have no schedule.
ThermalUnit random_thermal(Dice& dice, int hours, Rules rules, bool convex);
StorageUnit random_storage(Dice& dice);
std::vector<Reservoir> random_river(Dice& dice, int hours);

/// Its budgets can be spent.
HydroUnit random_hydro(Dice& dice, int hours);

/// Only `hours` and a demand of zero.
Case empty_case(int hours);

/// A few resources of every kind, each of which has a schedule by itself. If `convex`, the dispatch
/// of a commitment is an LP: no concave corners, hydro minimums or storage.
Case random_case(Dice& dice, int hours, bool convex);

}  // namespace penstock::test
