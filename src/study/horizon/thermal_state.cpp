// The state in which a window's thermal units start.

#include <algorithm>

#include "model/limits.hpp"
#include "model/outages.hpp"
#include "study/horizon/cut.hpp"

namespace penstock::study {
namespace {

int first_step_of(const std::vector<Period>& periods) {
  return periods.empty() ? 0 : std::ranges::min(periods, {}, &Period::first).first;
}

/// The long case's initial state was not written for this window's steps, so it gives way to them.
void fit_initial_state(ThermalUnit& unit, double step_hours) {
  const int first_off = first_step_of(unit.must_not_run_periods);
  const int first_on = unit.must_run ? 1 : first_step_of(unit.must_run_periods);
  if (unit.initially_on && first_off == 1) {
    model::set_initial_state(unit, false, 0, 0);
    model::be_free_to_switch_in(unit, 1, step_hours);
    return;
  }
  if (unit.initially_on) {
    unit.initial_mw = std::clamp(unit.initial_mw, unit.minimum_mw[0], unit.maximum_mw[0]);
  }
  if (const int switch_step = unit.initially_on ? first_off : first_on; switch_step > 0) {
    model::be_free_to_switch_in(unit, switch_step, step_hours);
  }
}

void carry_state(const Cut& cut, std::size_t index, ThermalUnit& unit) {
  const ThermalUnit& original = cut.whole.thermal[index];
  const auto& on = cut.edges.past->thermal_on[index];
  const int last = cut.window.begin - 1;
  const bool is_on = on[last] != 0;
  int steps = 1;
  while (steps <= last && on[last - steps] == on[last]) {
    ++steps;
  }
  double hours = steps * cut.step_hours();
  if (steps > last && is_on == original.initially_on) {
    hours += model::initial_hours(original);
  }
  const double mw = std::clamp(cut.edges.past->thermal_mw[index][last], original.minimum_mw[last],
                               original.maximum_mw[last]);
  model::set_initial_state(unit, is_on, std::min<double>(hours, model::limits::duration_hours),
                           is_on ? mw : 0);
  unit.ramp_limits_start_in_first_step = true;  // for it is not the long case's first
  unit.initial_mw_binds = true;
}

}  // namespace

void cut_thermal_states(const Cut& cut, Case& part) {
  for (std::size_t index = 0; index < part.thermal.size() && cut.window.begin > 0; ++index) {
    cut.has_past() ? carry_state(cut, index, part.thermal[index])
                   : fit_initial_state(part.thermal[index], cut.step_hours());
  }
}

}  // namespace penstock::study
