#include "study/evaluation/evaluation.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <numeric>
#include <stdexcept>

#include "methods/solve.hpp"
#include "model/names.hpp"
#include "model/scenarios.hpp"
#include "model/steps.hpp"
#include "parallel/case_fields.hpp"
#include "study/run/collectives.hpp"

namespace penstock::study {
namespace {

using parallel::Communicator;

Outcome outcome_of(const Case& problem, Status status, const Schedule& schedule, double cost) {
  Outcome outcome{status, cost};
  if (!schedule.unserved_mw.empty()) {
    outcome.unserved_mwh =
        model::step_hours(problem) *
        std::accumulate(schedule.unserved_mw.begin(), schedule.unserved_mw.end(), 0.0);
  }
  return outcome;
}

Interval cost_interval(Status status, std::optional<double> cost, std::optional<double> bound) {
  const double most = cost.value_or(unlimited);
  return {cost,
          status == Status::infeasible ? unlimited : std::min(bound.value_or(-unlimited), most),
          most};
}

Interval expectation(const std::vector<Outcome>& outcomes, const std::vector<double>& weights) {
  Interval mean{std::nullopt, 0, 0};
  for (std::size_t scenario = 0; scenario < outcomes.size(); ++scenario) {
    const Outcome& outcome = outcomes[scenario];
    const Interval one = cost_interval(outcome.status, outcome.cost, outcome.lower_bound);
    mean.least = std::max(mean.least, one.least) == unlimited
                     ? unlimited
                     : mean.least + weights[scenario] * one.least;
    mean.most += weights[scenario] * one.most;
  }
  mean.found = mean.most < unlimited ? std::optional(mean.most) : std::nullopt;
  return mean;
}

/// The scenarios, dealt in turn so that each rank holds only its own.
class DealtScenarios {
 public:
  DealtScenarios(const Case& problem, const Evaluating& how, const Communicator& ranks)
      : how_(how), ranks_(ranks), options_(how.options) {
    options_.threads = options_.threads > 0 ? options_.threads : ranks.cores_per_rank();
    std::vector<parallel::Bytes> hands;
    parallel::Bytes common;
    on_root(ranks, [&] {
      common = parallel::pack(model::without_scenarios(problem));
      weights_ = model::probabilities(problem);
      for (int rank = 0; rank < ranks.size(); ++rank) {
        std::vector<Scenario> hand;
        for (int index = rank; index < model::scenario_count(problem); index += ranks.size()) {
          hand.push_back(problem.scenarios.empty() ? Scenario() : problem.scenarios[index]);
        }
        hands.push_back(parallel::pack(hand));
      }
    });
    ranks.broadcast(common);
    const parallel::Bytes mine = ranks.scatter(hands);
    ranks.together([&] {
      parallel::unpack(common, base_);
      parallel::unpack(mine, mine_);
    });
  }

  /// An empty row of root's commitment leaves its unit free.
  Trial run(const NamedCommitment& commitment) const {
    parallel::Bytes message = parallel::pack(commitment.on);
    ranks_.broadcast(message);
    std::vector<Outcome> outcomes;
    std::vector<std::string> reasons;
    run_while_others_sleep(ranks_, [&] {
      model::OnTable on;
      parallel::unpack(message, on);
      const Case held = model::with_commitment(base_, on);
      for (const Scenario& scenario : mine_) {
        outcomes.push_back(solve_one(held, scenario, reasons.emplace_back()));
      }
    });
    return collect(commitment.name, ranks_.gather(parallel::pack(outcomes, reasons)));
  }

  void announce(const std::string& stage) const {
    if (ranks_.is_root() && how_.on_stage) {
      how_.on_stage(stage);
    }
  }

 private:
  Outcome solve_one(Case plain, const Scenario& scenario, std::string& reason) const {
    if (options_.should_stop && options_.should_stop()) {
      return {};
    }
    model::apply_scenario(scenario, plain);
    const Result result = solve(plain, options_);
    Outcome outcome{result.status};
    if (result.schedule) {
      outcome = outcome_of(plain, result.status, *result.schedule, result.cost.value());
    } else {
      reason = scenario.name.empty()
                   ? result.message
                   : fmt::format("{}: {}", model::subject(scenario), result.message);
    }
    outcome.lower_bound = result.lower_bound;
    return outcome;
  }

  Trial collect(const std::string& name, const std::vector<parallel::Bytes>& by_rank) const {
    Trial trial{name, std::vector<Outcome>(weights_.size())};
    std::size_t first_failed = weights_.size();
    for (std::size_t rank = 0; rank < by_rank.size(); ++rank) {
      std::vector<Outcome> outcomes;
      std::vector<std::string> reasons;
      parallel::unpack(by_rank[rank], outcomes, reasons);
      for (std::size_t turn = 0; turn < outcomes.size(); ++turn) {
        const std::size_t scenario = rank + turn * by_rank.size();
        trial.outcomes[scenario] = outcomes[turn];
        if (!outcomes[turn].cost && scenario < first_failed) {
          first_failed = scenario;
          trial.reason = reasons[turn];
        }
      }
    }
    trial.expected_cost = expectation(trial.outcomes, weights_);
    return trial;
  }

  const Evaluating& how_;
  const Communicator& ranks_;
  Options options_;
  Case base_;
  std::vector<Scenario> mine_;
  std::vector<double> weights_;  // root's
};

Evaluation blank_evaluation(const Case& problem) {
  Evaluation evaluation{problem.name, {}, model::probabilities(problem)};
  for (const Scenario& scenario : problem.scenarios) {
    evaluation.scenarios.push_back(scenario.name);
  }
  evaluation.scenarios.resize(evaluation.probabilities.size(), problem.name);
  return evaluation;
}

Trial trial_of_joint_plan(const Case& problem, const Result& result) {
  Trial trial{"for all scenarios", std::vector(problem.scenarios.size(), Outcome{result.status}),
              cost_interval(result.status, result.cost, result.lower_bound),
              result.schedule ? "" : result.message};
  for (std::size_t index = 0; index < problem.scenarios.size() && result.schedule; ++index) {
    trial.outcomes[index] = outcome_of(problem, result.status, result.schedule->scenarios[index],
                                       result.scenarios.at(index).cost);
  }
  return trial;
}

/// With foresight, a scenario could have had the schedule that another trial found for it.
void adopt_cheaper(Trial& foresight, const Trial& other) {
  for (std::size_t index = 0; index < other.outcomes.size(); ++index) {
    Outcome& own = foresight.outcomes[index];
    if (const Outcome& offer = other.outcomes[index];
        offer.cost && *offer.cost < own.cost.value_or(unlimited)) {
      own = {own.cost ? own.status : Status::work_limit, offer.cost, own.lower_bound,
             offer.unserved_mwh};
    }
  }
}

/// The difference of two optima, of which the first cannot be the smaller.
Interval saving(const Interval& dearer, const Interval& cheaper) {
  constexpr double rounding = 1e-6;
  if (dearer.most < cheaper.least - rounding * std::max(1.0, std::abs(dearer.most))) {
    throw std::logic_error(
        fmt::format("internal error: a lower bound of {} is above an audited cost of {}",
                    cheaper.least, dearer.most));
  }
  if (cheaper.most == unlimited) {
    return {std::nullopt, 0, unlimited};
  }
  return {dearer.found ? std::optional(*dearer.found - cheaper.most) : std::nullopt,
          std::max(0.0, dearer.least - cheaper.most), std::max(0.0, dearer.most - cheaper.least)};
}

void conclude(Evaluation& evaluation, Trial joint, Trial mean, Trial foresight) {
  if (mean.expected_cost.most < joint.expected_cost.most) {
    // The plan for the mean is one of the plans for all scenarios, and here the best one found.
    joint.outcomes = mean.outcomes;
    joint.expected_cost.found = joint.expected_cost.most = mean.expected_cost.most;
    joint.reason.clear();
  }
  adopt_cheaper(foresight, joint);
  adopt_cheaper(foresight, mean);
  foresight.expected_cost = expectation(foresight.outcomes, evaluation.probabilities);
  foresight.reason = foresight.expected_cost.found ? "" : foresight.reason;
  evaluation.saving_of_foresight = saving(joint.expected_cost, foresight.expected_cost);
  joint.expected_cost.least = std::max(joint.expected_cost.least, foresight.expected_cost.least);
  evaluation.saving_over_mean = saving(mean.expected_cost, joint.expected_cost);
  joint.expected_cost.least = std::min(joint.expected_cost.least, joint.expected_cost.most);
  evaluation.trials = {std::move(joint), std::move(mean), std::move(foresight)};
}

}  // namespace

std::string hidden_foresight(const Case& problem) {
  // The next day's weather and inflows are roughly known, so using them is no great pretence.
  constexpr double forecast_hours = 48;
  const double hours = problem.hours * model::step_hours(problem);
  const bool has_water = !problem.reservoirs.empty() || !problem.hydro.empty();
  const bool commits_nothing = std::ranges::all_of(
      problem.thermal, [](const ThermalUnit& unit) { return unit.must_run || unit.fast_start; });
  if (problem.scenarios.size() < 2 || (!has_water && problem.storage.empty()) ||
      (hours <= forecast_hours && !commits_nothing)) {
    return {};
  }
  return fmt::format(
      "each scenario's {} already knows its whole future, all {} hours, in every plan: only the "
      "commitment of thermal units is decided beforehand{}. The savings leave out what foresight "
      "is worth to it, and the expected costs are lower than an operator could reach",
      has_water ? "water" : "storage", hours,
      commits_nothing ? ", and here none has one to decide" : "");
}

Evaluation judge_commitments(const Case& problem, const std::vector<NamedCommitment>& commitments,
                             const Evaluating& how, const Communicator& ranks) {
  const DealtScenarios scenarios(problem, how, ranks);
  Evaluation evaluation = blank_evaluation(problem);
  for (std::size_t index = 0; root_says(index < commitments.size(), ranks); ++index) {
    const NamedCommitment commitment = ranks.is_root() ? commitments[index] : NamedCommitment();
    scenarios.announce("running " + commitment.name + " in each scenario");
    evaluation.trials.push_back(scenarios.run(commitment));
  }
  return evaluation;
}

Evaluation weigh_uncertainty(const Case& problem, const Evaluating& how,
                             const Communicator& ranks) {
  const DealtScenarios scenarios(problem, how, ranks);
  scenarios.announce("planning for all scenarios");
  Trial joint = trial_of_joint_plan(problem, solve(problem, how.options, ranks));

  scenarios.announce("planning for their mean, and running that plan in each");
  Case averaged;
  on_root(ranks, [&] { averaged = mean_case(problem); });
  const Result planned = solve(averaged, how.options, ranks);
  Trial mean{"for the mean",
             std::vector<Outcome>(problem.scenarios.size()),
             {},
             "the mean case has no schedule: " + planned.message};
  if (root_says(planned.schedule.has_value(), ranks)) {
    mean = scenarios.run({mean.name, planned.schedule
                                         ? model::common_commitment(problem, *planned.schedule)
                                         : model::OnTable()});
  }

  scenarios.announce("planning for each scenario by itself");
  Trial foresight = scenarios.run({"with foresight", model::OnTable(problem.thermal.size())});
  Evaluation evaluation = blank_evaluation(problem);
  on_root(ranks,
          [&] { conclude(evaluation, std::move(joint), std::move(mean), std::move(foresight)); });
  return evaluation;
}

}  // namespace penstock::study
