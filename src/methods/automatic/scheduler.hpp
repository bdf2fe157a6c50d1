#pragma once

#include <functional>
#include <memory>
#include <optional>
#include <string_view>
#include <vector>

#include "methods/monitor.hpp"

namespace penstock::methods {

/// One way to raise the bound, or to find or improve schedules. It works on root, in steps of
/// counted work, and leaves what it finds with the monitor.
class Worker {
 public:
  /// The step that opens the solve, or follows up another's. It is taken at once.
  static constexpr double at_once = 0;
  /// The same, even if the gap is proven.
  static constexpr double in_any_case = -1;

  virtual ~Worker() = default;

  /// Of its next step.
  virtual std::string_view name() const = 0;
  /// The effort at which its next step falls due, or nothing if it has none. That is mostly the
  /// work `charged` to it so far, as a share of what an effort of 1 allots to it.
  virtual std::optional<double> due(double charged) const = 0;
  /// Returns its work, in about nanoseconds.
  virtual double step(double charged) = 0;
};

/// The work of a step that could go on for ever. Short turns come first, since most cases end in
/// them.
inline double turn_of(double charged, double usual_work) {
  return 0.05 * usual_work + 0.25 * charged;
}

/// Takes the step that is due first, and of equal ones the earliest in the list, until the solve is
/// to finish or the next is due beyond the effort. So the effort decides only where one path ends.
///
/// `goes_on` is asked after each step. A step is charged to its worker, with those that follow it
/// up. One that closes much of the gap is charged less than its work, and one that closes nothing
/// more.
void run_workers(const std::vector<std::unique_ptr<Worker>>& workers, const Options& options,
                 Monitor& monitor, const std::function<bool()>& goes_on);

}  // namespace penstock::methods
