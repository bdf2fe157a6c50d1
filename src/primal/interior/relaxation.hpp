#pragma once

#include <deque>
#include <functional>
#include <optional>
#include <vector>

#include "dual/lead.hpp"
#include "primal/interior/fleet_block.hpp"
#include "primal/interior/interior_solve.hpp"
#include "resources/scenarios/scenario_set.hpp"

namespace penstock::primal {

/// The whole problem as one LP: every scenario with all its resources free and its thermal units
/// relaxed, and rows that give a common unit the same share of being on in all of them. The
/// Lagrangian at its duals is a bound at every step. A large fleet is at first crude; from then on,
/// only the units whose answer changes within a range of the last prices are in full detail. All
/// ranks solve it together, so each then holds every scenario. Construct it on every rank; the
/// functions are for root unless they say otherwise.
class Relaxation {
 public:
  /// The Lagrangian at one step's duals.
  struct Iterate {
    double bound = 0;            ///< proven, for the schedules that keep the fixings
    std::vector<Prices> prices;  ///< by scenario
    Prices mean_prices;
    dual::Unmet unmet;
    bool is_near = false;  ///< within the operating cost of the LP's objective
  };

  struct Solution {
    double bound = -unlimited;  ///< proven, solved or not
    /// Of being on, in the first scenario. None if it was stopped, failed, or passed the cutoff.
    std::optional<dual::Tally> shares;
    bool can_refine = false;  ///< the next solve has more detail, which matters
    bool is_exact = false;    ///< its plans keep their rules closely enough for the audit
  };

  /// What one scenario has of the last solution.
  struct Part {
    LpMemory memory;
    Detail detail;
    dual::Lead lead;  ///< without a commitment
    std::optional<dual::Tally> shares;
    Dispatch::Completed prices;
  };

  /// `problem` is the user's case, which only root reads. The references must outlive it.
  Relaxation(const Case& problem, resources::ScenarioSet& scenarios, dual::Leads& leads);

  Solution solve(const std::vector<dual::Fixing>& fixings, Tolerance tolerance, double cutoff,
                 std::function<void(const Iterate&)> on_step = {}, int most_passes = 100);
  /// Puts the last solution into the leads, with its shares rounded as by `round_shares`. Returns
  /// whether they were whole.
  bool lead(double threshold);
  /// Whether any solve has left a solution.
  bool is_solved() const { return !parts_.empty() && parts_.front().shares; }
  /// On any rank; null before the first solve.
  const Part* part(int scenario) const { return parts_.empty() ? nullptr : &parts_[scenario]; }

  /// In about nanoseconds: of all solves so far, and of the first.
  double work() const { return work_; }
  double estimated_work() const;

 private:
  struct OtherScenario {
    Case problem;
    std::optional<System> system;
  };

  void arrange(const std::optional<Case>& problem);
  void solve_together(std::span<const std::byte> request);
  void add_ties(const InteriorSolve& solve, lp::Program& program) const;
  HourlyTable on_prices(std::size_t scenario, std::span<const double> tie_duals) const;
  /// By group of the scenario's fleet: its value and commitment at `factor` times the prices.
  std::vector<std::pair<double, std::vector<std::uint8_t>>> answers(const InteriorSolve& solve,
                                                                    std::size_t scenario,
                                                                    double factor) const;
  void keep_solution(const InteriorSolve& solve);
  bool refine(const InteriorSolve& solve);
  Iterate measure(const InteriorSolve& solve) const;

  const Case& problem_;
  resources::ScenarioSet& scenarios_;
  dual::Leads& leads_;
  int request_;
  resources::ScenarioSet::Call<double> lead_;
  resources::ScenarioSet::Call<int>
      priced_rows_;  ///< of the leads, which a solve without fixings takes
  std::function<void(const Iterate&)> on_step_;
  std::deque<OtherScenario> all_;  ///< if there are several
  std::vector<InteriorSolve::Scenario> members_;
  std::vector<Part> parts_;
  std::vector<std::optional<FleetBlock>> fleets_;
  std::vector<double> tie_duals_;
  Solution solution_;
  double work_ = 0;
};

}  // namespace penstock::primal
