#include "methods/solve.hpp"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <cmath>
#include <utility>

#include "methods/algorithm.hpp"
#include "methods/diagnosis.hpp"
#include "methods/paper/methods.hpp"
#include "methods/warm_start.hpp"
#include "milp/cause.hpp"
#include "model/scenarios.hpp"
#include "model/steps.hpp"
#include "model/validate.hpp"
#include "parallel/case_fields.hpp"
#include "penstock/error.hpp"
#include "resources/scenarios/scenario_set.hpp"

namespace penstock {
namespace {

void validate_options(const Options& options, int hours) {
  const auto require = [](bool holds, const char* rule) {
    if (!holds) {
      throw InputError(std::string("options: ") + rule);
    }
  };
  require(options.gap >= 0 && std::isfinite(options.gap), "gap must be zero or more");
  require(options.absolute_gap >= 0 && std::isfinite(options.absolute_gap),
          "absolute_gap must be zero or more");
  require(options.time_limit_seconds.value_or(0) >= 0, "time_limit_seconds must be zero or more");
  require(options.effort > 0 && std::isfinite(options.effort), "effort must be above zero");
  require(options.threads >= 0 && options.threads <= 4096, "threads must be from 0 to 4096");
  require(options.checkpoint_seconds >= 0, "checkpoint_seconds must be zero or more");
  if (const auto& start = options.starting_multipliers) {
    for (const std::vector<double>* prices : {&start->energy, &start->reserve}) {
      require(std::ssize(*prices) == hours &&
                  std::ranges::all_of(*prices, [](double price) { return std::abs(price) < 1e15; }),
              "starting_multipliers must have a finite value for every hour");
    }
  }
}

/// What root works out from the user's case, for itself and for the other ranks.
struct Deal {
  bool is_lone = true;  ///< it has one scenario, which every rank holds
  /// That scenario in steps; absent on root if it is the user's case as it stands.
  std::optional<Case> restated;
  parallel::Bytes message;
  std::vector<parallel::Bytes> shares;  ///< of the scenarios, by rank
};

/// Also restates the options' starting multipliers.
Deal prepare(const Case& problem, Options& options, int ranks) {
  model::validate(problem);
  validate_options(options, problem.hours);
  if (options.warm_start) {
    methods::check_warm_start(problem, *options.warm_start);
  }
  if (auto& start = options.starting_multipliers) {
    start = model::prices_per_step(problem, *start);
  }
  Deal deal;
  deal.is_lone = model::scenario_count(problem) == 1;
  if (!problem.scenarios.empty() && options.method != Method::automatic) {
    throw InputError("scenarios: only the method 'auto' can handle them");
  }
  if (!deal.is_lone) {
    deal.shares = resources::ScenarioSet::deal(problem, ranks);
    deal.restated.emplace();
  } else {
    if (auto start = methods::starting_multipliers(problem, options); !start.empty()) {
      options.starting_multipliers = std::move(start.front());
    }
    if (!problem.scenarios.empty() || !model::is_in_steps(problem)) {
      deal.restated = model::in_steps(model::scenario_case(problem, 0));
    }
  }
  if (ranks > 1) {
    deal.message =
        parallel::pack(deal.restated ? *deal.restated : problem, deal.is_lone, options.method,
                       options.threads, options.partition, options.time_limit_seconds);
  }
  return deal;
}

void run(methods::Algorithm& algorithm, const Case& problem, methods::Monitor& monitor) {
  try {
    algorithm.run(monitor);
  } catch (const parallel::Interrupted&) {
    monitor.interrupt();
  }
  if (!monitor.is_infeasible()) {
    return;
  }
  std::string cause =
      milp::cause_of_infeasibility(problem, [&] { return monitor.must_stop("cause"); });
  if (!cause.empty()) {
    monitor.prove_infeasible(std::move(cause));
  }
}

void account_for_time(Timing& timing, const parallel::Crew& crew,
                      const dual::Rounds::Usage& rounds) {
  timing.subproblem_seconds = rounds.own_seconds;
  timing.communication_seconds = crew.usage().communication_seconds;
  timing.recovery_seconds =
      std::max(0.0, timing.total_seconds - timing.subproblem_seconds -
                        timing.communication_seconds - timing.multiplier_seconds);
  timing.serial_seconds = std::max(
      0.0, timing.total_seconds - crew.usage().shared_seconds - timing.communication_seconds);
  timing.load_imbalance =
      rounds.mean_seconds > 0 ? rounds.slowest_seconds / rounds.mean_seconds : 1;
  timing.bytes_per_iteration = rounds.bytes_per_round;
  timing.ranks = crew.size();
  timing.threads = crew.threads();
}

}  // namespace

Result solve(const Case& problem, const Options& options, const parallel::Communicator& ranks,
             bool resumes) {
  const parallel::Stopwatch watch;
  Options shared = options;
  Deal deal;
  ranks.together([&] {
    if (ranks.is_root()) {
      deal = prepare(problem, shared, ranks.size());
    }
  });
  ranks.broadcast(deal.message);
  ranks.together([&] {
    if (!ranks.is_root()) {
      parallel::unpack(deal.message, deal.restated.emplace(), deal.is_lone, shared.method,
                       shared.threads, shared.partition, shared.time_limit_seconds);
    }
  });
  deal.message = deal.is_lone ? parallel::Bytes() : ranks.scatter(std::exchange(deal.shares, {}));
  const int cores = ranks.cores_per_rank();

  const parallel::Stop stop(watch, shared.time_limit_seconds.value_or(unlimited),
                            options.should_stop);
  const Case none;
  const Case& user_case = ranks.is_root() ? problem : none;
  std::optional<parallel::Crew> crew;
  std::optional<resources::ScenarioSet> scenarios;
  std::function<std::string()> diagnose;
  std::unique_ptr<methods::Algorithm> algorithm;
  ranks.together([&] {
    crew.emplace(ranks, shared.threads > 0 ? shared.threads : cores);
    if (deal.is_lone) {
      scenarios.emplace(user_case, deal.restated ? *deal.restated : problem, *crew, &stop);
    } else {
      scenarios.emplace(std::exchange(deal.message, {}), *crew, ranks, &stop);
    }
    diagnose = methods::enrol_diagnosis(*scenarios);
    algorithm = shared.method == Method::automatic
                    ? methods::make_automatic(user_case, *scenarios, shared)
                    : paper::make_method(scenarios->system(0), *crew, shared);
  });

  Result result;
  crew->run([&] {
    methods::Monitor monitor(problem, options, watch, &stop);
    if (resumes) {
      monitor.resume(options.warm_start.value());
    }
    if (const std::string reasons = diagnose(); !reasons.empty()) {
      monitor.prove_infeasible(reasons);
    } else {
      run(*algorithm, problem, monitor);
    }
    result = monitor.finish();
    account_for_time(result.timing, *crew, algorithm->subproblem_usage());
  });
  return result;
}

Result solve(const Case& problem, const Options& options) {
  return solve(problem, options, parallel::Communicator());
}

}  // namespace penstock
