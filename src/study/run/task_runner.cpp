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
#include "study/run/advice.hpp"
#include "study/run/collectives.hpp"
#include "study/run/rows.hpp"

namespace penstock::study {
namespace {

/// How many times the effort a chain's window gets for its second try.
constexpr double second_effort = 5;

void set_plan_result(MemberRecord& record, Result result) {
  record.iterations = result.history.size();
  result.rejected_schedules += record.plan.result.rejected_schedules;  // of a solve before a repair
  record.plan.result = std::move(result);
}

std::string note_on(const ChainRepair& repair) {
  std::string note;
  if (const auto steps = repair.guided()) {
    note = fmt::format(
        "its own targets led to a window without a schedule, so within steps {}-{} it follows a "
        "schedule of a longer stretch",
        steps->begin + 1, steps->end);
  }
  if (const auto steps = repair.foreseen()) {
    note += fmt::format(
        "{}a window had no schedule from the state that it was left, so within steps {}-{} some "
        "look further ahead",
        note.empty() ? "" : "; ", steps->begin + 1, steps->end);
  }
  return note;
}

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
  const auto solve_as = [&](Case member) {
    const bool has_lowered = ensemble.finish_member(task, 0, window, member);
    record.plan.problem = std::move(member);
    set_plan_result(record, solve_on_group(record.plan.problem, job_.sweep.options));
    return has_lowered;
  };
  Case problem = ensemble.build(task, window);
  member_watch_ = {};
  if (solve_as(std::move(problem))) {
    record.note = "a store's target is lowered to what the changed case can reach";
  }
  if (record.plan.result.schedule || was_cut_short_ || is_out_of_time()) {
    return;
  }
  auto refitted = refit_window(
      record.plan.problem, window, ensemble.stretches_around(task),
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
                      kept_steps, task.span.look_ahead_steps, task.span.unkept_steps);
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
        broken.message = why_broken(task, member, record);
      }
    }
    ++member;
  }
  MemberRecord chain{broken.message.empty() ? Solved{horizon->kept_case(), horizon->stitched()}
                                            : Solved{cut_window(model::without_scenarios(whole),
                                                                {0, task.span.window.steps()}),
                                                     broken}};
  chain.note = note_on(repair);
  save_member(chain_path, chain, job_.sweep.options, job_.sweep.history_stride);
}

std::string TaskRunner::why_broken(const Task& task, std::size_t member,
                                   const std::optional<MemberRecord>& record) const {
  std::string reason = job_.ensemble.describe(task, member).name + " has no schedule";
  if (record) {
    reason += record->outcome ? " for the case's own series. " : ". ";
    reason += advice_on(record->kept(), member == 0, is_out_of_time());
  }
  return reason;
}

/// Stores it only if it has a schedule, for otherwise a repair may follow.
std::optional<MemberRecord> TaskRunner::solve_window(const Task& task, std::size_t member,
                                                     Case window, const RollingHorizon& horizon) {
  member_watch_ = {};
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
    set_plan_result(*record, solve_doggedly(record->plan.problem, options));
    const auto& [problem, result] = record->plan;
    if (result.schedule && !problem.scenarios.empty()) {
      Case actual = model::with_commitment(model::without_scenarios(problem),
                                           model::common_commitment(problem, *result.schedule));
      member_watch_ = {};  // the plan may have used all its time
      Result outcome = solve_doggedly(actual, options);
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

std::optional<double> TaskRunner::seconds_left() const {
  const auto limit = job_.sweep.options.time_limit_seconds;
  return limit ? std::optional(std::max(0.0, *limit - member_watch_.seconds())) : std::nullopt;
}

Result TaskRunner::solve_on_group(const Case& problem, Options options) {
  if (const auto left = seconds_left()) {
    options.time_limit_seconds = std::min(*left, options.time_limit_seconds.value_or(*left));
  }
  options.should_stop = [&] {
    tickets_.serve();
    return was_cut_short_ = was_cut_short_ || is_stopped();
  };
  root_says(true, group_);  // another solve comes
  return solve(problem, options, group_);
}

/// The second try starts cold, so that it takes another path.
Result TaskRunner::solve_doggedly(const Case& problem, Options options) {
  Result first = solve_on_group(problem, options);
  if (first.status != Status::none_found || was_cut_short_ || is_out_of_time()) {
    return first;
  }
  options.starting_multipliers.reset();
  options.effort = second_effort * std::max(1.0, options.effort);
  Result second = solve_on_group(problem, options);
  second.timing.total_seconds += first.timing.total_seconds;
  second.rejected_schedules += first.rejected_schedules;
  return second;
}

/// Each solve takes at most half of the time that is left, so that its schedule can still be used.
FindSchedule TaskRunner::schedule_finder() {
  return [this](const Case& problem, double gap) -> std::optional<Schedule> {
    if (was_cut_short_ || is_out_of_time()) {
      return std::nullopt;
    }
    Options options = job_.sweep.options;
    options.method = Method::automatic;
    options.gap = std::max(options.gap, gap);
    if (const auto left = seconds_left()) {
      options.time_limit_seconds = *left / 2;
    }
    return solve_on_group(problem, options).schedule;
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
