#pragma once

// The buses of a schedule, added up by their `area`.

#include <string_view>
#include <vector>

#include "exports/outcome.hpp"

namespace penstock::exports {

/// Each list runs over the steps.
struct AreaTotals {
  std::string_view name;  ///< empty for the buses that have none
  std::vector<double> demand_mw{};
  std::vector<double> output_mw{};  ///< net, of all its resources
  std::vector<double> curtailed_mw{};
  std::vector<double> unserved_mw{};
  std::vector<double> surplus_mw{};
  std::vector<double> cost{};  ///< of its resources, for the whole step
  /// The mean over its buses, weighed by their positive demand if any has some. Empty without
  /// prices.
  std::vector<double> price{};

  /// What leaves it over lines and links.
  double export_mw(int step) const {
    return output_mw[step] + unserved_mw[step] - surplus_mw[step] - demand_mw[step];
  }
};

/// In the order of their first buses. Empty if no bus has an area, or there is no schedule.
std::vector<AreaTotals> area_totals(const Outcome& outcome);

}  // namespace penstock::exports
