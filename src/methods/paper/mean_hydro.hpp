#pragma once

#include "model/budgets.hpp"
#include "penstock/schedule.hpp"
#include "resources/hydro/hydro.hpp"
#include "resources/system.hpp"

namespace penstock::paper {

/// Rounds each hour below the minimum, carrying the difference into the next, and then shares what
/// is left over among the hours in use. Changes nothing if they have no room for it.
void respect_minimum(const HydroUnit& unit, const model::Budget& budget, std::vector<double>& mw);

/// A running mean of the hydro subproblems' answers. A single answer is all or nothing in each
/// hour, and jumps among hours of nearly equal worth; the mean spends the same budgets evenly.
class MeanHydro {
 public:
  explicit MeanHydro(const resources::System& system)
      : system_(system), groups_(resources::hydro_groups(system)) {}

  /// `mw` is indexed [group][hour].
  void add(const HourlyTable& mw);
  /// The mean, moved to zero or the minimum where it lies between them, if the budget allows that.
  HourlyTable schedule() const;

 private:
  const resources::System& system_;
  std::vector<resources::HydroGroup> groups_;
  HourlyTable mean_mw_;
};

}  // namespace penstock::paper
