#include "methods/solve.hpp"

#include <fmt/format.h>

#include <cmath>

#include "methods/algorithm.hpp"
#include "methods/exact/cause.hpp"
#include "methods/paper/methods.hpp"
#include "model/diagnosis/diagnose.hpp"
#include "model/steps.hpp"
#include "model/validate.hpp"
#include "parallel/case_fields.hpp"
#include "penstock/error.hpp"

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
  if (const auto& start = options.starting_multipliers) {
    for (const std::vector<double>* prices : {&start->energy, &start->reserve}) {
      require(std::ssize(*prices) == hours &&
                  std::ranges::all_of(*prices, [](double price) { return std::abs(price) < 1e15; }),
              "starting_multipliers must have a finite value for every hour");
    }
  }
}

std::unique_ptr<methods::Algorithm> make_algorithm(const resources::System& system,
                                                   parallel::Crew& crew, const Options& options) {
  return options.method == Method::automatic ? methods::make_automatic(system, crew, options)
                                             : paper::make_method(system, crew, options);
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

Result solve(const Case& problem, const Options& options, const parallel::Communicator& ranks) {
  const parallel::Stopwatch watch;
  Options shared = options;
  std::optional<Case> restated;  // absent on root if the user's case is in steps already
  parallel::Bytes message;
  ranks.together([&] {
    if (ranks.is_root()) {
      model::validate(problem);
      validate_options(options, problem.hours);
      if (!model::is_in_steps(problem)) {
        restated = model::in_steps(problem);
      }
      if (const auto& start = options.starting_multipliers) {
        shared.starting_multipliers = model::prices_per_step(problem, *start);
      }
      if (ranks.size() > 1) {
        message = parallel::pack(restated ? *restated : problem, options.method, options.threads,
                                 options.partition);
      }
    }
  });
  ranks.broadcast(message);
  const int cores = ranks.cores_per_rank();

  std::optional<resources::System> system;
  std::optional<parallel::Crew> crew;
  std::unique_ptr<methods::Algorithm> algorithm;
  ranks.together([&] {
    if (!ranks.is_root()) {
      parallel::unpack(message, restated.emplace(), shared.method, shared.threads,
                       shared.partition);
    }
    algorithm =
        make_algorithm(system.emplace(restated ? *restated : problem),
                       crew.emplace(ranks, shared.threads > 0 ? shared.threads : cores), shared);
  });

  Result result;
  crew->run([&] {
    methods::Monitor monitor(problem, options, watch);
    if (const auto reasons = model::evident_infeasibilities(problem); !reasons.empty()) {
      monitor.prove_infeasible(fmt::format("{}", fmt::join(reasons, "\n")));
    } else {
      algorithm->run(monitor);
      methods::explain_infeasibility(problem, monitor);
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
