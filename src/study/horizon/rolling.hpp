#pragma once

// A long case solved window by window, each starting from the state that the last one left.

#include <optional>
#include <vector>

#include "penstock/case.hpp"
#include "penstock/result.hpp"
#include "study/horizon/window.hpp"

namespace penstock::study {

class RollingHorizon {
 public:
  /// `whole` must be valid. Each window keeps `kept_steps`, and sees `look_ahead_steps` more.
  /// Its last `unkept_steps` serve only as look-ahead.
  RollingHorizon(Case whole, int kept_steps, int look_ahead_steps, int unkept_steps = 0);

  const Case& whole() const { return whole_; }
  bool is_finished() const { return done_steps() == end_; }
  int kept_steps() const { return kept_steps_; }
  int windows_done() const { return static_cast<int>(kept_.size()); }

  /// The steps of the next window, with its look-ahead.
  Window next_steps() const;
  Case next_window() const { return next_window(next_steps().end); }
  /// The next window as it would be if it saw up to `end`.
  Case next_window(int end) const;
  /// The last window's multipliers, fitted to the next one; nothing for the first.
  std::optional<Prices> warm_start() const;
  /// Keeps the first steps of `result`, which must hold a schedule of the next window, without
  /// scenarios.
  void keep(const Result& result);

  /// True if the next window, or any before it, ends on a target that the case does not set.
  bool has_had_own_targets() const;
  /// Forgets all but the first `windows`.
  void go_back_to(int windows);
  /// `ahead` is a schedule of `next_window(end)`. Windows that end within it take their targets
  /// from it, in the place of any earlier guide.
  void follow(const Schedule& ahead, int end);
  void drop_guide() { guided_steps_ = 0; }
  bool is_guided() const { return next_steps().end <= guided_steps_; }
  /// From the next window on, none ends before `end`.
  void look_as_far_as(int end) { foreseen_.push_back({done_steps(), end}); }

  /// Once finished: the case of the kept steps, without scenarios.
  Case kept_case() const;
  /// Their schedule, if it passes the audit of that case. It has no lower bound.
  Result stitched() const;

 private:
  struct Kept {
    Result priced;                      ///< the prices of the kept steps, and the time taken
    Prices multipliers;                 ///< of all the window's steps, or none
    std::vector<bool> stop_is_planned;  ///< by thermal unit, straight after the kept steps
  };

  int done_steps() const;
  void hold_units_that_cannot_stop(Case& window) const;

  Case whole_;
  int kept_steps_;
  int look_ahead_steps_;
  int end_;                       // of the steps to keep
  std::vector<Window> foreseen_;  // a window that begins within one of these sees to its end
  std::vector<Kept> kept_;
  Schedule schedule_;  // of the steps done
  Schedule guide_;
  int guided_steps_ = 0;
};

/// True for the result of a chain, which has no bound because none was sought.
bool is_stitched(const Result& result);

/// What the first `steps` of a schedule cost. Neither the future cost nor breaches of constraints
/// over periods belong to single steps, so they are left out.
double cost_of_first_steps(const Case& problem, const Schedule& schedule, int steps);

}  // namespace penstock::study
