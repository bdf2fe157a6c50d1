#pragma once

#include <vector>

#include "resources/thermal/ramp_stage.hpp"

namespace penstock::resources {

/// The exact DP with ramps for a curve that is not convex. A label is a live run together with the
/// convex region of the curve that it took in each hour; labels that others undercut are dropped.
/// An object keeps its storage from one unit to the next.
class NonconvexRampDp {
 public:
  /// The problem is NP-hard. False if some hour needs more than `most_labels` labels.
  bool solve(const RampStages& stages, std::size_t most_labels, Response& response);

 private:
  struct Label {
    ConvexFunction cost;
    int start = 0;
    int step = -1;  ///< its latest entry in `steps_`; -1 in its first hour
  };
  struct Step {
    double preferred_mw = 0;  ///< in the hour before
    int previous = -1;
  };
  struct Ending {
    double value = impossible;
    double mw = 0;
    int step = -1;
  };

  void extend(const RampStages& stages, int hour, Place place, const Label* label, double value,
              int start);
  void keep(const RampStages& stages, int hour, const Label& label);
  void trace_outputs(const RampStages& stages, Response& response) const;

  IdleStates idle_;
  std::vector<ConvexFunction> regions_;
  std::vector<Label> labels_, next_labels_;
  std::vector<Step> steps_;
  std::vector<Ending> endings_;  ///< by the end of the run
  ConvexFunction stage_, widened_;
};

}  // namespace penstock::resources
