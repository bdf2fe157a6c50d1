#pragma once

#include <functional>
#include <string>

#include "primal/search/descent.hpp"

namespace penstock::primal {

/// Turns the dispatch's commitment, which may be any that each unit can run, into one that meets
/// demand and reserve. Imbalance is first traded at almost the best multipliers, where the dual
/// solution is optimal, and then at an ever wider margin, with units answering at each stage.
/// Imbalance may remain; it ends at its full price or more.
void construct(Dispatch& dispatch, const RowPrices& multipliers,
               const std::function<bool()>& should_stop);

/// The same, stage by stage: `advance` works at one margin and returns the next, if there is one.
/// In a hurry it goes straight to the end. The crew, if any, is that of a Descent.
double first_margin(const System& system);
std::optional<double> wider_margin(const System& system, double margin);
std::optional<double> advance(Dispatch& dispatch, const RowPrices& multipliers, double margin,
                              bool hurry, parallel::Crew* crew);

/// A schedule from elsewhere, with the duals that its commitment has in the given dispatch.
Dispatch::Completed with_prices(Dispatch dispatch, Schedule schedule);

/// The hours and megawatts of the dispatch's imbalance, in the user's terms.
std::string describe_imbalance(const Dispatch& dispatch);

}  // namespace penstock::primal
