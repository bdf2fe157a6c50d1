#pragma once

#include <optional>
#include <string>
#include <string_view>

#include "audit/audit.hpp"
#include "dual/rounds.hpp"
#include "parallel/stopwatch.hpp"
#include "penstock/options.hpp"
#include "primal/dispatch/dispatch.hpp"

namespace penstock::methods {

/// Root's record of a solve, whatever the method: the best bound, the best audited schedule, the
/// history, and whether to go on. A proof that an audited schedule contradicts is a fault of
/// Penstock's own, for which it throws std::logic_error.
class Monitor {
 public:
  /// Schedules are audited against `problem`, the user's case. Prices come in the units of
  /// `model::in_steps(problem)`, and `finish` restates them. A `stop` asks the options'
  /// `should_stop` in its place.
  Monitor(const Case& problem, const Options& options, parallel::Stopwatch watch,
          const parallel::Stop* stop = nullptr);

  /// Adds a round to the history, without taking its value as a bound.
  void record(const Prices& prices, double dual_value, const dual::Unmet& unmet);
  /// Takes the dual value of the whole problem at some prices as a bound, or what is `stuck` as a
  /// proof that there is no schedule. True if they are the best multipliers so far.
  bool prove(const Prices& prices, double value, const std::string& stuck);
  void prove_bound(double bound);
  void prove_infeasible(std::string reason);
  /// Keeps the schedule if it passes the audit and is the cheapest so far.
  bool offer(primal::Dispatch::Completed completed);
  /// The same, for a result's `schedule` with its marginal and shadow prices, water values and
  /// `scenarios`. Its other members are passed over.
  bool offer(Result priced);
  /// The same, where the ranks have shared the audit.
  bool offer(Result priced, const model::Audit& audit);
  /// Goes on from a result of this very case: takes its bound, and its schedule if that passes the
  /// audit. The result must outlive the monitor.
  void resume(const Result& earlier);
  /// It is called for each checkpoint, and at the end, if the case has scenarios.
  void fetch_scenario_multipliers_with(std::function<std::vector<Prices>()> fetch) {
    fetch_scenario_multipliers_ = std::move(fetch);
  }
  /// What to tell the user if no schedule is found.
  void explain_failure(std::string reason) { failure_ = std::move(reason); }

  /// Reports progress. True once the gap or infeasibility is proven, or the solve must stop.
  bool should_finish(std::string_view phase);
  bool is_infeasible() const { return result_.status == Status::infeasible; }
  /// A schedule that costs this or less is proven to be within the gap asked for.
  double target_cost() const;
  /// A bound of this or more proves the gap asked for. There must be a schedule.
  double sufficient_bound() const;
  /// Reports progress. True once the solve must stop, whatever has been proven.
  bool must_stop(std::string_view phase);
  /// Notes that some rank has stopped within a step.
  void interrupt();
  std::optional<double> seconds_left() const;
  bool is_half_time() const;
  const Result& result() const { return result_; }
  std::vector<WorkerReport>& workers() { return result_.workers; }
  Timing& timing() { return result_.timing; }

  /// Settles the status and hands over the result.
  Result finish();

 private:
  bool gap_reached() const;
  void check_bound() const;
  Result settled(Result result, std::optional<Status> stopped) const;

  const Case& problem_;
  const Options& options_;
  parallel::Stopwatch watch_;
  const parallel::Stop* stop_;
  Result result_;
  std::optional<Status> stopped_;
  double best_dual_value_ = -unlimited;
  std::string failure_;
  const Result* resumed_ = nullptr;  ///< while its schedule is the best; its prices are per hour
  std::function<std::vector<Prices>()> fetch_scenario_multipliers_;
  double checkpoint_seconds_ = 0;  ///< when the last one was done
};

/// The schedules that the audit has turned down since the last call, in any solve of this process.
/// Every test program requires none.
int take_rejections();

}  // namespace penstock::methods
