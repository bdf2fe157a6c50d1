#pragma once

#include <algorithm>
#include <utility>
#include <vector>

#include "primal/estimate/responder.hpp"
#include "resources/random.hpp"

namespace penstock::primal {

using Pushes = std::vector<std::pair<int, Push>>;

/// The unit's push, or one without hours.
inline Push push_of(const Pushes& pushes, int unit) {
  const auto pushed = std::ranges::find(pushes, unit, &Pushes::value_type::first);
  return pushed == pushes.end() ? Push{} : pushed->second;
}

/// The units that a local search may push within a window.
struct Candidates {
  std::vector<int> all;
  std::vector<int> switching;  ///< those that start or stop in the window

  /// A unit or a few, each with hours in which to switch it. There must be a candidate.
  Pushes choose(const Dispatch& dispatch, Hours window, resources::Random& random) const;
};

/// Overlapping windows that cover the horizon, of a length and at places that vary with the seed.
std::vector<Hours> windows_over(int hours, std::uint64_t seed);

/// Tells apart the changes that have been tried in a window.
std::uint64_t fingerprint(std::span<const Change> changes, Hours window);

}  // namespace penstock::primal
