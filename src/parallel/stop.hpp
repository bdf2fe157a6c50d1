#pragma once

#include <atomic>
#include <exception>
#include <functional>
#include <limits>
#include <thread>

#include "parallel/stopwatch.hpp"

namespace penstock::parallel {

/// Thrown out of work that has gone on for too long after it should have stopped. Whatever it was
/// working on is not for further use.
struct Interrupted : std::exception {
  const char* what() const noexcept override { return "interrupted"; }
};

/// One rank's time limit and stop request, for code that is deep inside a step. Any thread may ask.
class Stop {
 public:
  /// `is_requested`, if given, is called only from the thread that constructs this.
  Stop(Stopwatch watch, double limit_seconds, std::function<bool()> is_requested);

  bool is_due() const;
  /// Asks afresh, where the other two ask only now and then.
  bool is_requested() const;
  /// Throws Interrupted once the stop has been due for long enough to wind up in order.
  void check() const;

 private:
  static constexpr double never = std::numeric_limits<double>::infinity();

  double overdue_seconds() const;

  Stopwatch watch_;
  double limit_seconds_;
  std::function<bool()> is_requested_;
  std::thread::id owner_ = std::this_thread::get_id();
  mutable double asked_at_ = 0;
  mutable std::atomic<double> requested_at_ = never;
};

}  // namespace penstock::parallel
