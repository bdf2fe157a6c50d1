#pragma once

// How a group's first rank solves the members of one task, and stores each.

#include <functional>
#include <optional>

#include "parallel/stopwatch.hpp"
#include "parallel/tickets.hpp"
#include "study/horizon/repair.hpp"
#include "study/run/member_file.hpp"
#include "study/run/worker.hpp"

namespace penstock::study {

class TaskRunner {
 public:
  TaskRunner(const Job& job, const parallel::Communicator& group, parallel::Tickets& tickets)
      : job_(job), group_(group), tickets_(tickets) {}

  bool is_stopped() const;
  /// A member that is cut short leaves no file, so that a resume solves it from the start.
  void run(const Task& task);

 private:
  void run_alone(const Task& task, MemberRecord& record);
  void run_chain(const Task& task, const Case& whole);
  std::optional<MemberRecord> solve_window(const Task& task, std::size_t member, Case window,
                                           const RollingHorizon& horizon);
  std::optional<MemberRecord> earlier_record(const Task& task, std::size_t member,
                                             const Case& window) const;

  std::string why_broken(const Task& task, std::size_t member,
                         const std::optional<MemberRecord>& record) const;

  /// Of the member's time limit, which covers all its solves; absent without a limit.
  std::optional<double> seconds_left() const;
  bool is_out_of_time() const { return seconds_left().value_or(1) <= 0; }
  Result solve_on_group(const Case& problem, Options options);
  /// Tries once more if it finds no schedule, though one may exist.
  Result solve_doggedly(const Case& problem, Options options);
  FindSchedule schedule_finder();
  /// What `work` throws is the failure of the members [first, end) alone. False if it threw.
  bool attempt(const Task& task, std::size_t first, std::size_t end,
               const std::function<void()>& work);
  void store(const Task& task, std::size_t member, const MemberRecord& record);
  void announce(const Task& task, std::size_t member, const MemberRow& row) const;
  std::filesystem::path member_path(const Task& task, std::size_t member) const;

  const Job& job_;
  const parallel::Communicator& group_;
  parallel::Tickets& tickets_;
  parallel::Stopwatch member_watch_;
  bool was_cut_short_ = false;
};

}  // namespace penstock::study
