#pragma once

#include <vector>

#include "resources/thermal/ramp_stage.hpp"

namespace penstock::resources {

/// The exact DP with ramps, on the convex envelope of the unit's curve. Each live run carries its
/// cost so far as a function of output. A few hours after their starts, runs differ only by a
/// constant; from then on they share one function, so the work does not grow with the minimum up
/// time. An object keeps its storage from one unit to the next.
class RampDp {
 public:
  void solve(const RampStages& stages, Response& response);

 private:
  /// Runs whose costs have one shape: those begun from `first_start` to `last_start`.
  struct Family {
    ConvexFunction cost;
    int first_start = 0;
    int last_start = 0;
    IdleStates::Choice mature;  ///< the cheapest member that may stop, as an offset
    IdleStates::Choice cheapest;
  };

  void come_of_age(int start);
  void advance_families(const RampStages& stages, int hour);
  void merge_families();
  void drop_family(int index);
  void begin_run(const RampStages& stages, int hour, double start_value);
  Family& new_family(int start);
  double dispatch_run(const RampStages& stages, const Run& run);
  void trace_outputs(const RampStages& stages, const Run& run, double last_mw,
                     Response& response) const;

  IdleStates idle_;
  std::vector<Family> families_;  ///< oldest first; only the first `live_` count
  int live_ = 0;
  std::vector<double> offsets_;  ///< by start + 1: a run's cost above its family's function
  /// By hour: the best output of the hour before, ramps aside, for the oldest family's founder.
  std::vector<double> preferred_mw_;
  int oldest_since_ = 0;  ///< from this hour on, the oldest family has been the same
  ConvexFunction curve_, stage_, last_stage_, widened_, scratch_;
};

}  // namespace penstock::resources
