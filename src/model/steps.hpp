#pragma once

// Steps of any length are settled here, once. Solvers and the MILP see only `in_steps(problem)`.

#include "penstock/case.hpp"
#include "penstock/result.hpp"

namespace penstock::model {

inline double step_hours(const Case& problem) { return problem.step_minutes / 60; }

/// True if `in_steps` would change nothing, so that the copy can be spared.
bool is_in_steps(const Case& problem);

/// The equal case in which every step counts as an hour: `step_minutes` is 60, every duration is a
/// whole number of steps, and no `_fraction` is left. Power and flows keep their units, so the two
/// cases have the same schedules at the same costs. Energies and volumes are divided by the step's
/// hours, and prices multiplied by them. Scenarios' variations are converted too.
Case in_steps(Case problem);

/// Restates in the units of `problem` every price of a result of `in_steps(problem)`.
void restate_per_hour(const Case& problem, Result& result);

/// $/MWh as the prices of `in_steps(problem)`.
Prices prices_per_step(const Case& problem, Prices per_hour);

inline double minimum_volume(const Reservoir& lake, int step) {
  return lake.minimum_volume_by_step.empty() ? lake.minimum_volume
                                             : lake.minimum_volume_by_step[step];
}

inline double maximum_volume(const Reservoir& lake, int step) {
  return lake.maximum_volume_by_step.empty() ? lake.maximum_volume
                                             : lake.maximum_volume_by_step[step];
}

inline double minimum_release(const Reservoir& lake, int step) {
  return lake.minimum_release_by_step.empty() ? lake.minimum_release
                                              : lake.minimum_release_by_step[step];
}

inline double maximum_release(const Reservoir& lake, int step) {
  return lake.maximum_release_by_step.empty() ? lake.maximum_release
                                              : lake.maximum_release_by_step[step];
}

/// The lesser of the reservoir's own cap and the top of its turbine curve.
inline double maximum_output(const Reservoir& lake, int step) {
  return std::min(lake.maximum_mw[step], lake.turbine.back().mw);
}

}  // namespace penstock::model
