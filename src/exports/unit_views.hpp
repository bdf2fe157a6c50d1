#pragma once

// The resources of a schedule, whatever their kind, as one list.

#include <cstdint>
#include <span>
#include <string_view>
#include <vector>

#include "exports/outcome.hpp"

namespace penstock::exports {

/// Each span has a value for every step, or is empty if the resource has no such quantity.
struct UnitView {
  std::string_view resource{};  ///< its group in a schedule file, such as "thermal"
  std::string_view name{};
  std::string_view kind{};
  std::string_view fuel{};
  std::string_view bus{};
  std::string_view area{};  ///< that of its bus
  std::span<const double> power_mw{};
  std::vector<double> curtailed_mw{};      ///< what a renewable has and does not give
  std::span<const double> energy_price{};  ///< the marginal price at its bus
  std::vector<const HeldReserve*> products{};
  std::span<const double> reserve_mw{};
  std::span<const std::uint8_t> on{};
  std::span<const std::uint8_t> starts{};
  std::span<const double> running_cost{};  ///< of fuel, trade or a renewable's output
  std::span<const double> startup_cost{};
  std::span<const double> shutdown_cost{};
  std::span<const double> level_mwh{};
  std::span<const double> volume{};
  std::span<const double> release{};
  std::span<const double> spill{};
  std::span<const double> water_value{};
  std::span<const double> pumped{};
};

/// Views into the outcome, in the order of ResourceKind. Empty if it has no schedule.
std::vector<UnitView> unit_views(const Outcome& outcome);

}  // namespace penstock::exports
