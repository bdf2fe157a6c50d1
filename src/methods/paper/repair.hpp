#pragma once

#include <functional>

#include "primal/dispatch/dispatch.hpp"

namespace penstock::paper {

/// The units that each of the paper's two feasible solutions commits (3.6).
enum class Fleet {
  turbines,  ///< labelled so or, without a label, free of minimum up and down times
  steam,     ///< all others
};

/// Output that costs this much more than the hour's multiplier is worth committing a unit to avoid.
inline double dear_margin(const resources::System& system) { return 0.5 * system.price_scale; }

/// Takes a dispatch solved with imbalance at `dear_margin` from the multipliers. Commits more units
/// in the hours that are short of demand or reserve, and dispatches again with imbalance at its
/// full price. No unit is ever taken off. True if no imbalance remains.
bool repair(primal::Dispatch& dispatch, Fleet preferred, const Prices& multipliers,
            const std::function<bool()>& should_stop);

/// Takes a repaired dispatch, and commits more units against the unserved energy and the reserve
/// shortfall that it pays for. True if it did, and the dispatch is solved without imbalance.
bool avoid_penalties(primal::Dispatch& dispatch, Fleet preferred, const Prices& multipliers);

}  // namespace penstock::paper
