#pragma once

#include <functional>
#include <optional>
#include <string_view>

#include "penstock/result.hpp"

namespace penstock {

enum class Method {
  automatic,
  subgradient,  ///< Method 1 of Yan, Luh, Guan and Rogan (1992)
  hydro_first,  ///< their Method 2
};

/// How subproblems are dealt to ranks. It changes the time taken, never the result.
enum class Partition {
  work,    ///< balanced by estimated work, then by the speed that each rank shows
  block,   ///< equal counts of neighbours
  cyclic,  ///< in turn
};

struct Progress {
  std::string_view phase;  ///< a word for people to read, such as "dual" or "search"
  int iteration = 0;
  std::optional<double> lower_bound;
  std::optional<double> best_cost;
  double seconds = 0;
  double future_cost = 0;  ///< the part of `best_cost` that a gap leaves out
};

struct Options {
  Method method = Method::automatic;
  double gap = 1e-3;  ///< stop once this relative gap is proven
  std::optional<double> time_limit_seconds;
  double effort = 1;  ///< scales the work allotted where the gap cannot be proven
  int threads = 0;    ///< for each rank; 0: the cores that this rank has to itself
  Partition partition = Partition::work;
  std::optional<Prices> starting_multipliers;  ///< a warm start, with a value for every hour
  /// Both are called often, on root only, from the thread that called `solve`.
  std::function<void(const Progress&)> on_progress;
  std::function<bool()> should_stop;  ///< true ends the solve with the best schedule so far
  double absolute_gap = 0;  ///< also stop once cost - lower_bound is this many dollars or fewer
  /// An earlier result of this case or of a similar one, with as many steps and thermal units. The
  /// solve starts from its multipliers and commitment, and proves its own bound.
  std::optional<Result> warm_start{};
  /// Called on root with the result so far, which can serve as a `warm_start`.
  std::function<void(const Result&)> on_checkpoint{};
  double checkpoint_seconds = 60;  ///< the least time between two such calls
};

}  // namespace penstock
