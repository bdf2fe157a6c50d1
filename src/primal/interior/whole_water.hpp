#pragma once

#include <algorithm>
#include <functional>
#include <optional>
#include <vector>

#include "primal/interior/fleet_mix.hpp"

namespace penstock::primal {

/// LPs in which all the water is free, solved by the interior-point method with the whole crew. The
/// limits of lines that one solve has needed are kept for the next. Construct it on every rank; the
/// functions are for root.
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
    double bound = -unlimited;  ///< proven, solved or not
    RowPrices prices;           ///< at which it is
    std::optional<SiteTable> site_prices;
    bool is_solved = false;  ///< else it was stopped, failed, or its bound passed the cutoff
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

    double of(double operating_cost) const { return std::max(share * operating_cost, dollars); }
  };

  using OnStep = std::function<void(const Sighting&)>;

  WholeWater(const System& system, parallel::Crew& crew);
  WholeWater(const WholeWater&) = delete;
  WholeWater& operator=(const WholeWater&) = delete;

  /// It is asked before each step of an LP.
  void stop_when(std::function<bool()> should_stop) { should_stop_ = std::move(should_stop); }
  /// The first call must leave every unit free.
  Relaxed relax(const Decisions& decisions, Tolerance tolerance, double cutoff,
                OnStep on_step = {});
  /// Nothing if it was stopped, failed, or is sure to cost more than the cutoff. A second LP is
  /// solved if keeping the rules that the first relaxes costs more than `loss`.
  std::optional<Dispatched> dispatch(const Commitment& commitment, double cutoff, Tolerance loss);
  /// In about nanoseconds, but counted.
  double work() const { return work_; }

 private:
  enum class Pass { solved, given_up, jammed, found_rows };

  void relax_together(std::span<const std::byte> request);
  void dispatch_together(std::span<const std::byte> request);
  Pass repeat(const std::function<Pass(bool)>& solve_once);
  bool begin(const Dispatch& others, FleetMix& fleet, lp::InteriorPoint& method,
             bool is_warm) const;
  Pass relax_once(const Decisions& decisions, Tolerance tolerance, double cutoff, bool is_warm);
  Pass dispatch_once(Dispatch& dispatch, double cutoff, bool is_warm);
  Dispatch held_like(const Dispatch& solved, const Dispatched& found) const;
  std::optional<Dispatched> solve_and_settle(const Commitment& commitment,
                                             const std::optional<Schedule>& guide, double cutoff,
                                             std::optional<Dispatch>& solved);
  Dispatch model();
  bool find_rows(const Dispatch& dispatch, const SiteTable* further);
  double operating_cost(const Dispatch& dispatch, double objective) const;
  bool must_stop();
  lp::Team team() const;

  const System& system_;
  parallel::Crew& crew_;
  int relax_request_;
  int dispatch_request_;
  std::function<bool()> should_stop_;
  OnStep on_step_;
  Relaxed relaxed_;
  std::optional<Dispatched> dispatched_;
  std::shared_ptr<const couplings::Pool> pool_;  ///< made when first needed
  std::vector<couplings::RowId> found_rows_;
  /// Of the first relaxation. Every later LP is that one with more at its end.
  std::optional<lp::InteriorPoint::Waypoint> waypoint_;
  double work_ = 0;
};

}  // namespace penstock::primal
