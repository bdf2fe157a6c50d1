#pragma once

#include <span>
#include <vector>

#include "lp/interior/normal_equations.hpp"
#include "lp/interior/standard_form.hpp"

namespace penstock::lp {

/// A primal-dual interior-point method (Mehrotra's predictor and corrector, with Gondzio's further
/// correctors) for one large LP. The caller takes it step by step, and may add columns in between.
///
/// Those are proposals, as in Dantzig and Wolfe's decomposition: each belongs to a group, whose
/// proposals are mixed with weights that add up to the group's size, and enters only shared rows.
class InteriorPoint {
 public:
  struct Structure {
    std::vector<int> shared_rows;  ///< see StandardForm
    std::vector<double> group_sizes;
    double typical_price = 1;  ///< the size that duals are likely to have
  };

  /// A point well short of the optimum, from which a similar program can start. That may have
  /// further rows and columns at its end, and other bounds.
  struct Waypoint {
    std::vector<double> values;
    std::vector<double> duals;
    double product = 0;  ///< of a column's distance from a bound and that bound's dual, on average

    void fields(auto& archive) { archive(values, duals, product); }
  };

  /// The program must outlive this. Every group needs a proposal before the first step.
  InteriorPoint(const Program& program, const Structure& structure, const Team& team = {});

  /// Its entries name rows of the program. Returns its number among all proposals.
  int propose(int group, std::span<const Entry> entries, double cost);
  /// How much cheaper, at the present duals, such a proposal is than the group's best.
  double gain_of(int group, std::span<const Entry> entries, double cost) const;

  /// Before the first step, and after the first proposals.
  void start_from(const Waypoint& waypoint);
  Waypoint waypoint() const { return {values(), duals(), complementarity_ / total_emphasis_}; }

  /// Collective. False if no progress is to be had: the LP is infeasible, or the digits have run
  /// out. It aims at no less complementarity than `least`, unless it has less already.
  bool step(double least = 0);

  double objective() const { return objective_; }
  /// The objective's distance from the dual's, were both feasible.
  double complementarity() const { return complementarity_; }
  /// The most by which any row is missed.
  double infeasibility() const { return infeasibility_; }
  std::vector<double> values() const;
  std::vector<double> duals() const;
  double weight(int proposal) const { return point_.x[own_columns_ + proposal]; }
  /// In about nanoseconds, but counted.
  double work() const { return work_; }

 private:
  /// A point or a direction. `z` and `w` are the duals of x >= 0 and of its room, width - x >= 0.
  struct Point {
    std::vector<double> x, y, z, w;
  };
  struct Lengths {
    double primal = 1;
    double dual = 1;
  };

  void start();
  double take_scale();
  void take_duals(std::span<const double> duals, double product);
  void place_proposal(int column);
  void measure();
  template <class Work>
  void for_columns(const Work& work);
  template <class Result, class Work>
  std::vector<Result> by_chunks(const Work& work);
  Lengths find_direction(Point& direction);
  double complementarity_after(const Point& direction, Lengths lengths);
  bool correct_centrality(double target, Lengths& lengths);
  double emphasis(int column) const { return column < own_columns_ ? 1 : proposal_emphasis_; }

  const Program* program_;
  ForEach for_each_;
  StandardForm form_;
  int own_columns_;
  int own_rows_;
  double typical_price_;
  double proposal_emphasis_;
  NormalEquations equations_;
  std::vector<std::vector<int>> proposals_of_;  ///< by group: columns

  Point point_, direction_, candidate_;
  std::vector<double> room_;
  std::vector<double> diagonal_, scratch_;
  std::vector<double> row_residuals_, cost_residuals_;
  /// The changes that a direction is to make in x × z and in room × w.
  std::vector<double> lower_aims_, upper_aims_;
  double objective_ = 0;
  double complementarity_ = 0;
  double infeasibility_ = 0;
  double total_emphasis_ = 0;
  double regulariser_ = 0;
  double work_ = 0;
  int short_steps_ = 0;
};

}  // namespace penstock::lp
