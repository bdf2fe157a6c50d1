#pragma once

// Solves the whole MILP of a small case with Cbc, in one call.

#include <functional>
#include <limits>
#include <optional>

#include "milp/formulation.hpp"
#include "penstock/case.hpp"
#include "penstock/schedule.hpp"

namespace penstock::milp {

struct SearchOptions {
  /// Its commitment is the first incumbent, if it is feasible with `fixed`.
  const Schedule* start = nullptr;
  Fixings fixed;
  double gap = 0;  ///< stop once this relative gap is proven
  int node_limit = std::numeric_limits<int>::max();
  /// Called between nodes and within LPs. True ends the search with what it has.
  std::function<bool()> should_stop;
};

/// All of it is about the schedules that agree with `SearchOptions::fixed`.
struct SearchResult {
  bool infeasible = false;           ///< proven
  bool finished = false;             ///< infeasibility or the gap asked for is proven
  std::optional<Schedule> schedule;  ///< it has passed the audit
  double cost = 0;                   ///< of the schedule
  std::optional<double> lower_bound;
  int nodes = 0;
};

/// Prints nothing, leaves signals alone, and gives the same result for the same arguments unless
/// `should_stop` ends it. `problem` must be valid.
SearchResult branch_and_cut(const Case& problem, const SearchOptions& options = {});

}  // namespace penstock::milp
