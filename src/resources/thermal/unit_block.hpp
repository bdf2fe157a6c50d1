#pragma once

#include <cstdint>
#include <vector>

#include "resources/system.hpp"
#include "resources/wiring.hpp"

namespace penstock::resources {

/// Units that are alike, in their fixings too, share their columns.
struct UnitGroup {
  int model = 0;
  std::vector<int> units;
  std::vector<Duty> duties;
  bool is_contradictory = false;
  double size_mw = 1;   ///< its columns count a whole unit as this much
  std::vector<int> on;  ///< columns, by step; none if its commitment is evident
  std::vector<std::uint8_t> evident;
};

/// Adds a group's rows and columns, and fills in `group.on`. With u, v and w for being on, starting
/// and stopping, each from 0 to the number of units n:
///
///     u(t) - u(t-1) = v(t) - w(t)
///     Σ v over the minimum up time <= u(t),  Σ w over the minimum down time <= n - u(t)
///
/// (Rajan and Takriti, 2005). The units in each place of a run mix that place's vertices of output,
/// cost and room. Ramps and the climb after a start are limited as by Gentile, Morales-España and
/// Ramos (2017).
void add_unit_block(const System& system, bool is_crude, UnitGroup& group, Wiring& wiring);

}  // namespace penstock::resources
