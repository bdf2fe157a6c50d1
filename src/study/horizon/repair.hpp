#pragma once

// A window's targets for water and budgets are our invention, and can leave it without a schedule
// though the long case has one. It then takes them from a schedule of a longer stretch around it.
// The stretch grows until one is found; at the last it is the long case itself.

#include <functional>
#include <optional>

#include "study/horizon/rolling.hpp"

namespace penstock::study {

/// Any schedule of the case will do.
using FindSchedule = std::function<std::optional<Schedule>(const Case&)>;

struct Refitted {
  Case window;
  Window stretch;  ///< of the long case, whose schedule gave the window both its ends
};

/// For a window that stands alone. `failed` is its case, and `build` gives that of any stretch of
/// the `steps` of the long case. Nothing if its targets are not to blame, or no stretch helps.
std::optional<Refitted> refit_window(const Case& failed, Window window, int steps,
                                     const std::function<Case(Window)>& build,
                                     const FindSchedule& find);

class ChainRepair {
 public:
  /// `failed` is the horizon's next window. If this returns true, the horizon has gone back to an
  /// earlier window with other targets. Otherwise it is unchanged.
  bool attempt(RollingHorizon& horizon, const Case& failed, const FindSchedule& find);

  /// The steps from the first window that was solved again to the end of the furthest stretch.
  std::optional<Window> repaired() const { return repaired_; }

 private:
  int reach_ = 1;  // of the next stretch, in windows before and after the one that failed
  bool has_guide_to_the_end_ = false;
  bool is_exhausted_ = false;
  std::optional<Window> repaired_;
};

}  // namespace penstock::study
