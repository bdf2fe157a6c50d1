#pragma once

#include <memory>
#include <optional>

#include "methods/stochastic/joint_schedule.hpp"
#include "primal/interior/whole_water.hpp"
#include "primal/scenarios/joint_search.hpp"

namespace penstock::methods {

/// The two-stage method's start where water rules. Each scenario solves the LP of all its water
/// with the thermal units' convex hulls, on its own rank. At those prices, one commitment for each
/// common unit gives the bound. The mean of the mixes is rounded, mended and improved with the
/// water held, and dispatched with all of it free. Construct it on every rank; the functions are
/// for root unless they say otherwise.
class WaterLedScenarios {
 public:
  /// All arguments must outlive it.
  WaterLedScenarios(resources::ScenarioSet& scenarios, primal::JointDispatch& joint,
                    primal::JointSearch& search, JointSchedule& schedule, const Options& options);
  ~WaterLedScenarios();

  /// As `WaterLed::lead`.
  bool lead(Monitor& monitor);
  /// By scenario, or none.
  const std::vector<Prices>& prices() const { return prices_; }
  /// On the scenario's own rank: where its construction begins, while this leads.
  std::optional<primal::JointDispatch::Start> start_of(int slot) const;

 private:
  struct Member;
  struct Relaxing {
    primal::WholeWater::Tolerance tolerance;
    double seconds_left = 0;
  };
  struct Freeing {
    resources::Commitment rounded;  ///< for the common units, or none for the search's commitment
    primal::WholeWater::Tolerance loss;
    double seconds_left = 0;

    void fields(auto& archive) { archive(rounded, loss, seconds_left); }
  };
  using Visit = resources::ScenarioSet::Visit;

  void relax(const Relaxing& relaxing, const Visit& visit);
  void dispatch(const Freeing& freeing, const Visit& visit);
  std::optional<resources::Commitment> prove_and_round(Monitor& monitor);
  void free_water(const resources::Commitment& rounded, Monitor& monitor);
  void improve(Monitor& monitor);

  resources::ScenarioSet& scenarios_;
  primal::JointDispatch& joint_;
  primal::JointSearch& search_;
  JointSchedule& schedule_;
  const Options& options_;
  std::vector<std::unique_ptr<Member>> members_;
  resources::ScenarioSet::Call<Relaxing> relax_;
  resources::ScenarioSet::Call<Freeing> dispatch_;
  resources::ScenarioSet::Call<int> retire_;
  std::vector<Prices> prices_;
  double first_work_ = 0;
};

}  // namespace penstock::methods
