#pragma once

// The MILP of one case, with the best solution and the best bound so far. Each function does a
// counted amount of work on it, and adds the limits of lines that it finds broken.

#include <optional>

#include "milp/cbc.hpp"
#include "milp/formulation.hpp"

namespace penstock::milp {

/// By column: the value that it is held at, if any.
using Held = std::vector<std::optional<double>>;

class Search {
 public:
  /// `problem` must be valid and outlive it. True from `should_stop` ends all further work.
  Search(const Case& problem, Fixings fixed, std::vector<Rule> elastic,
         std::function<bool()> should_stop);

  /// Takes the schedule's commitments and modes, if the best dispatch of those is the best so far.
  void adopt(const Schedule& schedule, double most_work);
  /// Solves the LP relaxation, or goes on with it. True once `relaxation()` holds its optimum.
  bool relax(double most_work);
  /// Looks for a solution by rounding the relaxation.
  void dive(double most_work);
  /// Branch and cut on the whole model. True if it proved the gap, or that there is no solution.
  bool solve_whole(TreeLimits limits);
  /// The same with some columns held, which proves nothing about the whole.
  bool solve_part(Held held, TreeLimits limits);

  const Formulation& formulation() const { return formulation_; }
  const Program& program() const { return program_; }
  const std::optional<Values>& best() const { return best_; }
  double best_cost() const { return best_ ? program_.cost(*best_) : unlimited; }
  /// Of `best()`, with no water released sooner than its outputs and limits need.
  Schedule best_schedule();
  const std::optional<Values>& relaxation() const { return relaxation_; }
  std::optional<double> lower_bound() const { return lower_bound_; }
  bool is_infeasible() const { return infeasible_; }
  bool is_stopped() { return meter_.is_stopped(); }
  double work() const { return meter_.work; }
  int nodes() const { return nodes_; }

 private:
  std::optional<Restriction> restrict_to(const Program& program, Held held);
  bool add_broken_limits(const Values& values, bool in_all_hours);
  void complete(const Values& values, double most_work);
  void take_proof(const Outcome& outcome);

  const Case& problem_;
  FormulationOptions options_;
  Formulation formulation_;
  Program program_;
  Meter meter_;
  Basis basis_;
  std::optional<Values> relaxation_;
  std::optional<Values> best_;
  std::optional<double> lower_bound_;
  bool infeasible_ = false;
  int nodes_ = 0;
};

}  // namespace penstock::milp
