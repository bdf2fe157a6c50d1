#pragma once

// The resources of a schedule, whatever their kind, as one list.

#include <cstdint>
#include <span>
#include <string_view>
#include <vector>

#include "audit/accounts.hpp"
#include "penstock/case.hpp"
#include "penstock/result.hpp"

namespace penstock::exports {

/// Each span has a value for every hour, or is empty if the resource has no such quantity.
struct UnitView {
  std::string_view resource{};  ///< its group in a schedule file, such as "thermal"
  std::string_view name{};
  std::string_view kind{};
  std::string_view fuel{};
  std::span<const double> power_mw{};
  std::span<const double> reserve_mw{};
  std::span<const std::uint8_t> on{};
  std::span<const std::uint8_t> starts{};
  std::span<const double> running_cost{};  ///< of fuel or trade
  std::span<const double> startup_cost{};
  std::span<const double> level_mwh{};
  std::span<const double> volume{};
  std::span<const double> release{};
  std::span<const double> spill{};
  std::span<const double> water_value{};
};

/// Views into the arguments, in the order thermal, hydro, renewable, storage, exchange, reservoir.
/// Empty if the result has no schedule.
std::vector<UnitView> unit_views(const Case& problem, const Result& result,
                                 const model::Accounts& accounts);

}  // namespace penstock::exports
