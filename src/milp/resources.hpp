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

using Hourly = std::vector<Expression>;

/// What a resource gives the system. `reserve_mw` is empty if it holds none.
struct Offer {
  Hourly output_mw;
  Hourly reserve_mw;
};

Offer add_thermal_output(Model& model, const UnitRules& rules, const Commitment& commitment,
                         const Series& required_reserve_mw, std::span<const std::uint8_t> start_on,
                         std::span<const double> start_mw);
Offer add_hydro(Model& model, const HydroUnit& unit, std::span<const double> start_mw);
Offer add_renewable(Model& model, const RenewableUnit& unit, std::span<const double> start_mw);
Offer add_storage(Model& model, const StorageUnit& unit, std::span<const double> start_mw);
Offer add_exchange(Model& model, const Exchange& tie, std::span<const double> start_mw);
Hourly add_releases(Model& model, const Reservoir& lake, std::span<const double> start_release);
/// `gain` is inflow and arrivals less release, and `start_gain` its starting value.
Offer add_reservoir(Model& model, const Reservoir& lake, const Hourly& release, const Hourly& gain,
                    std::span<const double> start_gain, std::span<const double> start_mw);

}  // namespace penstock::milp
