#pragma once

#include <span>
#include <vector>

#include "model/budgets.hpp"
#include "penstock/result.hpp"

namespace penstock::resources {

/// Spends one budget on the hours of highest `worth` (paper, 3.2), writing `mw` for its hours.
/// Where the limits are the same in all of them, that is the exact optimum, minimum output
/// included. Elsewhere the minimum is relaxed, so the earnings are still an upper bound. Returns
/// the worth of the last hour used. The budget must be one that the unit can spend.
double allocate_budget(const HydroUnit& unit, const model::Budget& budget,
                       std::span<const double> worth, std::span<double> mw);

/// The hydro subproblem (paper, eq. 3.8): writes output and reserve, and returns minus the
/// earnings.
double solve_hydro(const HydroUnit& unit, const Prices& prices, std::span<double> mw,
                   std::span<double> reserve_mw);

struct System;

/// Hydro units that can be scheduled as one and then share its output equally.
struct HydroGroup {
  HydroUnit merged;
  std::vector<int> members;
  int site = 0;
};

std::vector<HydroGroup> hydro_groups(const System& system);
void add_hydro_groups(System& system);

}  // namespace penstock::resources
