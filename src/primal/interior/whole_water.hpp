#pragma once

#include <functional>
#include <optional>
#include <vector>

#include "primal/interior/fleet_mix.hpp"

namespace penstock::primal {

/// LPs in which all the water is free, solved by the interior-point method on this rank's threads.
/// The limits of lines that one solve has needed are kept for the next.
class WholeWater {
 public:
  /// The Lagrangian at one step's duals.
  struct Sighting {
    double bound = 0;  ///< proven, for the schedules that keep the decisions
    Prices prices;
    Prices unmet_mw;       ///< of demand and of reserve
    bool is_near = false;  ///< within the operating cost of the LP's objective
  };
  /// The optimum with each thermal unit's convex hull.
  struct Relaxed {
    double bound = -unlimited;
    RowPrices prices;
    std::vector<Mix> mixes;
    HeldWater plans;
  };
  struct Dispatched {
    double cost = 0;  ///< imbalance included
    RowPrices prices;
    HeldWater plans;
    std::optional<Dispatch::Completed> completed;
  };
  /// How near to the optimum is near enough.
  struct Tolerance {
    double share = 0;  ///< of the operating cost
    double dollars = 0;
  };

  WholeWater(const System& system, parallel::Crew& crew, std::function<bool()> should_stop);

  /// Nothing if it was stopped, failed, or its bound passed the cutoff.
  std::optional<Relaxed> relax(const Decisions& decisions, Tolerance tolerance, double cutoff,
                               const std::function<void(const Sighting&)>& on_step = {});
  /// Nothing if it was stopped, failed, or is sure to cost more than the cutoff.
  std::optional<Dispatched> dispatch(const Commitment& commitment, double cutoff);
  /// In about nanoseconds, but counted.
  double work() const { return work_; }

 private:
  enum class Pass { solved, failed, found_rows };

  Pass relax_once(const Decisions& decisions, Tolerance tolerance, double cutoff,
                  const std::function<void(const Sighting&)>& on_step, Relaxed& relaxed);
  Pass dispatch_once(Dispatch& dispatch, double cutoff);
  std::optional<Dispatch::Completed> settle(const Dispatch& solved, const Dispatched& found);
  Dispatch model() const;
  bool find_rows(const Dispatch& dispatch, const SiteTable* further);
  double operating_cost(const Dispatch& dispatch, double objective) const;
  lp::ForEach threads() const;

  const System& system_;
  parallel::Crew& crew_;
  std::function<bool()> should_stop_;
  std::shared_ptr<const couplings::Pool> pool_;
  std::vector<couplings::RowId> found_rows_;
  double work_ = 0;
};

}  // namespace penstock::primal
