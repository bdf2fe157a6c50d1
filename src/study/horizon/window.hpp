#pragma once

#include <string>
#include <vector>

#include "penstock/case.hpp"
#include "penstock/schedule.hpp"

namespace penstock::study {

/// The steps [begin, end) of a longer case, counted from 0.
struct Window {
  int begin = 0;
  int end = 0;

  int steps() const { return end - begin; }
  bool operator==(const Window&) const = default;
};

/// Where a window's two ends come from. Both schedules begin with the long case, and have no
/// scenarios.
struct Edges {
  /// It starts from the state that this leaves. Without it, thermal units start as the long case
  /// starts them, and stores on the straight line from their initial to their final contents.
  const Schedule* past = nullptr;
  /// It must end with the water, and leave the budgets, that this does. Without it, stores end on
  /// that line or as near as they can get, and budgets are shared out evenly.
  const Schedule* guide = nullptr;
};

/// A window as a case that stands alone.
Case cut_window(const Case& whole, Window window, Edges edges = {});

/// The first steps of a case without scenarios, with the targets at their end moved to where
/// `schedule` keeps them. The schedule must reach that far.
Case first_steps(const Case& whole, const Schedule& schedule, int steps);

/// The shortest stretch that holds the window, and cuts no hydro budget or hard constraint's block.
Window with_whole_blocks(const Case& whole, Window window);

/// True if `cut_window` must invent an end for a store or a share of a budget.
bool has_own_targets(const Case& whole, Window window);

/// A relaxation in which water is plentiful and the user's constraints are gone. If a window has no
/// schedule even so, its targets are not to blame.
Case without_targets(Case window);

/// `start` so many minutes later; empty if it is.
std::string later_start(const std::string& start, double minutes);

template <class Value>
std::vector<Value> slice(const std::vector<Value>& values, Window window) {
  return {values.begin() + window.begin, values.begin() + window.end};
}

inline Series slice(const Series& series, Window window) {
  return series.is_constant() ? series : Series(slice(series.values(), window));
}

}  // namespace penstock::study
