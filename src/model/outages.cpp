#include "model/outages.hpp"

#include <cmath>

#include "model/field.hpp"

namespace penstock::model {
namespace {

std::vector<Period> without_period(const std::vector<Period>& periods, Period gap) {
  std::vector<Period> rest;
  for (const Period period : periods) {
    if (period.first < gap.first) {
      rest.push_back({period.first, std::min(period.last, gap.first - 1)});
    }
    if (period.last > gap.last) {
      rest.push_back({std::max(period.first, gap.last + 1), period.last});
    }
  }
  return rest;
}

void add_period(std::vector<Period>& periods, Period added) {
  periods = without_period(periods, added);
  periods.push_back(added);
  std::ranges::sort(periods, {}, &Period::first);
}

int minimum_time_in_steps(double hours, double step_hours) {
  return static_cast<int>(std::clamp(std::ceil(hours / step_hours - 1e-6), 1.0, 1e9));
}

}  // namespace

double initial_hours(const ThermalUnit& unit) {
  return unit.initially_on ? unit.initial_hours_on + unit.initial_hours_on_fraction
                           : unit.initial_hours_off + unit.initial_hours_off_fraction;
}

void set_initial_state(ThermalUnit& unit, bool on, double hours, double mw) {
  using Unit = ThermalUnit;
  unit.initially_on = on;
  unit.initial_mw = mw;
  set(unit, Duration<Unit>{&Unit::initial_hours_on, &Unit::initial_hours_on_fraction},
      on ? hours : 0);
  set(unit, Duration<Unit>{&Unit::initial_hours_off, &Unit::initial_hours_off_fraction},
      on ? 0 : hours);
}

void be_free_to_switch_in(ThermalUnit& unit, int step_number, double step_hours) {
  const int least = minimum_time_in_steps(
      unit.initially_on ? unit.minimum_up_hours : unit.minimum_down_hours, step_hours);
  const double needed = (least - (step_number - 1)) * step_hours;
  set_initial_state(unit, unit.initially_on, std::max(initial_hours(unit), needed),
                    unit.initial_mw);
}

void take_out(ThermalUnit& unit, Period out, const Case& problem) {
  const double step_hours = problem.step_minutes / 60;
  if (unit.must_run) {
    unit.must_run = false;
    unit.must_run_periods = {{1, problem.hours}};
  }
  const int rest_ends = out.first + minimum_time_in_steps(unit.minimum_down_hours, step_hours) - 1;
  unit.must_run_periods =
      without_period(unit.must_run_periods, {out.first, std::max(out.last, rest_ends)});
  add_period(unit.must_not_run_periods, out);
  if (unit.initially_on && out.first == 1) {
    set_initial_state(unit, false, step_hours, 0);
  } else if (unit.initially_on) {
    be_free_to_switch_in(unit, out.first, step_hours);
  }
}

void take_out(StorageUnit& unit, Period out) { add_period(unit.must_not_run_periods, out); }

}  // namespace penstock::model
