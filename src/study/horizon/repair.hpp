#pragma once

// A window can lack a schedule though the long case has one: its targets for water and budgets are
// our invention, and in a chain the windows before it did not see what it needs. The remedy comes
// from a schedule of a longer stretch around it. The stretch grows until one is found, or until it
// cuts no budget, or reaches `longest_stretch`.

#include <functional>
#include <optional>

#include "study/horizon/rolling.hpp"

namespace penstock::study {

/// In steps: a quarter of a year of hours. Where that is less, a stretch may be three windows long.
inline constexpr int longest_stretch = 2208;

/// A schedule within that relative gap, or the best that the limits allow.
using FindSchedule = std::function<std::optional<Schedule>(const Case&, double gap)>;

struct Refitted {
  Case window;
  Window stretch;  ///< of the long case, whose schedule gave the window both its ends
};

/// The stretches of `whole` to try for a window, shortest first.
std::vector<Window> stretches_around(const Case& whole, Window window, int margin);

/// For a window that stands alone. `failed` is its case, and `build` gives that of a stretch.
/// Nothing if its targets are not to blame, or no stretch helps.
std::optional<Refitted> refit_window(const Case& failed, Window window,
                                     const std::vector<Window>& stretches,
                                     const std::function<Case(Window)>& build,
                                     const FindSchedule& find);

class ChainRepair {
 public:
  /// `failed` is the horizon's next window. If this returns true, the horizon has gone back to an
  /// earlier window, with other targets or a longer look-ahead. Otherwise it is unchanged.
  bool attempt(RollingHorizon& horizon, const Case& failed, const FindSchedule& find);

  /// Each holds the steps from the first window that was solved again to the end of the furthest
  /// stretch: of the repairs that changed targets, and of those that lengthened the look-ahead.
  std::optional<Window> guided() const { return guided_; }
  std::optional<Window> foreseen() const { return foreseen_; }

 private:
  bool take_other_targets(RollingHorizon& horizon, const FindSchedule& find);
  bool look_further(RollingHorizon& horizon, const FindSchedule& find);

  Window guide_;           // the stretch that gave the last targets
  int last_failure_ = -1;  // the last window that `look_further` was tried for, under that guide
  std::optional<Window> guided_;
  std::optional<Window> foreseen_;
};

}  // namespace penstock::study
