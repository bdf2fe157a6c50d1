#pragma once

#include <map>
#include <optional>
#include <set>

#include "methods/monitor.hpp"
#include "primal/interior/whole_water.hpp"
#include "primal/search/recovery.hpp"

namespace penstock::methods {

/// The default method's start where water rules, on root. One LP of all the water with the thermal
/// units' convex hulls gives the bound and the prices. Its mixes are rounded to a commitment, and a
/// second LP dispatches that with all the water free. If that leaves a gap, it branches on units
/// that are mixed, which raises the bound and gives other commitments.
class WaterLed {
 public:
  /// All arguments must outlive it.
  WaterLed(const resources::System& system, primal::WholeWater& whole, primal::Recovery& recovery,
           const Options& options, Monitor& monitor);

  /// Does nothing unless the case suits it. True if the solve is then over: it is to finish, or it
  /// has a schedule and some basin is so large an LP that rounds of subproblems would not help.
  bool lead();
  /// The first LP's, if there was one.
  const std::optional<Prices>& prices() const { return prices_; }
  /// Puts the water of the cheapest dispatch so far, if any, in the place of the rounds' means.
  void improve_plans(std::vector<resources::WaterPlan>& hydro,
                     std::vector<resources::WaterPlan>& reservoirs) const;
  /// Now and then frees all the water under the commitment of a dispatch that holds some.
  /// `effort` is the work so far, as a share of the usual.
  void review(const primal::Dispatch& dispatch, double effort);

 private:
  /// A part of the schedules that is yet to be split.
  struct Node {
    primal::Decisions decisions;
    std::vector<primal::Mix> mixes;
  };

  void start();
  void try_warm_start();
  void branch();
  void realise(const primal::WholeWater::Relaxed& relaxed);
  void recover(const resources::Commitment& rounded, const primal::WholeWater::Relaxed& relaxed);
  bool free_water(const resources::Commitment& commitment);
  double cutoff() const;
  double work() const { return whole_.work() + recovery_work_; }

  const resources::System& system_;
  primal::WholeWater& whole_;
  primal::Recovery& recovery_;
  const Options& options_;
  Monitor& monitor_;
  bool is_alone_;  ///< no rounds of subproblems follow
  double next_review_;
  double recovery_work_ = 0;
  std::optional<Prices> prices_;
  std::optional<bool> rounding_suffices_;  ///< the first rounded commitment kept every row
  std::optional<primal::HeldWater> best_plans_;
  double best_cost_ = unlimited;
  std::set<resources::Commitment> dispatched_;
  std::multimap<double, Node> open_;  ///< by bound
  double closed_bound_ = unlimited;   ///< of the parts that are split no further
};

}  // namespace penstock::methods
