#pragma once

#include <cstdint>
#include <functional>
#include <span>
#include <vector>

#include "parallel/communicator.hpp"
#include "parallel/stopwatch.hpp"

namespace penstock::parallel {

/// The ranks and threads of one solve. Root runs the algorithm as plain sequential code and sends
/// out requests; the other ranks wait in `run` and answer them.
class Crew {
 public:
  using Handler = std::function<Bytes(std::span<const std::byte>)>;

  /// What root has measured.
  struct Usage {
    double communication_seconds = 0;
    double shared_seconds = 0;  ///< in `for_each`, which more threads or ranks shorten
  };
  struct Answers {
    std::vector<Bytes> by_rank;
    std::vector<double> seconds_by_rank;
    std::int64_t bytes_moved = 0;
  };

  Crew(Communicator ranks, int threads) : ranks_(std::move(ranks)), threads_(threads) {}

  int rank() const { return ranks_.rank(); }
  int size() const { return ranks_.size(); }
  int threads() const { return threads_; }
  /// One for a while after threads have had to wait for a core: on a busy machine that is faster.
  int useful_threads() const { return clock_.seconds() < alone_until_ ? 1 : threads_; }
  const Usage& usage() const { return usage_; }
  /// For a handler that communicates by itself.
  void count_communication(double seconds) { usage_.communication_seconds += seconds; }

  /// Every rank enrols the same handlers in the same order. Returns the request's number.
  int enrol(Handler handler);
  /// For a handler that may call `share`, which it must do equally often on every rank.
  int enrol_in_step(std::function<void(std::span<const std::byte>)> handler);
  /// Collective: root runs `lead` while the others answer. If `lead` or any handler throws, every
  /// rank throws the same error.
  void run(const std::function<void()>& lead);
  /// On root, inside `lead`: has every rank, root included, handle the request.
  Answers ask(int request, const Bytes& payload);

  /// Every rank's bytes, in rank order. Throws if another rank has failed.
  std::vector<Bytes> share(const Bytes& mine);

  /// Whether it holds on any rank. It is an exchange like `share`.
  bool any(bool holds);
  /// Calls `work(item, thread)` for each item on this rank's threads, in no fixed order.
  void for_each(int items, const std::function<void(int, int)>& work, bool worth_threads = true);

 private:
  Bytes answer(int request, std::span<const std::byte> payload);

  Communicator ranks_;
  int threads_;
  std::vector<Handler> handlers_;
  Usage usage_;
  Stopwatch clock_;
  double alone_until_ = 0;
  bool out_of_step_ = false;
};

}  // namespace penstock::parallel
