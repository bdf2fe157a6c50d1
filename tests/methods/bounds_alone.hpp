#pragma once

#include <optional>

#include "methods/automatic/engine.hpp"
#include "model/scenarios.hpp"
#include "model/steps.hpp"

namespace penstock::test {

/// The engine's bounds with no schedule to cap them, so that one that is too high shows.
class BoundsAlone {
 public:
  struct Bounds {
    double first, last;
  };

  explicit BoundsAlone(const Case& problem)
      : plain_(model::in_steps(problem.scenarios.size() == 1 ? model::scenario_case(problem, 0)
                                                             : problem)),
        monitor_(problem, options_, {}) {
    if (problem.scenarios.size() > 1) {
      scenarios_.emplace(resources::ScenarioSet::deal(problem, 1).front(), crew_,
                         parallel::Communicator());
    } else {
      scenarios_.emplace(problem, plain_, crew_);
    }
    engine_.emplace(problem, *scenarios_, options_).begin(monitor_);
  }

  /// After the first ascent, and after so much work on cuts and branching.
  Bounds lagrangian(double most_work) {
    const std::unique_ptr<methods::Worker> bounding = methods::make_bounding(engine_.value());
    double work = bounding->step(0);
    const double first = bound();
    engine_->recovery.construct(true, true);
    while (!monitor_.is_infeasible() && bounding->due(work) && work < most_work) {
      work += bounding->step(work);
    }
    return {first, bound()};
  }

  double relaxation() {
    for (;;) {
      const auto solution = engine_.value().relaxation.solve({}, {1e-6, 0}, unlimited);
      if (!solution.can_refine) {
        return solution.bound;
      }
    }
  }

 private:
  double bound() const {
    return monitor_.is_infeasible() ? unlimited : monitor_.result().lower_bound.value();
  }

  Case plain_;
  Options options_;
  parallel::Crew crew_{{}, 1};
  std::optional<resources::ScenarioSet> scenarios_;
  methods::Monitor monitor_;
  std::optional<methods::Engine> engine_;
};

}  // namespace penstock::test
