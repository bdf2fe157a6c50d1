#include "study/horizon/repair.hpp"

#include <algorithm>
#include <cstdint>
#include <utility>

#include "model/scenarios.hpp"

namespace penstock::study {
namespace {

/// With this, the stretches that fail add up to a third of the last one.
constexpr int stretch_growth = 4;
/// A guide gives only targets, which hardly move with the last per cent of its cost.
constexpr double guide_gap = 0.01;
/// Where only the existence of a schedule matters.
constexpr double any_gap = 1e3;

Window widened(Window window, std::int64_t margin, int steps) {
  return {static_cast<int>(std::max<std::int64_t>(0, window.begin - margin)),
          static_cast<int>(std::min<std::int64_t>(steps, window.end + margin))};
}

Window joined(Window first, Window second) {
  return {std::min(first.begin, second.begin), std::max(first.end, second.end)};
}

int most_steps(Window window) { return std::max(longest_stretch, 3 * window.steps()); }

/// The horizon as it was before the window that holds `step`.
RollingHorizon rewound(RollingHorizon horizon, int step) {
  horizon.go_back_to(step / horizon.kept_steps());
  return horizon;
}

}  // namespace

std::vector<Window> stretches_around(const Case& whole, Window window, int margin) {
  std::vector<Window> stretches;
  Window last = window;
  for (std::int64_t reach = 0; has_own_targets(whole, last);
       reach = std::max<std::int64_t>(margin, reach * stretch_growth)) {
    Window stretch = widened(window, reach, whole.hours);
    if (stretch.steps() > most_steps(window)) {
      break;
    }
    if (const Window uncut = with_whole_blocks(whole, stretch);
        uncut.steps() <= std::min(most_steps(window), stretch_growth * stretch.steps())) {
      stretch = uncut;
    }
    if (stretch.steps() > last.steps()) {
      last = stretches.emplace_back(stretch);
    }
  }
  return stretches;
}

std::optional<Refitted> refit_window(const Case& failed, Window window,
                                     const std::vector<Window>& stretches,
                                     const std::function<Case(Window)>& build,
                                     const FindSchedule& find) {
  if (stretches.empty() || !find(without_targets(failed), any_gap)) {
    return std::nullopt;
  }
  for (const Window stretch : stretches) {
    const Case longer = build(stretch);
    if (const auto found = find(model::without_scenarios(longer), guide_gap)) {
      const Window within{window.begin - stretch.begin, window.end - stretch.begin};
      return Refitted{cut_window(longer, within, {&*found, &*found}), stretch};
    }
  }
  return std::nullopt;
}

bool ChainRepair::attempt(RollingHorizon& horizon, const Case& failed, const FindSchedule& find) {
  return (horizon.has_had_own_targets() && find(without_targets(failed), any_gap) &&
          take_other_targets(horizon, find)) ||
         look_further(horizon, find);
}

/// Each guide reaches further than the last, or further back, so that the repairs come to an end.
bool ChainRepair::take_other_targets(RollingHorizon& horizon, const FindSchedule& find) {
  const Case& whole = horizon.whole();
  for (const Window stretch : stretches_around(whole, horizon.next_steps(), horizon.kept_steps())) {
    if (stretch.end < guide_.end || (stretch.end == guide_.end && stretch.begin >= guide_.begin)) {
      continue;
    }
    RollingHorizon earlier = rewound(horizon, stretch.begin);
    earlier.drop_guide();
    if (const auto found =
            find(model::without_scenarios(earlier.next_window(stretch.end)), guide_gap)) {
      earlier.follow(*found, stretch.end);
      horizon = std::move(earlier);
      guide_ = stretch;
      last_failure_ = -1;
      guided_ = joined(guided_.value_or(stretch), stretch);
      return true;
    }
  }
  return false;
}

/// A window that sees the failed one's end leaves a state from which that can be reached. Even a
/// guide does not ensure this, since it leaves the thermal units free.
bool ChainRepair::look_further(RollingHorizon& horizon, const FindSchedule& find) {
  const Window failed = horizon.next_steps();
  if (horizon.windows_done() <= last_failure_) {
    return false;
  }
  last_failure_ = horizon.windows_done();
  std::vector<Window> stretches;
  for (const int windows : {1, stretch_growth}) {
    stretches.push_back(
        {widened(failed, std::int64_t{windows} * horizon.kept_steps(), failed.end).begin,
         failed.end});
  }
  if (horizon.is_guided()) {
    stretches.push_back(guide_);
  }
  Window tried = failed;
  for (const Window stretch : stretches) {
    if (joined(stretch, tried) == tried || stretch.steps() > most_steps(failed)) {
      continue;
    }
    tried = stretch;
    RollingHorizon earlier = rewound(horizon, stretch.begin);
    if (find(model::without_scenarios(earlier.next_window(stretch.end)), any_gap)) {
      earlier.look_as_far_as(stretch.end);
      horizon = std::move(earlier);
      foreseen_ = joined(foreseen_.value_or(stretch), stretch);
      return true;
    }
  }
  return false;
}

}  // namespace penstock::study
