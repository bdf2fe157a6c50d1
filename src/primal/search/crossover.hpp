#pragma once

#include <span>
#include <vector>

#include "primal/search/search_space.hpp"

namespace penstock::primal {

/// The changes that would turn the space's commitment into the other.
std::vector<Change> differences(const SearchSpace& space, const Commitment& other);

/// Tries in the space what `changes` did to `base`: each part that lies apart in time
/// from the rest, and then all of it. Keeps whatever gains. `base` is read before anything changes.
void cross(SearchSpace& space, const Commitment& base, std::span<const Change> changes);

}  // namespace penstock::primal
