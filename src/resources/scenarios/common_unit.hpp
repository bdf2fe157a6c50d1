#pragma once

// The subproblem of a thermal unit with one commitment for all scenarios (Nowak and Römisch, 2000).
// Each scenario fills a table of costs at its own prices, and one DP reads the tables' weighted
// sum.
//
// Without ramps, the table has the cost of each hour in each place of a run. With them, outputs are
// tied within a run, so it has the cost of whole runs: exactly for short ones, and for long ones as
// a term of the start plus a term of the stop, whose sum is never above the true cost.

#include <span>
#include <vector>

#include "resources/thermal/thermal.hpp"

namespace penstock::resources {

/// The shape of one unit's table. Its last entry is what the unit costs if it stays off.
class CostTableShape {
 public:
  /// With ramps, only runs that begin at one of the rising `starts` are costed.
  CostTableShape(const ThermalModel& unit, std::span<const int> starts);
  /// Every hour in which a run can begin.
  static std::vector<int> possible_starts(const ThermalModel& unit);

  std::size_t size() const { return size_; }
  std::span<const int> starts() const { return starts_; }
  int longest_exact() const { return longest_exact_; }
  /// Where the costs of `row`, an index into the starts, lie.
  std::size_t short_run(std::size_t row, int length) const { return opening(row) + length; }
  std::size_t opening(std::size_t row) const { return row * (longest_exact_ + 1); }
  std::size_t closing(int end) const { return opening(starts_.size()) + end - 1; }

 private:
  std::span<const int> starts_;
  int longest_exact_ = 0;
  std::size_t size_ = 0;
};

/// Fills one scenario's tables. Give each thread its own.
class alignas(128) CostTabler {
 public:
  /// The table lasts until the next call. Ramped curves are taken on their convex envelope.
  std::span<const double> fill(const ThermalModel& unit, const LocalPrices& prices,
                               const CostTableShape& shape);

 private:
  struct LiveRun {
    std::size_t row = 0;
    ConvexFunction cost;
  };

  void fill_hours(const RampStages& stages);
  void fill_runs(const RampStages& stages, const CostTableShape& shape);
  double stop_after(const RampStages& stages, const ConvexFunction& cost, int hour);
  bool advance(const RampStages& stages, ConvexFunction& cost, int hour);
  void advance_runs(const RampStages& stages, const CostTableShape& shape, int hour);
  void begin_run(const RampStages& stages, const CostTableShape& shape, std::size_t row);
  void join_trunk(const CostTableShape& shape, int hour);

  ThermalSolver solver_;
  StageCostTable stage_costs_;
  std::vector<double> table_;
  /// The cost of a run that was always on. Every other run soon differs from it by a constant.
  ConvexFunction trunk_;
  std::vector<LiveRun> runs_;  ///< that do not yet; only the first `live_` count
  std::size_t live_ = 0;
  std::vector<std::size_t> joined_rows_;
  ConvexFunction curve_, stage_, last_stage_, widened_, scratch_;
  bool may_run_ = false;  ///< in the hour at hand
  bool may_stop_ = false;
};

/// The least cost of the unit, given a sum of tables, with its runs; `impossible` if it has none.
/// `duties`, if given, must keep the unit's own.
double best_common_runs(const ThermalModel& unit, const CostTableShape& shape,
                        std::span<const double> table, std::vector<Run>& runs,
                        std::span<const Duty> duties = {});

}  // namespace penstock::resources
