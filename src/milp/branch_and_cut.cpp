#include "milp/branch_and_cut.hpp"

#include <CbcEventHandler.hpp>
#include <CbcHeuristicDiveCoefficient.hpp>
#include <CbcModel.hpp>
#include <CglGomory.hpp>
#include <CglKnapsackCover.hpp>
#include <CglMixedIntegerRounding2.hpp>
#include <ClpEventHandler.hpp>
#include <OsiClpSolverInterface.hpp>
#include <algorithm>
#include <cmath>

#include "audit/audit.hpp"

namespace penstock::milp {
namespace {

using Values = std::vector<double>;
using StopCheck = std::function<bool()>;

// A binary this far from whole lets through less than the audit's tolerance of a 1,000 MW unit.
constexpr double integer_tolerance = 1e-7;

class LpStopper : public ClpEventHandler {
 public:
  explicit LpStopper(const StopCheck& should_stop) : should_stop_(&should_stop) {}
  int event(Event which) override {
    return which == endOfFactorization && (*should_stop_)() ? 0 : -1;
  }
  ClpEventHandler* clone() const override { return new LpStopper(*this); }

 private:
  const StopCheck* should_stop_;
};

/// Stops between nodes only: Cbc would take a node whose LP was cut short for an infeasible one.
class TreeStopper : public CbcEventHandler {
 public:
  explicit TreeStopper(const StopCheck& should_stop) : should_stop_(&should_stop) {}
  using CbcEventHandler::event;
  CbcAction event(CbcEvent which) override {
    return which == node && (*should_stop_)() ? stop : noAction;
  }
  CbcEventHandler* clone() const override { return new TreeStopper(*this); }

 private:
  const StopCheck* should_stop_;
};

void load(const Model& model, OsiClpSolverInterface& lp) {
  std::vector<CoinBigIndex> starts{0};
  std::vector<int> indices;
  Values factors;
  Values row_lower;
  Values row_upper;
  for (const Row& row : model.rows()) {
    for (const Term& term : row.terms) {
      indices.push_back(term.column);
      factors.push_back(term.factor);
    }
    starts.push_back(static_cast<CoinBigIndex>(indices.size()));
    row_lower.push_back(row.sense == Sense::at_most ? -COIN_DBL_MAX : row.limit);
    row_upper.push_back(row.sense == Sense::at_least ? COIN_DBL_MAX : row.limit);
  }
  Values lower;
  Values upper;
  Values costs;
  for (const Column& column : model.columns()) {
    lower.push_back(column.lower);
    upper.push_back(std::min(column.upper, COIN_DBL_MAX));
    costs.push_back(column.cost);
  }
  const int columns = static_cast<int>(costs.size());
  const CoinPackedMatrix matrix(false, columns, static_cast<int>(row_lower.size()), starts.back(),
                                factors.data(), indices.data(), starts.data(), nullptr);
  lp.loadProblem(matrix, lower.data(), upper.data(), costs.data(), row_lower.data(),
                 row_upper.data());
  lp.setDblParam(OsiObjOffset, -model.constant_cost());
  for (int j = 0; j < columns; ++j) {
    if (model.columns()[j].integer) {
      lp.setInteger(j);
    }
  }
}

void keep_quiet(OsiClpSolverInterface& lp) {
  lp.messageHandler()->setLogLevel(0);
  lp.getModelPtr()->setLogLevel(0);
  ClpSolve how;
  how.setSpecialOption(2, 1);  // no handler for SIGINT
  lp.setSolveOptions(how);
}

/// The cheapest solution with the integers of `values`, if there is one.
std::optional<Values> complete(const OsiClpSolverInterface& relaxation, const double* values) {
  OsiClpSolverInterface lp(relaxation);
  for (int j = 0; j < lp.getNumCols(); ++j) {
    if (lp.isInteger(j)) {
      const double whole =
          std::clamp(std::round(values[j]), lp.getColLower()[j], lp.getColUpper()[j]);
      lp.setColBounds(j, whole, whole);
    }
  }
  lp.resolve();
  if (!lp.isProvenOptimal()) {
    return std::nullopt;
  }
  return Values(lp.getColSolution(), lp.getColSolution() + lp.getNumCols());
}

/// Cbc's preprocessing, probing and flow covers stay off, as they can cut off the optimum. Few and
/// sparse cuts keep the nodes quick.
void add_cuts(CbcModel& search) {
  constexpr int at_root_only = -99;
  CglGomory gomory;
  gomory.setLimitAtRoot(50);
  CglKnapsackCover knapsack;
  CglMixedIntegerRounding2 rounding;
  search.addCutGenerator(&gomory, at_root_only, "Gomory");
  search.addCutGenerator(&knapsack, at_root_only, "knapsack");
  search.addCutGenerator(&rounding, at_root_only, "rounding");
  search.setMaximumCutPassesAtRoot(5);
}

/// Branches on commitments first, since starts and stops follow from them.
void set_branching(CbcModel& search, const Model& model) {
  std::vector<int> priorities;
  for (const Column& column : model.columns()) {
    if (column.integer) {
      const bool thermal = model.blocks()[column.block].id.starts_with("thermal");
      priorities.push_back(thermal && column.label.quantity == "on" ? 1 : 2);
    }
  }
  if (!priorities.empty()) {
    search.passInPriorities(priorities.data(), false);
  }
  search.setNumberStrong(2);
  search.setNumberBeforeTrust(1);
  auto& lp = dynamic_cast<OsiClpSolverInterface&>(*search.solver());
  lp.setupForRepeatedUse(0, 0);
  lp.setIntParam(OsiMaxNumIterationHotStart, 50);
  lp.getModelPtr()->setPerturbation(50);
}

void configure(CbcModel& search, const Model& model, const SearchOptions& options) {
  search.setLogLevel(0);
  search.setIntegerTolerance(integer_tolerance);
  search.setAllowableFractionGap(options.gap);
  search.setMaximumNodes(options.node_limit);
  add_cuts(search);
  set_branching(search, model);
  constexpr int during_and_after_root_cuts = 2 + 4;
  CbcHeuristicDiveCoefficient dive(search);
  dive.setWhereFrom(during_and_after_root_cuts);
  search.addHeuristic(&dive);
  if (options.should_stop) {
    const TreeStopper stopper(options.should_stop);
    search.passInEventHandler(&stopper);
  }
}

void solve_relaxation(OsiClpSolverInterface& lp, const StopCheck& should_stop) {
  if (should_stop) {
    const LpStopper stopper(should_stop);
    lp.getModelPtr()->passInEventHandler(&stopper);
  }
  lp.resolve();
  const ClpEventHandler never_stops;
  lp.getModelPtr()->passInEventHandler(&never_stops);
}

void keep_if_sound(const Case& problem, Schedule schedule, SearchResult& result) {
  const model::Audit audit = model::audit(problem, schedule);
  if (!audit.faults.empty()) {
    result.finished = false;
    return;
  }
  result.schedule = std::move(schedule);
  result.cost = audit.cost;
  result.lower_bound = std::min(result.lower_bound.value_or(audit.cost), audit.cost);
}

}  // namespace

SearchResult branch_and_cut(const Case& problem, const SearchOptions& options) {
  const Formulation formulation(problem, options.start, options.fixed);
  const Model& model = formulation.model();
  SearchResult result;
  if (model.columns().empty()) {
    result.finished = true;
    keep_if_sound(problem, formulation.schedule({}), result);
    return result;
  }
  OsiClpSolverInterface lp;
  keep_quiet(lp);
  load(model, lp);
  solve_relaxation(lp, options.should_stop);
  if (!lp.isProvenOptimal()) {
    result.infeasible = result.finished = lp.isProvenPrimalInfeasible();
    return result;
  }

  CbcModel search(lp);
  configure(search, model, options);
  if (options.start != nullptr) {
    if (const auto first = complete(lp, model.start().data())) {
      search.setBestSolution(first->data(), lp.getNumCols(), model.cost(*first));
    }
  }
  search.branchAndBound();

  result.nodes = search.getNodeCount();
  result.finished = search.status() == 0;
  if (result.finished && search.bestSolution() == nullptr) {
    result.infeasible = true;
    return result;
  }
  result.lower_bound = search.isAbandoned()
                           ? lp.getObjValue()
                           : std::max(lp.getObjValue(), search.getBestPossibleObjValue());
  if (const double* best = search.bestSolution()) {
    const Values values = complete(lp, best).value_or(Values(best, best + lp.getNumCols()));
    keep_if_sound(problem, formulation.schedule(values), result);
  }
  return result;
}

}  // namespace penstock::milp
