#include "model/commitment.hpp"

#include <fmt/format.h>

#include <algorithm>

#include "model/steps.hpp"
#include "penstock/error.hpp"

namespace penstock::model {
namespace {

std::vector<Period> spells_of(const std::vector<std::uint8_t>& on, bool state) {
  std::vector<Period> spells;
  for (int step = 1; step <= std::ssize(on); ++step) {
    if ((on[step - 1] != 0) != state) {
      continue;
    }
    if (spells.empty() || spells.back().last + 1 < step) {
      spells.push_back({step, step});
    }
    spells.back().last = step;
  }
  return spells;
}

void check_against_periods(const ThermalUnit& unit, const std::vector<std::uint8_t>& on) {
  for (int step = 1; step <= std::ssize(on); ++step) {
    const auto covers = [&](const Period& period) {
      return period.first <= step && step <= period.last;
    };
    const bool is_on = on[step - 1] != 0;
    if (is_on ? std::ranges::any_of(unit.must_not_run_periods, covers)
              : unit.must_run || std::ranges::any_of(unit.must_run_periods, covers)) {
      throw InputError(
          fmt::format("commitment: thermal unit '{}' is {} in step {}, where it must {}", unit.name,
                      is_on ? "on" : "off", step, is_on ? "not run" : "run"));
    }
  }
}

}  // namespace

OnTable common_commitment(const Case& problem, const Schedule& schedule) {
  OnTable on = (schedule.scenarios.empty() ? schedule : schedule.scenarios.front()).thermal_on;
  for (std::size_t unit = 0; unit < std::min(on.size(), problem.thermal.size()); ++unit) {
    if (problem.thermal[unit].fast_start) {
      on[unit].clear();
    }
  }
  return on;
}

Case with_commitment(Case problem, const OnTable& commitment) {
  if (commitment.size() != problem.thermal.size()) {
    throw InputError(fmt::format("commitment: it has {} thermal units, and the case has {}",
                                 commitment.size(), problem.thermal.size()));
  }
  for (std::size_t index = 0; index < commitment.size(); ++index) {
    ThermalUnit& unit = problem.thermal[index];
    const std::vector<std::uint8_t>& on = commitment[index];
    if (on.empty()) {
      continue;
    }
    if (std::ssize(on) != problem.hours) {
      throw InputError(
          fmt::format("commitment: thermal unit '{}' has {} steps, and the case has {}", unit.name,
                      on.size(), problem.hours));
    }
    check_against_periods(unit, on);
    unit.must_run_periods = spells_of(on, true);
    if (unit.offline_reserves.empty() && !unit.sudden_outages) {
      unit.must_not_run_periods = spells_of(on, false);
      continue;
    }
    // For such a unit a must-not-run period means more than being off, so a cap on its hours on
    // keeps it off instead. Half a step is to spare, for rounding.
    const auto steps_on = static_cast<double>(problem.hours - std::ranges::count(on, 0));
    problem.constraints.push_back(
        {.name = "commitment of " + unit.name,
         .terms = {{.kind = ResourceKind::thermal, .resource = unit.name, .on = 1}},
         .period_hours = unlimited,
         .maximum = (steps_on + 0.5) * step_hours(problem),
         .price = std::nullopt});
  }
  return problem;
}

}  // namespace penstock::model
