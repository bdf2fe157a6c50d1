#pragma once

// Work handed out on demand, with no rank set aside to hand it out.

#include <chrono>
#include <cstdint>
#include <optional>

#include "parallel/communicator.hpp"

namespace penstock::parallel {

/// Deals the numbers 0 to count - 1, each once, to whichever rank asks next. Root works too, and
/// answers whenever it calls `serve`. One-sided MPI would spare that, but Debian's Open MPI has
/// none over TCP. Every rank must call `next` until it returns nothing.
class Tickets {
 public:
  /// `ranks` must carry no other point-to-point messages meanwhile.
  Tickets(Communicator ranks, std::int64_t count);

  /// On root, the last call returns only when every other rank has had its last answer.
  std::optional<std::int64_t> next();
  /// Sends the request for `next` now, so that the answer travels while this rank tidies up.
  void ask_ahead();
  /// Cheap; root should call it often while it works.
  void serve();
  /// From this rank's next request on, no rank gets another ticket.
  void cancel() { cancelled_ = true; }

 private:
  std::int64_t draw();
  void answer_waiting();

  Communicator ranks_;
  std::int64_t count_;
  std::int64_t next_;  // root's
  int working_;        // root's count of the others that will ask again
  bool has_begun_ = false;
  bool has_asked_ = false;
  bool cancelled_ = false;
  std::chrono::steady_clock::time_point last_served_;
};

/// A barrier at which ranks sleep, and so leave their cores to those that still work.
void wait_asleep(const Communicator& ranks);

}  // namespace penstock::parallel
