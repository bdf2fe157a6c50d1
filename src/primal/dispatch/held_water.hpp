#pragma once

#include <vector>

#include "penstock/result.hpp"
#include "resources/system.hpp"
#include "resources/water_lp.hpp"

namespace penstock::primal {

/// Water that the dispatch takes as given. Every pivot of its LP reaches all the water that is free
/// to move, so the work would grow with the square of it; past a few units' worth, the rest keeps
/// to its mean answer to the latest prices, which is feasible and very nearly optimal.
struct HeldWater {
  /// By hydro group, and by reservoir and then pump; a plan without hours is not held.
  std::vector<resources::WaterPlan> hydro;
  std::vector<resources::WaterPlan> reservoirs;

  bool holds_hydro(std::size_t group) const {
    return group < hydro.size() && !hydro[group].mw.empty();
  }
  bool holds_reservoir(std::size_t lake) const {
    return lake < reservoirs.size() && !reservoirs[lake].mw.empty();
  }
  void fields(auto& archive) { archive(hydro, reservoirs); }
};

/// How much water is left free, in hydro groups.
inline constexpr int free_water = 24;

/// Whether `hold_water` would hold any.
bool holds_reservoirs(const resources::System& system);

/// Chooses what to hold, given the mean plans of all hydro groups, reservoirs and pumps.
HeldWater hold_water(const resources::System& system, const Prices& prices,
                     std::vector<resources::WaterPlan> hydro,
                     std::vector<resources::WaterPlan> reservoirs, int room = free_water);

}  // namespace penstock::primal
