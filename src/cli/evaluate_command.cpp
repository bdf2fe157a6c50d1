#include <fmt/format.h>

#include <algorithm>
#include <cmath>

#include "cli/case_input.hpp"
#include "cli/commands.hpp"
#include "cli/signals.hpp"
#include "cli/solve_options.hpp"
#include "cli/terminal.hpp"
#include "model/rules.hpp"
#include "penstock/error.hpp"
#include "study/evaluation/evaluation_files.hpp"
#include "study/run/collectives.hpp"

namespace penstock::cli {
namespace {

std::string describe_interval(const study::Interval& interval) {
  if (interval.least == unlimited) {
    return "infinite, for a scenario is proven to have no schedule";
  }
  const auto end = [](double value) {
    return std::isinf(value) ? std::string("no bound") : with_separators(value);
  };
  return fmt::format("{}, proven within [{}, {}]",
                     interval.found ? with_separators(*interval.found) : "not found",
                     end(interval.least), end(interval.most));
}

/// What the scenarios of a trial with all its schedules say of risk.
void print_spread(const study::Evaluation& evaluation, const study::Trial& trial) {
  double variance = 0;
  double squared_weights = 0;
  double unserved_mwh = 0;
  double risk = 0;
  for (std::size_t index = 0; index < trial.outcomes.size(); ++index) {
    const study::Outcome& outcome = trial.outcomes[index];
    const double weight = evaluation.probabilities[index];
    variance += weight * std::pow(outcome.cost.value() - trial.expected_cost.most, 2);
    squared_weights += weight * weight;
    unserved_mwh += weight * outcome.unserved_mwh.value_or(0);
    risk += outcome.unserved_mwh > model::tolerance ? weight : 0;
  }
  if (squared_weights < 1) {
    const auto worst = std::ranges::max_element(trial.outcomes, {}, &study::Outcome::cost);
    print_line(fmt::format(
        "  the dearest scenario is {}, at {}; as a sample, the mean has a standard error of {}",
        evaluation.scenarios[worst - trial.outcomes.begin()], with_separators(worst->cost.value()),
        with_separators(std::sqrt(variance * squared_weights / (1 - squared_weights)))));
  }
  if (risk > 0) {
    print_line(fmt::format("  energy is unserved with a probability of {:.3g}%: {} MWh on average",
                           100 * risk, with_separators(unserved_mwh)));
  }
}

void print_evaluation(const study::Evaluation& evaluation) {
  print_line(fmt::format("{}: expected cost over {}, in $", evaluation.case_name,
                         counted(evaluation.scenarios.size(), "scenario")));
  for (const study::Trial& trial : evaluation.trials) {
    print_line(fmt::format("{} {}: {}", evaluation.saving_over_mean ? "Planned" : "Committed as in",
                           trial.name, describe_interval(trial.expected_cost)));
    if (trial.expected_cost.found) {
      print_spread(evaluation, trial);
      continue;
    }
    const auto failed = std::ranges::count_if(
        trial.outcomes, [](const study::Outcome& outcome) { return !outcome.cost; });
    print_line(fmt::format("  no schedule in {}; {}", counted(failed, "scenario"),
                           trial.reason.substr(0, trial.reason.find('\n'))));
  }
  if (evaluation.saving_over_mean && evaluation.saving_of_foresight) {
    print_line("Planning for all scenarios saves, against planning for the mean: " +
               describe_interval(*evaluation.saving_over_mean));
    print_line("Perfect foresight would save a further: " +
               describe_interval(*evaluation.saving_of_foresight));
  }
}

std::vector<study::NamedCommitment> read_commitments(const Arguments& arguments,
                                                     const Case& problem) {
  std::vector<study::NamedCommitment> commitments;
  for (const std::string& path : arguments.texts("commitment")) {
    if (std::ranges::count(commitments, path, &study::NamedCommitment::name) > 0) {
      throw InputError(fmt::format("--commitment names {} twice", path));
    }
    commitments.push_back({path, study::read_commitment(path, problem)});
  }
  if (commitments.empty() && problem.scenarios.empty()) {
    throw InputError(arguments.text("CASE") +
                     ": it has no scenarios to weigh; --commitment judges a plan on any case");
  }
  return commitments;
}

Exit run_evaluate(const Arguments& arguments, const parallel::Communicator& ranks) {
  study::Evaluating how{read_solve_options(arguments), {}};
  Case problem;
  std::vector<study::NamedCommitment> commitments;
  study::on_root(ranks, [&] {
    check_outputs(arguments, {"CASE", "commitment"}, {"output", "summary"});
    check_ending(arguments, "output", ".h5");
    check_ending(arguments, "summary", ".csv");
    problem = load_case(arguments, "CASE");
    commitments = read_commitments(arguments, problem);
  });
  catch_stop_signals();
  how.options.should_stop = stop_requested;
  if (!arguments.has("quiet")) {
    how.on_stage = log_line;
  }
  const bool is_judging = arguments.has("commitment");
  const study::Evaluation evaluation =
      is_judging ? study::judge_commitments(problem, commitments, how, ranks)
                 : study::weigh_uncertainty(problem, how, ranks);
  if (!ranks.is_root()) {
    return Exit::success;
  }
  if (stop_requested()) {
    log_error("stopped before the end, so nothing is written");
    return Exit::no_schedule;
  }
  if (!arguments.has("quiet")) {
    print_evaluation(evaluation);
  }
  if (const std::string caveat = study::hidden_foresight(problem); !is_judging && !caveat.empty()) {
    log_note(fmt::format("{}: {}", arguments.text("CASE"), caveat));
  }
  if (arguments.has("output")) {
    study::write_evaluation(arguments.text("output"), evaluation);
  }
  if (arguments.has("summary")) {
    study::write_evaluation_csv(arguments.text("summary"), evaluation);
  }
  // That the plan for the mean fails in some scenario is an answer, and no failure.
  for (const study::Trial& trial : evaluation.trials) {
    if (!trial.expected_cost.found && (is_judging || &trial == evaluation.trials.data())) {
      log_error(
          fmt::format("{}: {}", is_judging ? trial.name : arguments.text("CASE"), trial.reason));
      return Exit::no_schedule;
    }
  }
  return Exit::success;
}

}  // namespace

Command evaluate_command() {
  std::vector<Option> options = with_solve_options(
      {{.name = "commitment",
        .takes = Takes::path,
        .placeholder = "FILE",
        .help = "judge the commitment of this result or schedule on the case's scenarios",
        .repeatable = true},
       {.name = "output",
        .letter = 'o',
        .takes = Takes::path,
        .placeholder = "OUT.h5",
        .help = "write the intervals, and each plan's cost in each scenario"},
       {.name = "summary",
        .takes = Takes::path,
        .placeholder = "OUT.csv",
        .help = "write each plan's cost in each scenario as CSV"}});
  options = with_case_options(std::move(options));
  options.push_back({.name = "quiet", .letter = 'q', .help = "print only notes and failures"});
  return {
      .name = "evaluate",
      .summary = "weigh what uncertainty costs, or judge a commitment on other scenarios",
      .description =
          "Gives what planning for all scenarios saves against planning for their mean, and "
          "what perfect foresight would save, each with its proven interval. With "
          "--commitment, it runs the given plans in each of the case's scenarios instead. "
          "Ranks share the scenarios. The gap and the time limit apply to each solve.",
      .operands = {{"CASE", "a case with scenarios"}},
      .options = options,
      .examples = {"mpirun -n 2 penstock evaluate windy.json --gap 0.0001",
                   "penstock evaluate other-days.json --commitment plan.h5 --summary costs.csv"},
      .collective = true,
      .run = run_evaluate};
}

}  // namespace penstock::cli
