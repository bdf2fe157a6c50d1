#pragma once

#include <optional>

#include "primal/interior/relaxation.hpp"

namespace penstock::primal {

/// Dispatches one scenario's commitment with every resource free, by the interior-point method.
/// Construct it on every rank of the scenario's crew; the functions are for the first of them.
class FreeDispatch {
 public:
  struct Found {
    double cost = unlimited;  ///< imbalance included
    dual::Lead lead;
    std::optional<Dispatch::Completed> completed;
    double bound = -unlimited;  ///< on any schedule of a lone scenario; proven
  };

  /// The relaxation lends it rows and a warm start. The arguments must outlive it.
  FreeDispatch(const System& system, parallel::Crew& crew, const Relaxation& relaxation,
               int scenario);
  FreeDispatch(const FreeDispatch&) = delete;
  FreeDispatch& operator=(const FreeDispatch&) = delete;

  /// Nothing if it was stopped, failed, or is sure to cost more than the cutoff. A second LP is
  /// solved if the discrete decisions that the first relaxes cost more than `loss`. If the lead is
  /// the relaxation's exact optimum, no LP need be solved.
  std::optional<Found> dispatch(const dual::Lead& lead, bool is_optimum, double cutoff,
                                Tolerance loss);
  /// Since the last call, in about nanoseconds.
  double new_work() { return std::exchange(work_, 0); }

 private:
  void dispatch_together(std::span<const std::byte> request);
  std::optional<Found> solve(const Commitment& commitment, const std::optional<Schedule>& guide,
                             double cutoff);
  double bound_at(const ScenarioLp& solved) const;
  Dispatch held_like(const dual::Lead& lead) const;
  void complete(Found& found, const Dispatch::Completed& prices,
                const std::optional<Schedule>& guide);

  const System& system_;
  parallel::Crew& crew_;
  const Relaxation& relaxation_;
  int scenario_;
  int request_;
  std::shared_ptr<const couplings::Pool> pool_;  ///< made when first needed
  std::optional<LpMemory> memory_;
  std::optional<Found> found_;
  double operating_cost_ = 0;
  double imbalance_mw_ = 0;
  bool has_additions_ = false;
  double work_ = 0;
};

}  // namespace penstock::primal
