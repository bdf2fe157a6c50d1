#pragma once

// The columns and rows of each kind of resource. Each `start_` argument is that resource's part of
// the starting solution, by hour.

#include <cstdint>
#include <span>
#include <vector>

#include "milp/commitment.hpp"
#include "milp/model.hpp"
#include "penstock/case.hpp"

namespace penstock::milp {

/// What a resource gives the system, and the room that it has for reserves.
struct Offer {
  Hourly output_mw;
  Hourly room_up_mw;                  ///< empty if it can hold no reserve
  std::vector<Hourly> rooms_down_mw;  ///< the least of these counts
  Hourly level_mwh;                   ///< of a storage unit
};

/// The room upwards is 0 in hours that do not want it.
Offer add_thermal_output(Model& model, const UnitRules& rules, const Commitment& commitment,
                         std::span<const std::uint8_t> room_is_wanted,
                         std::span<const std::uint8_t> start_on, std::span<const double> start_mw);
Offer add_hydro(Model& model, const HydroUnit& unit, std::span<const double> start_mw);
Offer add_renewable(Model& model, const RenewableUnit& unit, std::span<const double> start_mw);
/// `start_fill` is empty unless the unit states its level.
Offer add_storage(Model& model, const StorageUnit& unit, std::span<const double> start_mw,
                  std::span<const double> start_fill);
Offer add_exchange(Model& model, const Exchange& tie, std::span<const double> start_mw);

}  // namespace penstock::milp
