#pragma once

#include <span>
#include <vector>

#include "penstock/options.hpp"

namespace penstock::parallel {

/// The items that fall to one rank, heaviest first so that its threads finish together.
std::vector<int> share_of(int rank, int ranks, std::span<const double> work, Partition partition);

}  // namespace penstock::parallel
