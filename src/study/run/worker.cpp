#include "study/run/worker.hpp"

#include <exception>
#include <utility>

#include "io/text/atomic_file.hpp"
#include "methods/solve.hpp"
#include "parallel/tickets.hpp"
#include "penstock/error.hpp"
#include "study/horizon/rolling.hpp"
#include "study/run/collectives.hpp"
#include "study/run/rows.hpp"

namespace penstock::study {
namespace {

class Leader {
 public:
  Leader(const Job& job, const parallel::Communicator& group, parallel::Tickets& tickets)
      : sweep_(job.sweep),
        ensemble_(job.ensemble),
        parts_(job.parts),
        group_(group),
        tickets_(tickets) {}

  bool is_stopped() const { return sweep_.options.should_stop && sweep_.options.should_stop(); }

  void run(const Task& task) {
    std::optional<Case> problem;
    attempt(task, 0, task.span.members(), [&] { problem = ensemble_.build(task); });
    if (problem && task.is_chain()) {
      run_chain(task, *problem);
    } else if (problem) {
      run_member(task, 0, *problem, std::nullopt);
    }
  }

 private:
  /// What `work` throws is the failure of the members [first, end) alone.
  void attempt(const Task& task, std::size_t first, std::size_t end,
               const std::function<void()>& work) {
    try {
      work();
    } catch (const std::exception& error) {
      for (std::size_t member = first; member < end; ++member) {
        MemberRow row = ensemble_.describe(task, member);
        row.status = dynamic_cast<const InputError*>(&error) ? bad_input_status : failed_status;
        row.reason = error.what();
        io::write_atomically(parts_.failure(task.member_number(member)),
                             row.status + "\n" + row.reason);
        announce(task, member, row);
      }
    }
  }

  void announce(const Task& task, std::size_t member, const MemberRow& row) const {
    if (sweep_.on_member) {
      sweep_.on_member(row, task.member_number(member), ensemble_.member_count());
    }
  }

  void save(Record record, int number, const Case& problem, const Options& options,
            const Result& result) const {
    const auto file = io::hdf5::File::in_memory();
    io::hdf5::write_result(file.root(), problem, options, result, sweep_.history_stride);
    file.root().set_integer("iterations_run", std::ssize(result.history));
    file.save(parts_.result(record, number));
  }

  /// Nothing if the member failed, or was cut short: a resume must then solve it from the start.
  std::optional<Result> run_member(const Task& task, std::size_t member, const Case& problem,
                                   std::optional<Prices> warm_start) {
    bool was_cut_short = false;
    Options options = sweep_.options;
    options.starting_multipliers = std::move(warm_start);
    options.should_stop = [&] {
      tickets_.serve();
      return was_cut_short = is_stopped();
    };
    std::optional<Result> result;
    attempt(task, member, member + 1, [&] {
      root_says(true, group_);  // another solve comes
      result = solve(problem, options, group_);
    });
    if (!result || was_cut_short) {
      return std::nullopt;
    }
    if (member + 1 == task.span.members()) {
      tickets_.ask_ahead();
    }
    save(Record::member, task.member_number(member), problem, options, *result);
    MemberRow row = ensemble_.describe(task, member);
    record_result(row, problem, *result);
    announce(task, member, row);
    return result;
  }

  /// An earlier run's result counts only if it started from the same state.
  std::optional<Result> earlier_result(int number, const Case& window) const {
    const auto path = parts_.result(Record::member, number);
    if (!std::filesystem::exists(path)) {
      return std::nullopt;
    }
    auto stored = io::hdf5::read_result_file(path);
    if (stored.problem == window) {
      return std::move(stored.result);
    }
    std::filesystem::remove(path);
    return std::nullopt;
  }

  /// After a window without a schedule, the next one starts afresh, and the chain is broken.
  void run_chain(const Task& task, const Case& whole) {
    const int kept_hours = task.span.kept_hours;
    const int look_ahead_hours = ensemble_.plan().windows->look_ahead_hours;
    std::filesystem::remove(parts_.result(Record::chain, task.chain_number()));
    std::optional<RollingHorizon> horizon;
    Result broken;
    for (std::size_t member = 0; member < task.span.members(); ++member) {
      if (!horizon) {
        horizon.emplace(cut_window(whole, {static_cast<int>(member) * kept_hours, whole.hours}),
                        kept_hours, look_ahead_hours);
      }
      Case window = horizon->next_window();
      window.name = ensemble_.describe(task, member).name;
      auto result = earlier_result(task.member_number(member), window);
      result = result ? std::move(result) : run_member(task, member, window, horizon->warm_start());
      if (is_stopped()) {
        return;
      }
      tickets_.serve();
      if (result && result->schedule) {
        horizon->keep(window, *result);
      } else {
        horizon.reset();
        broken.message += broken.message.empty() ? window.name + " has no schedule" : "";
      }
    }
    save(Record::chain, task.chain_number(), whole, sweep_.options,
         broken.message.empty() ? horizon->stitched() : broken);
  }

  const Sweep& sweep_;
  Ensemble& ensemble_;
  const Parts& parts_;
  const parallel::Communicator& group_;
  parallel::Tickets& tickets_;
};

}  // namespace

void lead_group(const Job& job, const parallel::Communicator& group,
                const parallel::Communicator& leaders) {
  // So far from the end, holding a second ticket cannot leave another group without work.
  const std::int64_t plenty = std::ssize(job.tasks) - 4 * std::int64_t{leaders.size()};
  parallel::Tickets tickets(leaders, std::ssize(job.tasks));
  Leader leader(job, group, tickets);
  std::exception_ptr failure;
  while (const auto ticket = tickets.next()) {
    try {
      if (*ticket < plenty) {
        tickets.ask_ahead();
      }
      if (!failure && !leader.is_stopped()) {
        leader.run(job.tasks[*ticket]);
      }
      while (!failure && job.assembler != nullptr && job.assembler->take_next()) {
        tickets.serve();
      }
    } catch (...) {
      failure = std::current_exception();
    }
    if (failure || leader.is_stopped()) {
      tickets.cancel();
    }
  }
  root_says(false, group);
  if (failure) {
    std::rethrow_exception(failure);
  }
}

void follow_leader(const parallel::Communicator& group) {
  while (root_says(false, group)) {
    try {
      solve(Case{}, Options{}, group);
    } catch (const std::exception&) {
      // The leader has the same error, and records it.
    }
  }
}

}  // namespace penstock::study
