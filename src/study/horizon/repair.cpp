#include "study/horizon/repair.hpp"

#include <algorithm>
#include <cstdint>

#include "model/scenarios.hpp"

namespace penstock::study {
namespace {

/// With this, the stretches that fail add up to a third of the last one.
constexpr int stretch_growth = 4;

Window widened(Window window, std::int64_t margin, int steps) {
  return {static_cast<int>(std::max<std::int64_t>(0, window.begin - margin)),
          static_cast<int>(std::min<std::int64_t>(steps, window.end + margin))};
}

}  // namespace

std::optional<Refitted> refit_window(const Case& failed, Window window, int steps,
                                     const std::function<Case(Window)>& build,
                                     const FindSchedule& find) {
  if (!find(without_targets(failed))) {
    return std::nullopt;
  }
  Window stretch = window;
  for (std::int64_t margin = window.steps(); stretch.steps() < steps; margin *= stretch_growth) {
    stretch = widened(window, margin, steps);
    const Case longer = build(stretch);
    if (const auto found = find(model::without_scenarios(longer))) {
      const Window within{window.begin - stretch.begin, window.end - stretch.begin};
      return Refitted{cut_window(longer, within, {&*found, &*found}), stretch};
    }
  }
  return std::nullopt;
}

bool ChainRepair::attempt(RollingHorizon& horizon, const Case& failed, const FindSchedule& find) {
  if (is_exhausted_ || !horizon.has_had_own_targets() || !find(without_targets(failed))) {
    return false;
  }
  const Window whole{0, horizon.whole().hours};
  if (has_guide_to_the_end_) {
    // A guide leaves the thermal units free, so a window can still end where none can go on.
    horizon.go_back_to(0);
    horizon.look_to_the_end();
    is_exhausted_ = true;
    return true;
  }
  reach_ = horizon.is_guided() ? reach_ : 1;
  for (Window stretch; stretch != whole;) {
    stretch = widened(horizon.next_steps(), std::int64_t{reach_} * horizon.kept_steps(), whole.end);
    reach_ *= stretch_growth;
    RollingHorizon earlier = horizon;
    earlier.go_back_to(stretch.begin / horizon.kept_steps());
    if (const auto found = find(model::without_scenarios(earlier.next_window(stretch.end)))) {
      earlier.follow(*found, stretch.end);
      horizon = std::move(earlier);
      has_guide_to_the_end_ = stretch == whole;
      const Window before = repaired_.value_or(stretch);
      repaired_ = {std::min(before.begin, stretch.begin), std::max(before.end, stretch.end)};
      return true;
    }
  }
  is_exhausted_ = true;
  return false;
}

}  // namespace penstock::study
