#pragma once

#include <cstdint>
#include <vector>

#include "penstock/case.hpp"

namespace penstock {

/// Indexed [unit][hour], with units in the order of the case.
using HourlyTable = std::vector<std::vector<double>>;

/// What one resource holds for one reserve product.
struct HeldReserve {
  ResourceKind kind = ResourceKind::thermal;
  int resource = 0;  ///< among those of its kind
  int product = 0;
  std::vector<double> mw;
  bool operator==(const HeldReserve&) const = default;
};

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
  /// By hour; each is empty unless the case puts a price on it. With buses, the first two are the
  /// sums over them.
  std::vector<double> unserved_mw;
  std::vector<double> surplus_mw;
  std::vector<double> reserve_shortfall_mw;
  /// In the order of kind, resource and product. Whatever is not listed holds nothing.
  std::vector<HeldReserve> reserves{};
  HourlyTable link_mw{};
  /// By bus; each is empty unless the case has buses and the price. An empty row stands for zeros.
  HourlyTable bus_unserved_mw{};
  HourlyTable bus_surplus_mw{};
  HourlyTable pump_flow{};
  /// One for each scenario of a case that has any. All other members are then empty.
  std::vector<Schedule> scenarios{};
  /// The level after each step, as a share of the maximum, where it does not follow from output:
  /// of storage units that have inflow, are cyclic, or may pump while generating. Other rows are
  /// empty, and so is the table if all are.
  HourlyTable storage_fill{};
  bool operator==(const Schedule&) const = default;
};

}  // namespace penstock
