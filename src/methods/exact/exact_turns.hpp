#pragma once

#include <functional>
#include <memory>

#include "methods/monitor.hpp"

namespace penstock::methods {

/// The MILP's part in a solve, on root: the whole of it where it is small, and neighbourhoods of
/// the best schedule. Its work grows with the gap that is left, and each turn is a counted amount.
class ExactTurns {
 public:
  /// Gives a schedule its prices, and offers it to the monitor.
  using Adopt = std::function<void(Schedule, Monitor&)>;

  /// `problem` is in steps, and may have scenarios. All arguments must outlive it. Nothing is built
  /// before the first turn.
  ExactTurns(const Case& problem, const Options& options, Monitor& monitor, Adopt adopt);
  ExactTurns(const ExactTurns&) = delete;
  ExactTurns& operator=(const ExactTurns&) = delete;
  ~ExactTurns();

  /// The work done, as a share of what an effort of 1 allots at the present gap. Infinite once no
  /// turn can help.
  double effort_so_far() const;
  /// Goes on from the monitor's best schedule, and leaves what it finds with the monitor.
  void take_turn();
  /// Takes turns until the solve is to finish, the effort is spent, or `is_enough` says so.
  void run(const std::function<bool()>& is_enough = {});

 private:
  struct State;

  double work() const;
  void search_whole(double work);
  void search_neighbourhoods(double work);
  void search_for_any(double work);
  void report();

  const Case& problem_;
  const Options& options_;
  Monitor& monitor_;
  Adopt adopt_;
  double size_;  ///< resources times steps times scenarios
  std::unique_ptr<State> state_;
};

}  // namespace penstock::methods
