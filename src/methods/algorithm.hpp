#pragma once

#include <memory>

#include "dual/rounds.hpp"
#include "methods/monitor.hpp"
#include "parallel/crew.hpp"
#include "resources/scenarios/scenario_set.hpp"

namespace penstock::methods {

/// A method of solving. Every rank constructs it, which enrols its requests with the crew; only
/// root runs it.
class Algorithm {
 public:
  Algorithm() = default;
  Algorithm(const Algorithm&) = delete;
  Algorithm& operator=(const Algorithm&) = delete;
  virtual ~Algorithm() = default;

  /// Leaves all that it finds with the monitor, the time of its multiplier steps included.
  virtual void run(Monitor& monitor) = 0;
  virtual dual::Rounds::Usage subproblem_usage() const = 0;
};

/// `problem` is the user's case, which only root reads. Only root's options have callbacks and
/// starting multipliers. All arguments must outlive it.
std::unique_ptr<Algorithm> make_automatic(const Case& problem, resources::ScenarioSet& scenarios,
                                          const Options& options);

}  // namespace penstock::methods
