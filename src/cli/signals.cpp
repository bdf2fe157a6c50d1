#include "cli/signals.hpp"

#include <atomic>
#include <csignal>
#include <cstdint>
#include <ctime>

namespace penstock::cli {
namespace {

// A signal handler can reach nothing but a global. Zero means that no signal has come.
std::atomic<std::int64_t> first_signal_ms{0};

extern "C" void note_stop_signal(int signal) {
  timespec now{};
  clock_gettime(CLOCK_MONOTONIC, &now);
  const std::int64_t now_ms = 1 + std::int64_t{now.tv_sec} * 1000 + now.tv_nsec / 1'000'000;
  std::int64_t first_ms = 0;
  // One key press can arrive twice, from the terminal and from a wrapper such as timeout.
  if (!first_signal_ms.compare_exchange_strong(first_ms, now_ms) && signal == SIGINT &&
      now_ms - first_ms >= 1000) {
    std::signal(SIGINT, SIG_DFL);
    std::raise(SIGINT);
  }
}

}  // namespace

void catch_stop_signals() {
  struct sigaction action {};
  action.sa_handler = note_stop_signal;
  action.sa_flags = SA_RESTART;
  sigaction(SIGINT, &action, nullptr);
  sigaction(SIGTERM, &action, nullptr);
  // mpirun passes this one on without killing the ranks a second later.
  sigaction(SIGUSR1, &action, nullptr);
}

bool stop_requested() { return first_signal_ms.load(std::memory_order_relaxed) != 0; }

}  // namespace penstock::cli
