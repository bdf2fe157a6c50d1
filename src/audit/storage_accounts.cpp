// The level of a storage unit, and where the energy goes that a stated level lacks.

#include <algorithm>
#include <cmath>

#include "audit/bookkeeping.hpp"
#include "audit/rulebook.hpp"

namespace penstock::model {

void account_for_levels(const Evidence& given, std::size_t index, Accounts& books) {
  const int steps = given.problem.hours;
  const StorageUnit& unit = given.problem.storage[index];
  const HourlyTable& stated = given.schedule.storage_fill;
  const bool is_stated = !stated.empty() && !stated[index].empty();
  const double step_hours = rulebook::Clock(given.problem).step_hours();
  const auto is_out = rulebook::covered_steps(unit.must_not_run_periods, steps);
  auto& levels = books.storage_level_mwh.emplace_back(steps);
  auto& spill = books.storage_spill_mw.emplace_back(steps);
  auto& cycled = books.storage_cycled_mw.emplace_back(steps);
  auto& unexplained = books.storage_unexplained_mwh.emplace_back(steps);
  double before =
      unit.cyclic && is_stated ? stated[index].back() * unit.maximum_mwh : unit.initial_mwh;
  for (int t = 0; t < steps; ++t) {
    const double hours = step_hours * unit.step_weight[t];
    before *= t > 0 || unit.cyclic ? std::pow(1 - unit.standing_loss, hours) : 1;
    const double mw = given.schedule.storage_mw[index][t];
    const double fullest =
        before + (unit.inflow_mw[t] - (mw > 0 ? mw : mw * unit.efficiency)) * hours;
    levels[t] = is_stated ? stated[index][t] * unit.maximum_mwh : fullest;
    // Spilling is free, so it explains the lack first.
    double lack_mw = (fullest - levels[t]) / hours;
    spill[t] = std::clamp(lack_mw, 0.0, unit.inflow_mw[t]);
    lack_mw -= spill[t];
    if (unit.pumps_while_generating && unit.efficiency < 1 && is_out[t] == 0 &&
        lack_mw > rulebook::tolerance * (1 - unit.efficiency)) {
      const double spare_mw =
          std::min(unit.maximum_mw - std::max(mw, 0.0), unit.pump_maximum_mw - std::max(-mw, 0.0));
      cycled[t] = std::min(lack_mw / (1 - unit.efficiency), std::max(0.0, spare_mw));
      lack_mw -= cycled[t] * (1 - unit.efficiency);
    }
    unexplained[t] = -lack_mw * hours;
    before = levels[t];
  }
}

}  // namespace penstock::model
