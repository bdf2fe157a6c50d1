#pragma once

// Storage units and rivers as blocks of an LP. The subproblems and the dispatch use the same
// blocks, in an LP whose first rows are each hour's supply and then each hour's reserve.

#include <span>
#include <vector>

#include "lp/simplex.hpp"
#include "penstock/result.hpp"
#include "subproblems/system.hpp"

namespace penstock::subproblems {

inline int supply_row(int hour) { return hour; }
inline int reserve_row(const System& system, int hour) { return system.hours + hour; }

/// A cost for each unit of a column, too small to matter, that keeps the simplex method from
/// stalling on ties. It is negative, so on a column that is never negative it keeps bounds valid.
double tie_breaker(const System& system, std::uint64_t key, double range);

/// Columns by hour. The LP may pump and generate at once, which only a negative price rewards.
struct StorageBlock {
  std::vector<int> generating;
  std::vector<int> pumping;
  std::vector<int> reserve;
};

struct ReservoirBlock {
  int reservoir = 0;
  int first_row = 0;          ///< of its water balances, hour by hour
  int columns_per_hour = 0;   ///< parts of the turbine curve, then spill
  std::vector<int> outlets;   ///< [hour * columns_per_hour + part]
  std::vector<double> flow;   ///< by part: release for each unit of the column
  std::vector<double> power;  ///< by part: MW for each unit of the column
};

StorageBlock add_storage(lp::Simplex& lp, const System& system, int unit);
std::vector<ReservoirBlock> add_river(lp::Simplex& lp, const System& system, int river);

/// How a hydro group or a reservoir is run, hour by hour.
struct WaterPlan {
  std::vector<double> mw;
  std::vector<double> release;  ///< of a reservoir
  std::vector<double> value;    ///< of water: by hour, or for a hydro group by budget

  /// Moves this running mean towards the latest plan. A mean of feasible plans is feasible too,
  /// hydro minimums aside.
  void follow(const WaterPlan& latest);
  void fields(auto& archive) { archive(mw, release, value); }
};

WaterPlan plan_of(const lp::Simplex& lp, const System& system, const ReservoirBlock& block);

/// The subproblem of one storage unit or river. Each solve starts from the last one's basis.
class WaterSubproblem {
 public:
  /// Storage units are numbered first, then rivers.
  WaterSubproblem(const System& system, int index);

  /// Writes output and reserve. Returns a proven lower bound on minus the earnings, or infinity if
  /// no operation keeps the limits.
  double solve(const Prices& prices, std::span<double> mw, std::span<double> reserve_mw);
  std::int64_t work() const { return lp_.work(); }
  /// For a river: the running mean of each reservoir's answers, upstream first.
  const std::vector<WaterPlan>& mean_plans() const { return mean_plans_; }

 private:
  const System* system_;
  lp::Simplex lp_;
  std::vector<ReservoirBlock> blocks_;
  std::vector<WaterPlan> mean_plans_;
};

}  // namespace penstock::subproblems
