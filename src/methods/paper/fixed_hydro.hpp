#pragma once

#include <vector>

#include "primal/dispatch/dispatch.hpp"
#include "resources/hydro/hydro.hpp"

namespace penstock::paper {

/// The paper's economic dispatch (3.6): hydro output and reserve are fixed and taken off the
/// requirements. A unit whose output would fall below its minimum stays in the dispatch instead.
class FixedHydro {
 public:
  /// `hydro_mw` is indexed [group][hour].
  FixedHydro(const resources::System& whole, HourlyTable hydro_mw);
  FixedHydro(const FixedHydro&) = delete;
  FixedHydro& operator=(const FixedHydro&) = delete;

  const HourlyTable& hydro_mw() const { return hydro_mw_; }
  /// Of what is left. Its thermal units are numbered as in the whole case.
  primal::Dispatch& dispatch() { return dispatch_; }
  /// Makes a schedule of what is left into one of the whole case. A fixed budget's water is worth
  /// what its last hour earns at the multipliers.
  void restore_hydro(primal::Dispatch::Completed& completed, const Prices& multipliers) const;

 private:
  Case deduct_hydro();

  const resources::System& whole_;
  std::vector<resources::HydroGroup> groups_;
  HourlyTable hydro_mw_;
  std::vector<int> free_units_;
  Case rest_;
  resources::System system_;
  primal::Dispatch dispatch_;
};

}  // namespace penstock::paper
