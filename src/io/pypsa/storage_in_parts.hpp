#pragma once

// Storage with rules that a case's storage unit lacks: set points, a cost of spilling, or limits,
// efficiencies and losses that change. It becomes a lossless tank on a bus of its own, links to and
// from that bus, and constraints on the sums of the tank's output.

#include "io/pypsa/import.hpp"

namespace penstock::io::pypsa {

/// In PyPSA's own MWh.
struct Levels {
  Series low;
  Series high;
  Series standing_loss;
  std::optional<double> initial;  ///< absent if it is cyclic
};

/// `name` is that of its tank. Each level's limits include its set points.
void add_storage_unit_in_parts(const Component& unit, const std::string& name, double nominal_mw,
                               const Levels& levels, Import& import);
void add_store_in_parts(const Component& store, const std::string& name, const Levels& levels,
                        Import& import);

/// The versions of PyPSA from which p_set binds.
inline constexpr Version storage_unit_p_set{1, 1, 0};
inline constexpr Version store_p_set{1, 2, 0};

}  // namespace penstock::io::pypsa
