#pragma once

#include <deque>
#include <functional>
#include <limits>
#include <vector>

#include "parallel/crew.hpp"
#include "primal/interior/scenario_lp.hpp"

namespace penstock::primal {

/// How near to the optimum is near enough.
struct Tolerance {
  double share = 0;  ///< of the operating cost
  double dollars = 0;

  double of(double operating_cost) const { return std::max(share * operating_cost, dollars); }
};

/// At this gap, flows that should be zero are too small to show.
inline constexpr Tolerance finest_tolerance{1e-7, 0};

/// Solves the LP of some scenarios by the interior-point method. A pass ends early if its point
/// breaks limits of lines or wants rare offers; the next has them. Later solves start from an early
/// point of the first. Every rank of the crew makes the same calls.
class InteriorSolve {
 public:
  struct Scenario {
    std::shared_ptr<const couplings::Pool> pool;
    double weight = 1;  ///< their mean is 1
    LpMemory* memory = nullptr;
  };

  /// What makes this LP what it is.
  struct Task {
    std::function<void(std::size_t scenario, Dispatch&)> add_thermal;
    /// Adds rows that tie the scenarios together, if there are any.
    std::function<void(lp::Program&)> add_ties{};
    /// A proven bound at the point that the parts show, given the duals of the ties.
    std::function<double(std::span<const double> tie_duals)> bound{};
    Tolerance tolerance = finest_tolerance;
    double cutoff = unlimited;
    /// Only its resources' plans need keep their rules closely, since it gives no schedule.
    bool is_relaxation = false;
    /// The last of these goes on to its end, and only then notes what it wants.
    int most_passes = std::numeric_limits<int>::max();
  };

  enum class Ending {
    solved,
    nearly_solved,  ///< the digits ran out: it is near the optimum, but may miss rows
    given_up,       ///< it was stopped, it failed, or its bound passed the cutoff
  };

  InteriorSolve(std::vector<Scenario> scenarios, parallel::Crew& crew);

  Ending solve(const Task& task);
  /// Whether the last pass left additions for the next solve.
  bool has_additions() const { return has_additions_; }
  /// By scenario; they show the last good point.
  const std::deque<ScenarioLp>& parts() const { return parts_; }
  /// The weighted mean, or a small share of the demand's worth if that is more.
  double operating_cost() const { return operating_cost_; }
  /// In about nanoseconds, but counted.
  double work() const { return work_; }

 private:
  enum class Pass { solved, nearly_solved, given_up, stalled, found_additions };

  void build(const Task& task);
  Pass run_pass(const Task& task, bool is_warm, bool is_last);
  double infeasibility(const Task& task, const lp::InteriorPoint& method) const;
  double show(const Task& task, const lp::InteriorPoint& method);
  bool find_additions(const Task& task);
  lp::Team team() const;

  std::vector<Scenario> scenarios_;
  parallel::Crew& crew_;
  const System& system_;
  std::deque<ScenarioLp> parts_;
  lp::Program program_;
  std::vector<int> shared_rows_;
  std::size_t first_tie_ = 0;
  double operating_cost_ = unlimited;
  bool has_additions_ = false;
  double work_ = 0;
};

/// About what one solve of a scenario takes, with its thermal units in full detail or with a row
/// and a few columns for each step.
double estimated_interior_work(const System& system, bool in_full);

}  // namespace penstock::primal
