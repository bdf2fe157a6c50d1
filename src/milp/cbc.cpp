#include "milp/cbc.hpp"

#include <CbcEventHandler.hpp>
#include <CbcModel.hpp>
#include <CglGomory.hpp>
#include <CglKnapsackCover.hpp>
#include <CglMixedIntegerRounding2.hpp>
#include <ClpEventHandler.hpp>
#include <OsiClpSolverInterface.hpp>
#include <algorithm>
#include <cmath>

namespace penstock::milp {
namespace {

// A binary this far from whole lets through less than the audit's tolerance of a 1,000 MW unit.
constexpr double integer_tolerance = 1e-7;

/// A dive fixes one in this many of the fractional integers at a time.
constexpr std::size_t batches_of_dive = 8;

constexpr double work_for_root = 10;  // times that for the tree

// Work for each row and column of the program.
constexpr double work_of_pivot = 10;
constexpr double work_of_factorisation = 220;
constexpr double work_of_loading = 500;
constexpr double work_of_cut_pass = 1500;
constexpr double size_of_overheads = 300;  // as rows and columns

double size_of(const Program& program) {
  return size_of_overheads + program.rows() + program.columns();
}

/// What the handlers of one solve share. Clp and Cbc copy the handlers themselves.
struct Watch {
  Meter& meter;
  double size;
  double work_limit;     ///< ends the search at the next node
  double lp_work_limit;  ///< ends it within an LP
  /// Cbc takes a node whose LP was cut short for an infeasible one, so its proofs are then void.
  bool lp_was_cut_short = false;
  double sound_bound = -unlimited;  ///< the last from before that
};

class LpWatcher : public ClpEventHandler {
 public:
  explicit LpWatcher(Watch& watch) : watch_(&watch) {}
  int event(Event which) override {
    constexpr int go_on = -1;
    constexpr int stop = 0;
    Meter& meter = watch_->meter;
    if (which == endOfFactorization) {
      meter.work += work_of_factorisation * watch_->size;
      meter.is_stopped();
    } else if (which == endOfIteration) {
      meter.work += work_of_pivot * watch_->size;
      if (meter.stopped || meter.work > watch_->lp_work_limit) {
        watch_->lp_was_cut_short = true;
        return stop;
      }
    }
    return go_on;
  }
  ClpEventHandler* clone() const override { return new LpWatcher(*this); }

 private:
  Watch* watch_;
};

class TreeWatcher : public CbcEventHandler {
 public:
  explicit TreeWatcher(Watch& watch) : watch_(&watch) {}
  using CbcEventHandler::event;
  CbcAction event(CbcEvent which) override {
    if (which == generatedCuts && model_->getNodeCount() == 0) {
      watch_->meter.work += work_of_cut_pass * watch_->size;
    }
    if (which != node) {
      return noAction;
    }
    if (!watch_->lp_was_cut_short) {
      watch_->sound_bound = model_->getBestPossibleObjValue();
    }
    return watch_->meter.is_stopped() || watch_->meter.work > watch_->work_limit ? stop : noAction;
  }
  CbcEventHandler* clone() const override { return new TreeWatcher(*this); }

 private:
  Watch* watch_;
};

Values finite(Values bounds) {
  for (double& bound : bounds) {
    bound = std::clamp(bound, -COIN_DBL_MAX, COIN_DBL_MAX);
  }
  return bounds;
}

void load(const Program& program, double origin, OsiClpSolverInterface& lp) {
  lp.messageHandler()->setLogLevel(0);
  lp.getModelPtr()->setLogLevel(0);
  ClpSolve how;
  how.setSpecialOption(2, 1);  // no handler for SIGINT
  lp.setSolveOptions(how);
  const std::vector<CoinBigIndex> starts(program.row_begin.begin(), program.row_begin.end());
  const CoinPackedMatrix matrix(false, program.columns(), program.rows(), starts.back(),
                                program.entry_factor.data(), program.entry_column.data(),
                                starts.data(), nullptr);
  lp.loadProblem(matrix, finite(program.lower).data(), finite(program.upper).data(),
                 program.costs.data(), finite(program.row_lower).data(),
                 finite(program.row_upper).data());
  lp.setDblParam(OsiObjOffset, origin - program.constant_cost);
  for (int column = 0; column < program.columns(); ++column) {
    if (program.is_integer(column)) {
      lp.setInteger(column);
    }
  }
}

/// Leaves `lp` at its optimum, if the outcome has values.
Outcome solve_root(const Program& program, Basis& basis, Watch& watch, OsiClpSolverInterface& lp) {
  constexpr int basic = 1;
  constexpr int at_lower = 3;
  Outcome outcome;
  if (watch.meter.is_stopped()) {
    return outcome;
  }
  watch.meter.work += work_of_loading * watch.size;
  const LpWatcher watcher(watch);
  lp.getModelPtr()->passInEventHandler(&watcher);
  const bool warm = !basis.columns.empty();
  basis.columns.resize(program.columns(), at_lower);
  basis.rows.resize(program.rows(), basic);
  if (warm) {
    lp.setBasisStatus(basis.columns.data(), basis.rows.data());
  }
  lp.getModelPtr()->setPerturbation(50);
  lp.resolve();
  lp.getBasisStatus(basis.columns.data(), basis.rows.data());
  if (!watch.lp_was_cut_short) {
    outcome.finished = lp.isProvenOptimal() || lp.isProvenPrimalInfeasible();
    if (lp.isProvenOptimal()) {
      outcome.values.emplace(lp.getColSolution(), lp.getColSolution() + lp.getNumCols());
      outcome.lower_bound = program.cost(*outcome.values);
    }
  }
  return outcome;
}

/// Cbc's preprocessing, probing and flow covers stay off, as they can cut off the optimum. Few and
/// sparse cuts keep the nodes quick.
void add_cuts(CbcModel& search) {
  constexpr int at_root_only = -99;
  constexpr int most_entries_of_cut = 50;
  constexpr int cut_passes = 5;
  CglGomory gomory;
  gomory.setLimitAtRoot(most_entries_of_cut);
  CglKnapsackCover knapsack;
  CglMixedIntegerRounding2 rounding;
  search.addCutGenerator(&gomory, at_root_only, "Gomory");
  search.addCutGenerator(&knapsack, at_root_only, "knapsack");
  search.addCutGenerator(&rounding, at_root_only, "rounding");
  search.setMaximumCutPassesAtRoot(cut_passes);
}

void set_branching(CbcModel& search, const TreeLimits& limits) {
  constexpr int candidates_tried = 2;
  search.setNumberStrong(limits.tries_branches ? candidates_tried : 0);
  search.setNumberBeforeTrust(limits.tries_branches ? 1 : 0);
  auto& lp = dynamic_cast<OsiClpSolverInterface&>(*search.solver());
  lp.setupForRepeatedUse(0, 0);
  lp.setIntParam(OsiMaxNumIterationHotStart, 50);
  lp.getModelPtr()->setPerturbation(50);
}

void configure(CbcModel& search, const TreeLimits& limits) {
  search.setLogLevel(0);
  search.setIntegerTolerance(integer_tolerance);
  search.setAllowableFractionGap(limits.gap);
  search.setAllowableGap(std::max(limits.absolute_gap, search.getAllowableGap()));
  search.setMaximumNodes(limits.nodes);
  add_cuts(search);
  set_branching(search, limits);
}

}  // namespace

Outcome solve_relaxation(const Program& program, Basis& basis, double most_work, Meter& meter) {
  if (program.columns() == 0) {
    return {true, Values(), program.constant_cost, 0};
  }
  Watch watch{meter, size_of(program), unlimited, meter.work + most_work};
  OsiClpSolverInterface lp;
  load(program, 0, lp);
  return solve_root(program, basis, watch, lp);
}

Outcome dive(const Program& program, Basis basis, double most_work, Meter& meter) {
  Watch watch{meter, size_of(program), unlimited, meter.work + most_work};
  OsiClpSolverInterface lp;
  load(program, 0, lp);
  if (!solve_root(program, basis, watch, lp).values) {
    return {};
  }
  const auto try_to_fix = [&](std::span<const Rounding> batch) {
    for (const Rounding& each : batch) {
      lp.setColBounds(each.column, each.value, each.value);
    }
    lp.resolve();
    if (lp.isProvenOptimal()) {
      return true;
    }
    for (const Rounding& each : batch) {
      lp.setColBounds(each.column, program.lower[each.column], program.upper[each.column]);
    }
    return false;
  };
  while (!watch.lp_was_cut_short) {
    Values values(lp.getColSolution(), lp.getColSolution() + program.columns());
    std::vector<Rounding> open = roundings(program, values, integer_tolerance);
    if (open.empty()) {
      return {false, std::move(values), std::nullopt, 0};
    }
    std::size_t count = 1 + open.size() / batches_of_dive;
    while (count > 0 && !try_to_fix({open.data(), count})) {
      count /= 2;
    }
    open[0].value = 1 - open[0].value;
    if (count == 0 && !try_to_fix({open.data(), 1})) {
      break;
    }
  }
  return {};
}

Outcome solve_integers(const Program& program, Basis basis, const Values& start,
                       const TreeLimits& limits, Meter& meter) {
  if (std::ranges::count(program.kinds, Kind::continuous) == program.columns()) {
    return solve_relaxation(program, basis, work_for_root * limits.work, meter);
  }
  Watch watch{meter, size_of(program), unlimited, meter.work + work_for_root * limits.work};
  OsiClpSolverInterface lp;
  load(program, limits.origin, lp);
  Outcome root = solve_root(program, basis, watch, lp);
  if (!root.values) {
    return root;
  }

  watch.work_limit = meter.work + limits.work;
  watch.lp_work_limit = watch.work_limit + limits.work;
  CbcModel search(lp);
  configure(search, limits);
  const TreeWatcher watcher(watch);
  search.passInEventHandler(&watcher);
  if (!start.empty()) {
    search.setBestSolution(start.data(), program.columns(), program.cost(start) - limits.origin);
  }
  search.branchAndBound();

  Outcome outcome;
  outcome.nodes = search.getNodeCount();
  const bool is_sound = !watch.lp_was_cut_short && !search.isAbandoned();
  outcome.finished = is_sound && search.status() == 0;
  if (const double* best = search.bestSolution()) {
    outcome.values.emplace(best, best + program.columns());
  }
  if (!outcome.is_infeasible()) {
    const double tree_bound = is_sound               ? search.getBestPossibleObjValue()
                              : search.isAbandoned() ? -unlimited
                                                     : watch.sound_bound;
    outcome.lower_bound = std::max(*root.lower_bound, tree_bound + limits.origin);
  }
  return outcome;
}

}  // namespace penstock::milp
