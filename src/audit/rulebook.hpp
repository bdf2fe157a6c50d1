#pragma once

// The definitions of docs/model.md, in the user's own units. The solver has its own statement of
// each, on purpose: a misreading there must not pass here too.

#include <cstdint>
#include <vector>

#include "penstock/case.hpp"

namespace penstock::model::rulebook {

/// By how much a schedule may miss a limit: in MW or flow, or in either over one step.
inline constexpr double tolerance = 1e-4;
/// A constraint without a price may miss by this part of its sum as well.
inline constexpr double relative_tolerance = 1e-7;

/// Counts hours in whole steps. Counts are doubles, since a duration may have 10^11 steps.
class Clock {
 public:
  explicit Clock(const Case& problem) : step_hours_(problem.step_minutes / 60) {}

  double step_hours() const { return step_hours_; }
  double steps_up(double hours) const;
  double steps_down(double hours) const;
  double nearest_steps(double hours) const;

 private:
  double step_hours_;
};

/// The steps [begin, end), counted from 0.
struct Block {
  int begin = 0;
  int end = 0;
};

/// The steps of each energy budget, and of each sum of a constraint.
std::vector<Block> blocks(const Case& problem, const HydroUnit& unit);
std::vector<Block> blocks(const Case& problem, const Constraint& constraint);

/// For each step, 1 if a period covers it.
std::vector<std::uint8_t> covered_steps(const std::vector<Period>& periods, int steps);

/// The rules of one thermal unit. Ramps are for one step.
class ThermalRules {
 public:
  ThermalRules(const Case& problem, const ThermalUnit& unit);

  double ramp_up_mw() const { return unit_.ramp_up_mw * clock_.step_hours(); }
  double ramp_down_mw() const { return unit_.ramp_down_mw * clock_.step_hours(); }
  /// The least steps of a run, or of a rest.
  double least_steps(bool on) const;
  /// How long it has been in its initial state.
  double initial_steps() const;
  bool must_not_run(int step) const { return must_not_run_[step] != 0; }

  /// The most output in `step` if it starts then, and in the step before if it is off from `step`.
  double cap_at_start(int step) const;
  double cap_before_stop(int step) const;
  double floor_before_stop(int step) const {
    return trips_at(step) ? 0 : unit_.shutdown_minimum_mw;
  }
  /// The most output plus reserve in the step before it is off from `step`, under pglib rules.
  double reach_before_stop(int step) const;

  /// For the whole step.
  double fuel_cost(int step, double mw) const;
  double startup_cost(double steps_off) const;

 private:
  bool trips_at(int step) const { return unit_.sudden_outages && must_not_run(step); }

  const ThermalUnit& unit_;
  Clock clock_;
  bool ramps_limit_ends_;
  std::vector<std::uint8_t> must_not_run_;
};

struct Limits {
  double least = 0;
  double most = 0;
};

Limits volume_limits(const Reservoir& lake, int step);
Limits release_limits(const Reservoir& lake, int step);
/// The most that the plant can give in a step, whatever its water.
double top_mw(const Reservoir& lake, int step);
/// The most output from a release, with `volume` left after the step.
double most_output(const Reservoir& lake, int step, double release, double volume);
/// The least part of that release which must be turbined to give `mw`.
double least_turbined(const Reservoir& lake, double release, double volume, double mw);

}  // namespace penstock::model::rulebook
