#pragma once

// The MILP of one case, with the best solution and the best bound so far. Each function does a
// counted amount of work on it, and adds the limits of lines that it finds broken.

#include <optional>

#include "milp/cbc.hpp"
#include "milp/formulation.hpp"
#include "milp/plunge.hpp"

namespace penstock::milp {

class Search {
 public:
  /// `problem` must be valid and outlive it. True from `should_stop` ends all further work.
  /// Limits of lines are added when broken, whatever the options say.
  Search(const Case& problem, FormulationOptions options, std::function<bool()> should_stop);

  /// Takes the schedule's commitments and modes, if the best dispatch of those is the best so far.
  void adopt(const Schedule& schedule, double most_work);
  /// Solves the LP relaxation, or goes on with it. True once `relaxation()` holds its optimum.
  bool relax(double most_work);
  /// Looks for a solution by rounding the relaxation.
  void dive(double most_work);
  /// Branch and cut on the whole model. True if it proved the gap, or that there is no solution.
  bool solve_whole(TreeLimits limits);
  /// Looks for a better solution, or another as good, with some columns held as they are in
  /// `latest()`. True if it searched all of that part.
  bool solve_part(Held held, double most_work);

  const Formulation& formulation() const { return formulation_; }
  const Program& program() const { return program_; }
  const std::optional<Values>& best() const { return best_; }
  /// The latest solution that costs no more than the best, which must exist.
  const Values& latest() const { return equal_ ? *equal_ : best_.value(); }
  double best_cost() const { return best_ ? program_.cost(*best_) : unlimited; }
  /// The sum of its breaches of elastic rules.
  double best_breach() const;
  /// Of `best()`, with no water released sooner than its outputs and limits need.
  Schedule best_schedule();
  const std::optional<Values>& relaxation() const { return relaxation_; }
  std::optional<double> lower_bound() const { return lower_bound_; }
  /// Whether the libraries' tolerances are above the rounding of the numbers that it must take. If
  /// not, it proves nothing.
  bool is_well_scaled() const { return is_well_scaled_; }
  bool is_infeasible() const { return infeasible_; }
  bool is_stopped() { return meter_.is_stopped(); }
  double work() const { return meter_.work; }
  int nodes() const { return nodes_; }

 private:
  std::optional<Restriction> restrict_to(const Program& program, Held held);
  bool add_broken_limits(const Values& values, bool in_all_hours);
  void keep(Values values);
  void complete(const Values& values, double most_work);
  void take_proof(const Outcome& outcome);

  const Case& problem_;
  FormulationOptions options_;
  Formulation formulation_;
  Program program_;
  bool is_well_scaled_;
  Meter meter_;
  Basis basis_;
  Plunger plunger_;
  std::optional<Values> relaxation_;
  std::optional<Values> best_;
  std::optional<Values> equal_;  ///< another as cheap, found since
  std::optional<double> lower_bound_;
  bool infeasible_ = false;
  int nodes_ = 0;
};

/// Resources with states, times steps and scenarios: a measure of a MILP before it is built.
double size_of(const Case& problem);

}  // namespace penstock::milp
