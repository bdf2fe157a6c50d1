#pragma once

#include <algorithm>
#include <vector>

#include "penstock/case.hpp"

namespace penstock::model {

/// Energy that a hydro unit must produce in the hours [begin, end), counted from 0.
struct Budget {
  int begin = 0;
  int end = 0;
  double energy_mwh = 0;
};

inline std::vector<Budget> energy_budgets(const HydroUnit& unit, int hours) {
  std::vector<Budget> budgets;
  const int period = unit.period_hours > 0 ? unit.period_hours : hours;
  int begin = 0;
  for (const double energy : unit.energy_mwh) {
    const bool first = begin == 0 && unit.period_hours > 0 && unit.first_period_hours > 0;
    const int end = begin + std::min(hours - begin, first ? unit.first_period_hours : period);
    budgets.push_back({begin, end, energy});
    begin = end;
  }
  return budgets;
}

}  // namespace penstock::model
