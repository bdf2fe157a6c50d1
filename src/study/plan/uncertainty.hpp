#pragma once

// The scenarios that a plan's [uncertainty] gives to each member.

#include <cstdint>
#include <functional>
#include <string>
#include <vector>

#include "study/plan/change.hpp"

namespace penstock::study {

/// A factor around 1 that wanders from step to step.
struct Noise {
  Change change;  ///< all but the factor
  double deviation = 0;
  double correlation_hours = 0;  ///< in which the correlation falls to 1/e
  bool is_independent = false;   ///< each part has a factor of its own
};

struct Uncertainty {
  int count = 0;
  std::uint64_t seed = 1;
  std::vector<Noise> noises;
  std::vector<Quantity> history;  ///< taken from other windows of the same case
  int history_step_hours = 0;
  std::string place;
};

/// True if scenarios may differ in it. With `as_series`, it must run over the steps too.
bool may_be_uncertain(Quantity quantity, bool as_series);

/// What a member's scenarios are made from, beyond its own case.
struct MemberSetting {
  Window window;  ///< in the steps of its source
  int source_steps = 0;
  std::vector<double> renewable_capacity_mw;
  /// The member as it would be with the series of so many steps later.
  std::function<Case(int)> displaced;
};

/// In steps, the nearest first. Throws InputError if the source has too few other windows.
std::vector<int> history_displacements(const Uncertainty& uncertainty, Window window,
                                       int source_steps, double step_minutes);

/// The draws depend on the seed and the window's beginning alone, so that a member and its base
/// meet the same luck, and a larger count keeps the earlier scenarios.
std::vector<Scenario> make_scenarios(const Case& member, const Uncertainty& uncertainty,
                                     const MemberSetting& setting);

/// What may differ between scenarios, and does. Both cases must have the same parts.
std::vector<Variation> variations_between(const Case& base, const Case& other);

}  // namespace penstock::study
