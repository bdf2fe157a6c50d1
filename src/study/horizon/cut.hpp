#pragma once

// The parts of `cut_window`. Each is given a copy of the long case whose series are already cut,
// and sets the ends of one kind of resource.

#include <cmath>

#include "model/steps.hpp"
#include "study/horizon/window.hpp"

namespace penstock::study {

struct Cut {
  const Case& whole;
  Window window;
  Edges edges;

  double step_hours() const { return model::step_hours(whole); }
  bool has_past() const { return edges.past != nullptr && window.begin > 0; }
  bool ends_early() const { return window.end < whole.hours; }
  bool has_guide() const { return edges.guide != nullptr && ends_early(); }
};

/// For a duration that is a whole number of steps, or that the model rounds to the nearest.
inline int nearest_steps(const Case& problem, double hours) {
  constexpr double longer_than_any_case = 1e9;
  return static_cast<int>(
      std::min(std::floor(hours / model::step_hours(problem) + 0.5), longer_than_any_case));
}

void cut_thermal_states(const Cut& cut, Case& part);
void cut_stores(const Cut& cut, Case& part);
void cut_hydro_budgets(const Cut& cut, Case& part);
void cut_constraints(const Cut& cut, Case& part);

}  // namespace penstock::study
