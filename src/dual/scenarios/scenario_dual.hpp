#pragma once

#include <optional>
#include <vector>

#include "dual/row_finder.hpp"

namespace penstock::dual {

/// The thermal models of the units that all scenarios commit alike, in rising order.
std::vector<int> common_models_of(const resources::System& system);

/// One scenario's multipliers, with its own subproblems, rows and metric.
class ScenarioDual {
 public:
  using Runs = std::vector<resources::Run>;

  ScenarioDual(const resources::System& system, const Prices& start, double temperature);

  /// Steps on the last round, given the weighted means of its `value` and `need` in all scenarios.
  void step(double mean_value, std::span<const double> mean_need);
  void restart(const couplings::RowPrices& start, double temperature, double patience);
  void move_to_mean() { move_to(ascent_.mean()); }
  /// What a thermal model is paid now. It lasts until the next call.
  const resources::LocalPrices& prices_of(int model);
  /// Solves a round in which the common models keep to these runs, and cost nothing.
  const Round& solve(const std::vector<Runs>& common_runs, bool with_schedules);

  const std::vector<int>& common_models() const { return common_models_; }
  Prices prices() const { return pool_.basic(point_); }
  couplings::RowPrices named_prices() const { return pool_.named(point_); }
  /// Of the last round, after the offers.
  const Unmet& unmet() const { return unmet_; }
  /// By hour: how steadily capacity has been too short, or too long, in the last rounds.
  const std::vector<double>& need() const { return need_; }
  double temperature() const { return ascent_.temperature(); }
  /// Since the last call, in about nanoseconds.
  double new_work();
  Rounds& rounds() { return rounds_; }

 private:
  void move_to(const Multipliers& multipliers);
  const resources::Response& respond(int model, const resources::LocalPrices& prices,
                                     resources::ThermalSolver& solver);

  const resources::System& system_;
  std::vector<int> common_models_;
  parallel::Crew alone_{{}, 1};
  Rounds rounds_;
  couplings::Pool& pool_;
  RowFinder finder_;
  Ascent ascent_;
  Multipliers point_;
  resources::SiteTable site_prices_;
  resources::LocalPrices local_prices_;
  Round round_;
  Unmet unmet_;
  std::vector<double> drift_;
  std::vector<double> need_;
  double round_work_ = 0;
  double counted_work_ = 0;

  const std::vector<Runs>* common_runs_ = nullptr;
  std::vector<resources::Duty> duties_;
  resources::Response response_;
  resources::Response idle_;
};

}  // namespace penstock::dual
