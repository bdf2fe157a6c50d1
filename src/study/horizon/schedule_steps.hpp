#pragma once

// Schedules without scenarios, and their prices, taken apart and joined along their steps.

#include "penstock/result.hpp"
#include "study/horizon/window.hpp"

namespace penstock::study {

/// Appends some steps of `from` to `to`, which holds `steps_held`.
void append_steps(Schedule& to, int steps_held, const Schedule& from, Window steps);

Schedule steps_of(const Schedule& schedule, Window steps);

/// Appends the prices of the first `steps` of `from`, but those of constraints and of water.
void append_prices(Result& to, int steps_held, const Result& from, int steps);

/// Empties the prices that lack some of these steps.
void drop_incomplete_prices(Result& result, int steps);

int starts_of(const Case& problem, const Schedule& schedule, int unit, Window steps);

}  // namespace penstock::study
