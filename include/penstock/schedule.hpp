#pragma once

#include <cstdint>
#include <vector>

namespace penstock {

/// Indexed [unit][hour], with units in the order of the case.
using HourlyTable = std::vector<std::vector<double>>;

/// What runs, and how hard. Levels, volumes, spill and reserve follow from it and the case.
struct Schedule {
  std::vector<std::vector<std::uint8_t>> thermal_on;
  HourlyTable thermal_mw;
  HourlyTable hydro_mw;
  HourlyTable renewable_mw;
  HourlyTable storage_mw;   ///< negative while pumping
  HourlyTable exchange_mw;  ///< negative while exporting
  HourlyTable reservoir_mw;
  HourlyTable reservoir_release;  ///< turbined plus spilled
  /// By hour; each is empty unless the case puts a price on it.
  std::vector<double> unserved_mw;
  std::vector<double> surplus_mw;
  std::vector<double> reserve_shortfall_mw;
  bool operator==(const Schedule&) const = default;
};

}  // namespace penstock
