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

  /// The work done by the middle of the next turn, as a share of what an effort of 1 allots at the
  /// present gap. Infinite once no turn can help.
  double effort_so_far() const;
  /// In about nanoseconds.
  double work() const;
  /// Goes on from the monitor's best schedule, and leaves what it finds with the monitor.
  void take_turn();
  /// Takes turns until the solve is to finish, the effort is spent, or `is_enough` says so.
  void run(const std::function<bool()>& is_enough = {});

 private:
  struct State;

  double next_tree_work() const;
  double open_cost() const;
  bool is_turn_of_tree() const;
  void search_whole();
  void search_neighbourhoods(State& state, const std::function<bool()>& is_enough);
  void raise_breach_price();
  void search_for_any();
  void report();

  const Case& problem_;
  const Options& options_;
  Monitor& monitor_;
  Adopt adopt_;
  double size_;  ///< resources times steps times scenarios
  std::unique_ptr<State> state_;
  std::unique_ptr<State> elastic_;  ///< of the model that may breach rules, at a price
  std::size_t elastic_models_ = 0;
  double past_work_ = 0;  ///< of elastic models at earlier prices
  int trees_ = 0;
  double vain_work_ = 0;               ///< of the turns of neighbourhoods that gained little
  std::optional<double> shared_cost_;  ///< the monitor's, when the search last had its schedule
  double reported_cost_ = unlimited;
  bool is_done_ = false;
};

}  // namespace penstock::methods
