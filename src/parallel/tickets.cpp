#include "parallel/tickets.hpp"

#include <thread>
#include <utility>

#include "parallel/mpi_handle.hpp"

namespace penstock::parallel {
namespace {

constexpr int ticket_request_tag = 1;
constexpr int ticket_answer_tag = 2;
constexpr std::int64_t no_ticket = -1;
constexpr std::chrono::microseconds ticket_poll_interval{200};

}  // namespace

Tickets::Tickets(Communicator ranks, std::int64_t count)
    : ranks_(std::move(ranks)), count_(count), next_(ranks_.size()), working_(ranks_.size() - 1) {}

std::int64_t Tickets::draw() { return cancelled_ || next_ >= count_ ? no_ticket : next_++; }

void Tickets::answer_waiting() {
  while (working_ > 0) {
    MPI_Comm comm = ranks_.handle()->comm;
    int waiting = 0;
    MPI_Status status;
    MPI_Iprobe(MPI_ANY_SOURCE, ticket_request_tag, comm, &waiting, &status);
    if (waiting == 0) {
      // Open MPI's probe takes in new messages only after it has looked.
      MPI_Iprobe(MPI_ANY_SOURCE, ticket_request_tag, comm, &waiting, &status);
    }
    if (waiting == 0) {
      return;
    }
    int cancels = 0;
    MPI_Recv(&cancels, 1, MPI_INT, status.MPI_SOURCE, ticket_request_tag, comm, MPI_STATUS_IGNORE);
    cancelled_ = cancelled_ || cancels != 0;
    const std::int64_t ticket = draw();
    working_ -= ticket == no_ticket ? 1 : 0;
    MPI_Send(&ticket, 1, MPI_INT64_T, status.MPI_SOURCE, ticket_answer_tag, comm);
  }
}

void Tickets::serve() {
  const auto now = std::chrono::steady_clock::now();
  if (ranks_.is_root() && now - last_served_ >= ticket_poll_interval) {
    last_served_ = now;
    answer_waiting();
  }
}

void Tickets::ask_ahead() {
  if (ranks_.is_root()) {
    answer_waiting();
  } else if (!std::exchange(has_asked_, true)) {
    const int cancels = cancelled_ ? 1 : 0;
    MPI_Send(&cancels, 1, MPI_INT, 0, ticket_request_tag, ranks_.handle()->comm);
  }
}

std::optional<std::int64_t> Tickets::next() {
  if (!std::exchange(has_begun_, true) && ranks_.rank() < count_) {
    return ranks_.rank();
  }
  ask_ahead();
  std::int64_t ticket = no_ticket;
  if (ranks_.is_root()) {
    ticket = draw();
    while (ticket == no_ticket && working_ > 0) {
      std::this_thread::sleep_for(ticket_poll_interval);
      answer_waiting();
    }
  } else {
    MPI_Recv(&ticket, 1, MPI_INT64_T, 0, ticket_answer_tag, ranks_.handle()->comm,
             MPI_STATUS_IGNORE);
    has_asked_ = false;
  }
  return ticket == no_ticket ? std::nullopt : std::optional(ticket);
}

void wait_asleep(const Communicator& ranks) {
  if (ranks.size() == 1) {
    return;
  }
  MPI_Request request = MPI_REQUEST_NULL;
  MPI_Ibarrier(ranks.handle()->comm, &request);
  int done = 0;
  for (MPI_Test(&request, &done, MPI_STATUS_IGNORE); done == 0;
       MPI_Test(&request, &done, MPI_STATUS_IGNORE)) {
    std::this_thread::sleep_for(std::chrono::milliseconds(2));
  }
}

}  // namespace penstock::parallel
