#pragma once

// Clp and Cbc behind three functions. They print nothing, leave signals alone, and give the same
// result for the same arguments unless `should_stop` ends them.

#include <functional>
#include <limits>
#include <optional>
#include <vector>

#include "milp/program.hpp"
#include "penstock/case.hpp"

namespace penstock::milp {

using Values = std::vector<double>;

/// Counts work in steps of about a nanosecond, from pivots, factorisations and nodes.
struct Meter {
  /// Once `should_stop` has been true, it is not asked again.
  bool is_stopped() { return stopped = stopped || (should_stop && should_stop()); }

  std::function<bool()> should_stop;
  double work = 0;
  bool stopped = false;
};

/// Where each column and row stood in a simplex basis. It also serves a program that has grown.
struct Basis {
  std::vector<int> columns;
  std::vector<int> rows;
};

struct Outcome {
  bool finished = false;  ///< the gap asked for is proven, or that there is no solution
  std::optional<Values> values;
  std::optional<double> lower_bound;
  int nodes = 0;

  bool is_infeasible() const { return finished && !values; }
};

/// The LP without integrality. It starts from `basis`, unless that is empty, and leaves its own.
Outcome solve_relaxation(const Program& program, Basis& basis, double most_work, Meter& meter);

/// Looks for a solution by rounding the relaxation a little at a time. It proves nothing.
Outcome dive(const Program& program, Basis basis, double most_work, Meter& meter);

struct TreeLimits {
  double gap = 0;  ///< relative to the cost less `origin`
  double origin = 0;
  double absolute_gap = 0;
  int nodes = std::numeric_limits<int>::max();
  double work = unlimited;  ///< after the relaxation
  /// Strong branching makes a proof shorter, but each node several times as dear.
  bool tries_branches = true;
};

/// `start` is a solution, or empty.
Outcome solve_integers(const Program& program, Basis basis, const Values& start,
                       const TreeLimits& limits, Meter& meter);

}  // namespace penstock::milp
