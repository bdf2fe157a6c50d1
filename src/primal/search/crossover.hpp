#pragma once

#include <span>
#include <vector>

#include "primal/dispatch/dispatch.hpp"

namespace penstock::primal {

/// The changes that would turn the dispatch's commitment into the other.
std::vector<Change> differences(const Dispatch& dispatch, const Commitment& other);

/// Balanced before cheap.
bool is_better(const Dispatch& one, const Dispatch& other);

/// Tries on the dispatch what `changes` did to `base`: each part that lies apart in time
/// from the rest, and then all of it. Keeps whatever gains. `base` is read before anything changes.
void cross(Dispatch& dispatch, const Commitment& base, std::span<const Change> changes);

}  // namespace penstock::primal
