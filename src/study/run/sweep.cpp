#include "study/run/sweep.hpp"

#include <fmt/format.h>

#include <algorithm>

#include "io/text/text.hpp"
#include "model/names.hpp"
#include "penstock/error.hpp"
#include "penstock/version.hpp"
#include "study/run/assemble.hpp"
#include "study/run/collectives.hpp"
#include "study/run/ensemble.hpp"
#include "study/run/resume.hpp"
#include "study/run/rows.hpp"
#include "study/run/worker.hpp"
#include "study/store/workspace.hpp"

namespace penstock::study {
namespace {

using parallel::Communicator;

Plan plan_of(const Sweep& sweep, const Communicator& ranks) {
  Plan plan;
  if (sweep.plan) {
    std::string text;
    on_root(ranks, [&] { text = io::read_text(*sweep.plan); });
    text = broadcast_texts({text}, ranks).front();
    ranks.together([&] { plan = parse_plan(text, *sweep.plan); });
  }
  for (std::size_t k = 0; k < sweep.cases.size(); ++k) {
    plan.sources.push_back(
        {sweep.cases[k], {}, {}, sweep.case_names.empty() ? "" : sweep.case_names.at(k)});
  }
  if (plan.sources.empty()) {
    throw InputError("nothing to sweep: name cases, or a --plan with \"cases\" or [history]");
  }
  on_root(ranks, [&] {
    for (const Source& source : sweep.on_input ? plan.sources : std::vector<Source>()) {
      sweep.on_input(source.path);
      std::ranges::for_each(source.series, sweep.on_input);
    }
  });
  return plan;
}

/// Threads, ranks and partition are left out, since results do not depend on them.
StudyIdentity identity_of(const Sweep& sweep, const Ensemble& ensemble) {
  const Options& options = sweep.options;
  Fingerprint fingerprint{
      {version_input, std::string(version())},
      {"the plan", digest(ensemble.plan().meaning)},
      {"--method", std::string(model::name_of(options.method))},
      {"--gap", fmt::format("{}", options.gap)},
      {"--effort", fmt::format("{}", options.effort)},
      {"--time-limit",
       options.time_limit_seconds ? fmt::format("{}", *options.time_limit_seconds) : "none"},
      {"--history-every", std::to_string(sweep.history_stride)}};
  if (options.absolute_gap > 0) {
    fingerprint["--absolute-gap"] = fmt::format("{}", options.absolute_gap);
  }
  std::size_t number = 0;
  for (const SourceFacts& source : ensemble.sources()) {
    fingerprint[fmt::format("case {} ({})", ++number, source.name)] = source.digest;
  }
  return {std::move(fingerprint), sweep.shard, ensemble.plan().text};
}

std::vector<Task> tasks_of(const Ensemble& ensemble, Shard shard) {
  std::vector<Task> tasks;
  for (std::size_t index = shard.number - 1; index < ensemble.task_count(); index += shard.count) {
    tasks.push_back(ensemble.task(index));
  }
  return tasks;
}

/// Root looks, so that all ranks agree even where a network file system lags.
std::vector<Task> unfinished(const std::vector<Task>& tasks, const Parts& parts,
                             const Communicator& ranks) {
  std::string finished;
  on_root(ranks, [&] {
    for (const Task& task : tasks) {
      finished += is_finished(task, parts) ? 'y' : 'n';
    }
  });
  finished = broadcast_texts({finished}, ranks).front();
  std::vector<Task> rest;
  for (std::size_t index = 0; index < tasks.size(); ++index) {
    if (finished[index] == 'n') {
      rest.push_back(tasks[index]);
    }
  }
  return rest;
}

void farm_out(const Job& job, const Communicator& ranks) {
  const auto spare =
      std::max<std::size_t>(1, ranks.size() / std::max<std::size_t>(1, job.tasks.size()));
  const int group_size =
      job.sweep.ranks_per_case > 0 ? job.sweep.ranks_per_case : static_cast<int>(spare);
  const Communicator group = ranks.split(ranks.rank() / group_size);
  const Communicator leaders = ranks.split(group.is_root() ? 0 : 1);
  run_while_others_sleep(
      ranks, [&] { group.is_root() ? lead_group(job, group, leaders) : follow_leader(group); });
}

}  // namespace

Summary list_members(const Sweep& sweep, const Communicator& ranks) {
  const Ensemble ensemble(plan_of(sweep, ranks), sweep.reading, ranks);
  Summary summary{ensemble.parameter_names(), {}, {}};
  for (const Task& task : ranks.is_root() ? tasks_of(ensemble, sweep.shard) : std::vector<Task>()) {
    for (std::size_t member = 0; member < task.span.members(); ++member) {
      MemberRow& row = summary.members.emplace_back(ensemble.describe(task, member));
      row.reason = ensemble.sources()[task.span.source].fault;
      row.status = row.reason.empty() ? not_run_status : bad_input_status;
    }
  }
  return summary;
}

Summary run_sweep(const Sweep& sweep, const Communicator& ranks) {
  if (sweep.ranks_per_case > ranks.size()) {
    throw InputError(fmt::format("--ranks-per-case is {}, but the job has only {}",
                                 sweep.ranks_per_case, ranks.size()));
  }
  Ensemble ensemble(plan_of(sweep, ranks), sweep.reading, ranks);
  const std::vector<Task> tasks = tasks_of(ensemble, sweep.shard);
  const Parts parts(sweep.output);
  const StudyIdentity identity = identity_of(sweep, ensemble);
  std::optional<Workspace> workspace;
  std::optional<Summary> summary;
  on_root(ranks,
          [&] { summary = begin_study(workspace.emplace(sweep.output), identity, sweep.resume); });
  if (root_says(summary.has_value(), ranks)) {
    return summary.value_or(Summary{});
  }
  const std::vector<Task> rest = unfinished(tasks, parts, ranks);
  if (ranks.is_root() && rest.size() < tasks.size() && sweep.reading.on_note) {
    sweep.reading.on_note(
        fmt::format("resuming with {} of {} done", tasks.size() - rest.size(), tasks.size()));
  }
  std::optional<Assembler> assembler;
  on_root(ranks, [&] { assembler.emplace(*workspace, identity, ensemble, tasks); });
  farm_out({sweep, ensemble, rest, parts, assembler ? &*assembler : nullptr}, ranks);
  run_while_others_sleep(ranks, [&] { summary = assembler ? assembler->finish() : Summary{}; });
  return std::move(*summary);
}

}  // namespace penstock::study
