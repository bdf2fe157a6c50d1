#pragma once

// Python's side of a call that runs without the interpreter's lock.

#include <nanobind/nanobind.h>

#include <chrono>
#include <exception>
#include <functional>

namespace penstock::python {

/// Lets Ctrl-C and the user's callbacks in. An exception stops the work as Ctrl-C does, so that no
/// rank is left waiting, and is thrown once the work has ended.
class Watcher {
 public:
  /// Python's signal handlers run here, a few times a second.
  bool should_stop() {
    constexpr std::chrono::milliseconds interval(50);
    if (const auto now = std::chrono::steady_clock::now(); now - last_asked_ >= interval) {
      last_asked_ = now;
      call([] {
        if (PyErr_CheckSignals() != 0) {
          throw nanobind::python_error();
        }
      });
    }
    return is_stopped_;
  }

  void call(const std::function<void()>& python) {
    if (is_stopped_) {
      return;
    }
    const nanobind::gil_scoped_acquire lock;
    try {
      python();
    } catch (const nanobind::python_error& error) {
      is_stopped_ = true;
      failure_ = error.matches(PyExc_KeyboardInterrupt) ? nullptr : std::current_exception();
    }
  }

  void throw_any_failure() const {
    if (failure_) {
      std::rethrow_exception(failure_);
    }
  }

 private:
  std::chrono::steady_clock::time_point last_asked_;
  bool is_stopped_ = false;
  std::exception_ptr failure_;
};

}  // namespace penstock::python
