#pragma once

#include <functional>
#include <vector>

#include "lp/simplex.hpp"
#include "resources/river/waterways.hpp"

namespace penstock::resources {

/// A column that makes or draws power, releases water, or both.
struct Outlet {
  int column = 0;
  double flow = 0;  ///< for each unit of the column
  double mw = 0;
};

struct ReservoirBlock {
  int reservoir = 0;
  int first_row = 0;                         ///< of its water balances, step by step
  std::vector<std::vector<Outlet>> outlets;  ///< by step; all have the same kinds
  std::vector<double> fixed_release;         ///< by step: what flows with every outlet at zero
  std::vector<int> gains;                    ///< by step: the volume less the initial one

  double mw(const lp::Simplex& lp, int step) const;
  double release(const lp::Simplex& lp, int step) const;
  /// What one more unit of water would save.
  double water_value(const lp::Simplex& lp, int step) const { return -lp.dual(first_row + step); }
};

struct PumpBlock {
  int pump = 0;
  std::vector<int> flows;  ///< columns, by step
};

struct BasinBlock {
  std::vector<ReservoirBlock> reservoirs;
  std::vector<PumpBlock> pumps;
};

/// Adds a column that gives `mw` of a reservoir's or a pump's output in a step, for each unit.
using AddPowerColumn =
    std::function<int(ResourceKind kind, int index, int step, double mw,
                      std::span<const lp::Entry> own, const lp::Range& range, double unit_cost)>;

/// Adds the rules of a basin's water, and its part of the future cost apart from the constant.
/// `tie_cost` is about the most that a column's tie-breaker takes off the objective; it never adds.
BasinBlock add_basin(lp::Simplex& lp, const Case& problem, const Waterways& ways,
                     const Basin& basin, const AddPowerColumn& add_power_column, double tie_cost);

}  // namespace penstock::resources
