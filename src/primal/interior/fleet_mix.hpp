#pragma once

#include <vector>

#include "lp/interior/interior_point.hpp"
#include "parallel/crew.hpp"
#include "primal/interior/mix.hpp"
#include "resources/thermal/thermal.hpp"

namespace penstock::primal {

/// The thermal units as an interior-point method sees them: each mixes the schedules that its
/// subproblem has proposed, which makes it its own convex hull.
class FleetMix {
 public:
  /// What the units answer to one set of multipliers.
  struct Answers {
    double value = 0;          ///< cost less earnings; infinite if some unit has no schedule
    std::vector<double> sums;  ///< by row of the pool
    double gain = 0;           ///< over the earlier proposals
  };

  /// The dispatch gives the rows, and must outlive this.
  FleetMix(const Dispatch& dispatch, const Decisions& decisions, parallel::Crew& crew);

  lp::InteriorPoint::Structure structure() const;
  /// Solves every subproblem, and proposes the answers that gain more than `least_gain`.
  Answers propose(lp::InteriorPoint& method, std::span<const double> multipliers,
                  double least_gain);
  std::vector<Mix> mixes(const lp::InteriorPoint& method) const;
  double work() const { return work_; }

 private:
  struct Proposal {
    int number = 0;
    std::vector<std::uint8_t> on;
    std::vector<double> mw;
  };
  struct Group {
    std::vector<int> units;
    std::vector<resources::Duty> duties;
    std::vector<Proposal> proposals;
  };
  struct Answer {
    double value = 0;
    std::vector<lp::Entry> entries;  ///< by row of the pool
    Proposal proposal;
  };
  struct Worker {
    resources::ThermalSolver solver;
    resources::LocalPrices prices;
    std::vector<double> sums;
  };

  Answer answer(const Group& group, const SiteTable& prices, Worker& worker) const;

  const Dispatch& dispatch_;
  const System& system_;
  parallel::Crew& crew_;
  std::vector<Group> groups_;
  std::vector<Worker> workers_;
  double work_ = 0;
};

/// The rows of the LP that thermal units can enter: few, but they tie everything together.
std::vector<int> shared_rows(const Dispatch& dispatch);

}  // namespace penstock::primal
