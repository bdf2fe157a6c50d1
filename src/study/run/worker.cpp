#include "study/run/worker.hpp"

#include <exception>

#include "methods/solve.hpp"
#include "parallel/tickets.hpp"
#include "study/run/collectives.hpp"
#include "study/run/task_runner.hpp"

namespace penstock::study {

void lead_group(const Job& job, const parallel::Communicator& group,
                const parallel::Communicator& leaders) {
  // So far from the end, holding a second ticket cannot leave another group without work.
  const std::int64_t plenty = std::ssize(job.tasks) - 4 * std::int64_t{leaders.size()};
  parallel::Tickets tickets(leaders, std::ssize(job.tasks));
  TaskRunner leader(job, group, tickets);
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
