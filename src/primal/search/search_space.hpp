#pragma once

#include <optional>
#include <span>
#include <vector>

#include "primal/search/pushes.hpp"

namespace penstock::primal {

/// Less imbalance than this, over all hours, is none.
inline constexpr double balanced_mw = 1e-6;

/// How good a commitment is: balanced before cheap.
struct Score {
  double imbalance_mw = 0;  ///< zero if it is balanced
  double cost = 0;
  double least_gain = 0;  ///< a smaller one is not worth a change

  bool is_sound() const { return cost < lp::infinity; }
  bool is_balanced() const { return imbalance_mw == 0; }
  bool operator<(const Score& other) const {
    return std::pair(imbalance_mw, cost) < std::pair(other.imbalance_mw, other.cost);
  }
};

Score score_of(const Dispatch& dispatch);

/// The commitments of some units, with a market that estimates what a change to them would cost and
/// a dispatch that judges it. Construction, descent, local search and crossover work on any such
/// space: on the units that one scenario commits by itself, or on those that all have in common.
class SearchSpace {
 public:
  virtual ~SearchSpace() = default;

  virtual std::span<const int> units() const = 0;
  /// In about nanoseconds, but counted.
  virtual double work() const = 0;

  // The dispatch.
  /// Of the first scenario, whose commitment of `units` stands for all.
  virtual const Dispatch& dispatch() const = 0;
  virtual double cost() const = 0;
  virtual Score score() const = 0;
  /// As those of Dispatch. Each leaves it solved, with every row enforced.
  virtual void price_imbalance(double margin) = 0;
  virtual void enforce_all_rows() = 0;
  /// Keeps the changes if they bring the cost to `cutoff` or less, and leave a balanced dispatch
  /// balanced. The market is then out of date.
  virtual bool try_changes(std::span<const Change> changes, double cutoff) = 0;
  /// The same for all that has changed in the market, which is reverted.
  virtual bool try_market(double cutoff) = 0;
  /// Notes the commitment, or goes back to the one noted.
  virtual void remember() = 0;
  virtual void recall() = 0;

  // The market; see Market and Responder.
  /// What `units` cannot decide may first answer by itself, and so change the dispatch.
  virtual void open(Hours window, double water_stiffness) = 0;
  virtual void revert() = 0;
  virtual void soften(Hours hours, double margin) = 0;
  virtual void discourage(const Change& change, double penalty) = 0;
  virtual void forget_penalties() = 0;
  /// The least that any change to each unit would lose, at the centre's prices or the present ones.
  virtual std::vector<double> least_losses(std::span<const int> units, bool at_centre) = 0;
  /// What each unit's best response would gain, within its push if it has one.
  virtual std::vector<double> gains(std::span<const int> units, const Pushes& pushes) = 0;
  virtual std::vector<double> gains_of_all() { return gains(units(), {}); }
  /// Takes the unit's best response, if it has one that adds less than `limit` to the cost.
  virtual bool respond(int unit, const Push& push, double limit) = 0;
  /// What the change alone would add to the cost. The market must be reverted, and stays so.
  virtual double estimate(const Change& change) = 0;
  /// Lets what `units` cannot decide answer to the changes so far. False if there is no such thing.
  virtual bool let_others_answer() { return false; }
  /// Of `units`.
  virtual std::vector<Change> changes() const = 0;
  virtual double added_cost() const = 0;
};

}  // namespace penstock::primal
