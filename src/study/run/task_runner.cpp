#include "study/run/task_runner.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <utility>

#include "io/text/atomic_file.hpp"
#include "methods/solve.hpp"
#include "model/commitment.hpp"
#include "model/fields.hpp"
#include "model/scenarios.hpp"
#include "penstock/error.hpp"
#include "study/run/collectives.hpp"
#include "study/run/rows.hpp"

namespace penstock::study {
namespace {

/// A guide gives only targets, which hardly move with the last per cent of its cost.
constexpr double guide_gap = 0.01;

void refuse_cycles(const Case& whole) {
  const auto unit = std::ranges::find_if(whole.storage, &StorageUnit::cyclic);
  if (unit != whole.storage.end()) {
    throw InputError(
        model::subject(*unit) +
        ": cyclic: a rolling horizon needs a level to start from; give energy_t0 instead");
  }
}

}  // namespace

bool TaskRunner::is_stopped() const {
  return job_.sweep.options.should_stop && job_.sweep.options.should_stop();
}

void TaskRunner::run(const Task& task) {
  MemberRecord record;
  const bool is_ready = attempt(task, 0, task.span.members(), [&] {
    if (task.is_chain()) {
      record.plan.problem = job_.ensemble.build_chain(task);
      refuse_cycles(record.plan.problem);
    } else {
      run_alone(task, record);
    }
  });
  if (is_ready && task.is_chain()) {
    run_chain(task, record.plan.problem);
  } else if (is_ready && !was_cut_short_) {
    store(task, 0, record);
  }
}

void TaskRunner::run_alone(const Task& task, MemberRecord& record) {
  Ensemble& ensemble = job_.ensemble;
  const Window window = task.span.window;
  const auto solve_as = [&](Case problem) {
    const bool has_lowered = ensemble.finish_member(task, 0, window, problem);
    record.plan.problem = std::move(problem);
    solve_plan(record, job_.sweep.options);
    return has_lowered;
  };
  if (solve_as(ensemble.build(task, window))) {
    record.note = "a store's target is lowered to what the changed case can reach";
  }
  if (record.plan.result.schedule || was_cut_short_ || !ensemble.has_own_targets(task)) {
    return;
  }
  auto refitted = refit_window(
      record.plan.problem, window, ensemble.sources()[task.span.source].steps,
      [&](Window stretch) { return ensemble.build(task, stretch); }, schedule_finder());
  if (refitted) {
    solve_as(std::move(refitted->window));
    record.note = fmt::format(
        "its own targets left no schedule, so it starts and ends as one of steps {}-{} does",
        refitted->stretch.begin + 1, refitted->stretch.end);
  }
}

/// After a window without a schedule, the next one starts afresh, and the chain is broken.
void TaskRunner::run_chain(const Task& task, const Case& whole) {
  const int kept_steps = task.span.kept_steps;
  const auto chain_path = job_.parts.result(Record::chain, task.chain_number());
  std::filesystem::remove(chain_path);
  std::optional<RollingHorizon> horizon;
  ChainRepair repair;
  Result broken;
  for (std::size_t member = 0; member < task.span.members();) {
    if (!horizon) {
      horizon.emplace(cut_window(whole, {static_cast<int>(member) * kept_steps, whole.hours}),
                      kept_steps, task.span.look_ahead_steps);
    }
    const auto record = solve_window(task, member, horizon->next_window(), *horizon);
    const bool has_schedule = record && record->kept().result.schedule;
    bool is_repaired = false;
    if (record && !has_schedule && broken.message.empty() && !is_stopped()) {
      attempt(task, member, member + 1, [&] {
        is_repaired = repair.attempt(*horizon, record->kept().problem, schedule_finder());
      });
    }
    if (is_stopped()) {
      return;
    }
    tickets_.serve();
    if (is_repaired) {
      for (++member; member > static_cast<std::size_t>(horizon->windows_done());) {
        std::filesystem::remove(member_path(task, --member));
      }
      continue;
    }
    if (has_schedule) {
      horizon->keep(record->kept().result);
    } else {
      if (record) {
        store(task, member, *record);
      }
      horizon.reset();
      if (broken.message.empty()) {
        broken.message = job_.ensemble.describe(task, member).name + " has no schedule";
        broken.message += record && record->outcome ? " for the case's own series" : "";
      }
    }
    ++member;
  }
  MemberRecord chain{
      {model::without_scenarios(whole), broken.message.empty() ? horizon->stitched() : broken}};
  if (const auto steps = repair.repaired()) {
    chain.note = fmt::format(
        "its own targets led to a window without a schedule, so within steps {}-{} it follows a "
        "schedule of a longer stretch",
        steps->begin + 1, steps->end);
  }
  save_member(chain_path, chain, job_.sweep.options, job_.sweep.history_stride);
}

/// Stores it only if it has a schedule, for otherwise a repair may follow.
std::optional<MemberRecord> TaskRunner::solve_window(const Task& task, std::size_t member,
                                                     Case window, const RollingHorizon& horizon) {
  std::optional<MemberRecord> record;
  const int begin = task.span.window.begin + static_cast<int>(member) * task.span.kept_steps;
  if (!attempt(task, member, member + 1, [&] {
        job_.ensemble.finish_member(task, member, {begin, begin + window.hours}, window);
      })) {
    return std::nullopt;
  }
  if ((record = earlier_record(task, member, window))) {
    return record;
  }
  record = MemberRecord{{std::move(window), {}}};
  const bool has_run = attempt(task, member, member + 1, [&] {
    Options options = job_.sweep.options;
    options.starting_multipliers = horizon.warm_start();
    solve_plan(*record, options);
    const auto& [problem, result] = record->plan;
    if (result.schedule && !problem.scenarios.empty()) {
      Case actual = model::with_commitment(model::without_scenarios(problem),
                                           model::common_commitment(problem, *result.schedule));
      Result outcome = solve_on_group(actual, options);
      record->outcome = {std::move(actual), std::move(outcome)};
    }
  });
  if (!has_run || was_cut_short_) {
    return std::nullopt;
  }
  if (record->kept().result.schedule) {
    store(task, member, *record);
  }
  return record;
}

/// An earlier run's result counts only if it started from the same state.
std::optional<MemberRecord> TaskRunner::earlier_record(const Task& task, std::size_t member,
                                                       const Case& window) const {
  const auto path = member_path(task, member);
  if (!std::filesystem::exists(path)) {
    return std::nullopt;
  }
  MemberRecord record = read_member(io::hdf5::File::open(path).root());
  if (record.plan.problem == window) {
    return record;
  }
  std::filesystem::remove(path);
  return std::nullopt;
}

Result TaskRunner::solve_on_group(const Case& problem, Options options) {
  options.should_stop = [&] {
    tickets_.serve();
    return was_cut_short_ = was_cut_short_ || is_stopped();
  };
  root_says(true, group_);  // another solve comes
  return solve(problem, options, group_);
}

void TaskRunner::solve_plan(MemberRecord& record, const Options& options) {
  record.plan.result = solve_on_group(record.plan.problem, options);
  record.iterations = record.plan.result.history.size();
}

FindSchedule TaskRunner::schedule_finder() {
  Options options = job_.sweep.options;
  options.method = Method::automatic;
  options.gap = std::max(options.gap, guide_gap);
  return [this, options](const Case& problem) {
    return was_cut_short_ ? std::nullopt : solve_on_group(problem, options).schedule;
  };
}

bool TaskRunner::attempt(const Task& task, std::size_t first, std::size_t end,
                         const std::function<void()>& work) {
  try {
    work();
    return true;
  } catch (const std::exception& error) {
    for (std::size_t member = first; member < end; ++member) {
      MemberRow row = job_.ensemble.describe(task, member);
      row.status = dynamic_cast<const InputError*>(&error) ? bad_input_status : failed_status;
      row.reason = error.what();
      io::write_atomically(job_.parts.failure(task.member_number(member)),
                           row.status + "\n" + row.reason);
      announce(task, member, row);
    }
    return false;
  }
}

void TaskRunner::store(const Task& task, std::size_t member, const MemberRecord& record) {
  if (member + 1 == task.span.members()) {
    tickets_.ask_ahead();
  }
  save_member(member_path(task, member), record, job_.sweep.options, job_.sweep.history_stride);
  if (job_.sweep.on_member) {
    MemberRow row = job_.ensemble.describe(task, member);
    record_result(row, record);
    announce(task, member, row);
  }
}

void TaskRunner::announce(const Task& task, std::size_t member, const MemberRow& row) const {
  if (job_.sweep.on_member) {
    job_.sweep.on_member(row, task.member_number(member), job_.ensemble.member_count());
  }
}

std::filesystem::path TaskRunner::member_path(const Task& task, std::size_t member) const {
  return job_.parts.result(Record::member, task.member_number(member));
}

}  // namespace penstock::study
