#pragma once

#include <optional>
#include <set>

#include "methods/monitor.hpp"
#include "primal/interior/whole_water.hpp"

namespace penstock::methods {

/// The default method's start where water rules, on root. One LP of all the water with the thermal
/// units' convex hulls gives the bound and the prices. Its mixes are rounded to a commitment, and a
/// second LP dispatches that with all the water free. Later turns dive: they decide a few of the
/// units that are still mixed, and let the rest answer to that.
class WaterLed {
 public:
  /// All arguments must outlive it.
  WaterLed(const resources::System& system, parallel::Crew& crew, const Options& options,
           Monitor& monitor);

  /// Does nothing unless the case suits it. True if the solve is then over: it is to finish, or it
  /// has a schedule and some basin is so large an LP that rounds of subproblems would not help.
  bool lead();
  /// The first LP's, if there was one.
  std::optional<Prices> prices() const;
  /// Puts the water of the cheapest dispatch so far, if any, in the place of the rounds' means.
  void improve_plans(std::vector<resources::WaterPlan>& hydro,
                     std::vector<resources::WaterPlan>& reservoirs) const;
  /// Now and then frees all the water under the commitment of a dispatch that holds some.
  /// `effort` is the work so far, as a share of the usual.
  void review(const primal::Dispatch& dispatch, double effort);

 private:
  primal::WholeWater& whole();
  void start();
  void dive();
  void free_water(const resources::Commitment& commitment);
  primal::WholeWater::Tolerance tolerance() const;
  double ceiling() const;
  double cutoff() const { return monitor_.result().cost.value_or(ceiling()); }

  const resources::System& system_;
  parallel::Crew& crew_;
  const Options& options_;
  Monitor& monitor_;
  std::optional<primal::WholeWater> whole_;  ///< made when first needed
  double next_review_;
  std::optional<primal::WholeWater::Relaxed> root_;
  std::optional<primal::HeldWater> best_plans_;
  double best_cost_ = unlimited;
  std::set<resources::Commitment> dispatched_;
  /// Where dives are yet to go; the last comes first.
  std::vector<primal::Decisions> open_;
};

}  // namespace penstock::methods
