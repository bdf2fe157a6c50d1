#pragma once

#include <functional>
#include <string>

#include "primal/search/descent.hpp"

namespace penstock::primal {

/// Turns the space's commitment, which may be any that each unit can run, into one that meets
/// demand and reserve. Imbalance is first traded at almost the best multipliers, where the dual
/// solution is optimal, and then at an ever wider margin, with units answering at each stage.
/// Imbalance may remain; it ends at its full price or more.
/// Once `should_stop` says so, it goes straight to the end.
void construct(SearchSpace& space, const std::function<bool()>& should_stop);
/// The same for all units of one dispatch.
void construct(Dispatch& dispatch, const RowPrices& multipliers,
               const std::function<bool()>& should_stop);

/// A schedule from elsewhere, with the duals that its commitment has in the given dispatch.
Dispatch::Completed with_prices(Dispatch dispatch, Schedule schedule);

/// The hours and megawatts of the dispatch's imbalance, in the user's terms.
std::string describe_imbalance(const Dispatch& dispatch);

}  // namespace penstock::primal
