#pragma once

#include <functional>
#include <string>

#include "primal/dispatch.hpp"

namespace penstock::primal {

inline constexpr double balanced_mw = 1e-6;

/// Turns the dispatch's commitment, which may be any that each unit can run, into one that meets
/// demand and reserve. Imbalance is first traded at almost the best multipliers, where the dual
/// solution is optimal, and then at an ever wider margin, with units answering at each stage.
/// Returns the work done. Imbalance may remain; it ends at its full price.
std::int64_t construct(Dispatch& dispatch, const Prices& multipliers,
                       const std::function<bool()>& should_stop);

/// The hours and megawatts of the dispatch's imbalance, in the user's terms.
std::string describe_imbalance(const Dispatch& dispatch);

}  // namespace penstock::primal
