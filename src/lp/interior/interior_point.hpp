#pragma once

#include <span>
#include <vector>

#include "lp/interior/cholesky.hpp"
#include "lp/interior/standard_form.hpp"

namespace penstock::lp {

/// A primal-dual interior-point method for one large LP, which the caller takes step by step:
///
///     least c'x  with  A x = b,  x + room = width,  x >= 0,  room >= 0
///     its dual:  A'y + z - w = c,  z >= 0,  w >= 0
///
/// Each step follows Newton's direction towards x z = room w = target. One factorisation of A D A',
/// with D = 1 / (z / x + w / room), serves a predictor, a corrector (Mehrotra, 1992) and further
/// correctors for centrality (Gondzio, 1996).
class InteriorPoint {
 public:
  struct Structure {
    std::vector<int> shared_rows;  ///< see StandardForm
    double typical_price = 1;      ///< the size that duals are likely to have
  };

  /// A point well short of the optimum, from which a similar program can start. Values that are
  /// missing at the end, or are not numbers, are not known.
  struct WarmStart {
    std::vector<double> values;
    std::vector<double> duals;
    double product = 0;  ///< of a column's distance from a bound and that bound's dual, on average
  };

  /// The program must outlive this.
  InteriorPoint(const Program& program, const Structure& structure, const Team& team = {});

  /// Before the first step.
  void start_from(const WarmStart& start);
  WarmStart warm_start() const { return {values(), duals(), complementarity_ / products()}; }

  /// Collective. False if no progress is to be had: the LP is infeasible, or the digits have run
  /// out.
  bool step();

  double objective() const { return objective_; }
  /// The objective's distance from the dual's, were both feasible.
  double complementarity() const { return complementarity_; }
  /// The most by which any row is missed.
  double infeasibility() const { return infeasibility_; }
  std::vector<double> values() const;
  std::vector<double> duals() const;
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
  void take_duals(std::span<const double> duals);
  void measure();
  template <class Work>
  void for_columns(const Work& work);
  template <class Result, class Work>
  std::vector<Result> by_chunks(const Work& work);
  void refine(std::vector<double>& y);
  Lengths find_direction(Point& direction);
  double complementarity_after(const Point& direction, Lengths lengths);
  bool correct_centrality(double target, Lengths& lengths);
  double products() const { return 2.0 * form_.matrix.size(); }

  const Program* program_;
  ForEach for_each_;
  StandardForm form_;
  double typical_price_;
  Cholesky equations_;
  Point point_, direction_, candidate_;
  std::vector<double> room_;
  std::vector<double> diagonal_, scratch_;
  std::vector<double> row_residuals_, cost_residuals_;
  /// The changes that a direction is to make in x × z and in room × w.
  std::vector<double> lower_aims_, upper_aims_;
  double objective_ = 0;
  double complementarity_ = 0;
  double infeasibility_ = 0;
  double regulariser_ = 0;
  double work_ = 0;
  int short_steps_ = 0;
  bool refines_ = false;  ///< since a step met the rows less well than it should have
};

}  // namespace penstock::lp
