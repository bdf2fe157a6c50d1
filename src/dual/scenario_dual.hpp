#pragma once

#include <map>
#include <optional>
#include <vector>

#include "dual/lead.hpp"
#include "dual/row_finder.hpp"
#include "dual/tally.hpp"

namespace penstock::dual {

/// The runs that all scenarios share: of one unit with fixings or, if `unit` is -1, of the model's
/// other units.
struct CommonRuns {
  int model = 0;
  int unit = -1;
  std::vector<resources::Run> runs;

  void fields(auto& archive) { archive(model, unit, runs); }
};

/// The thermal models of the units that several scenarios commit alike, in rising order.
std::vector<int> common_models_of(const resources::System& system);

/// One scenario's multipliers, with its own subproblems, rows, cuts and metric. Construct it on
/// every rank of the scenario's crew; the functions are for the first of them.
class ScenarioDual {
 public:
  ScenarioDual(const resources::System& system, parallel::Crew& crew, Partition partition);

  // Moving the multipliers.
  /// These two add the rows that the prices name.
  void move_to(const couplings::RowPrices& prices, double factor = 1);
  void start(const couplings::RowPrices& prices, double temperature, double patience);
  void restart(int saved, double temperature, double patience);
  /// Steps on the last round, given the weighted means of its `value` and `need` in all scenarios.
  void step(double mean_value, std::span<const double> mean_need);
  void move_to_mean() { point_ = ascent_->mean(); }
  void save(int key) { saved_[key] = point_; }
  void forget(int key) { saved_.erase(key); }

  /// Solves a round in which the common units keep to these runs, and cost nothing.
  const Round& solve(const std::vector<CommonRuns>& common, std::span<const Fixing> fixings,
                     bool with_schedules);
  /// Calls `visit(model, prices)` for each common model.
  void price_common_models(const auto& visit) {
    if (!common_models_.empty()) {
      rounds_.price(point_);
    }
    for (const int model : common_models_) {
      rounds_.read_prices(model, local_prices_);
      visit(model, local_prices_);
    }
  }

  // What the rounds show.
  void clear_tally() { tally_.reset(); }
  /// These two take the last round, which must have its schedules.
  void add_to_tally();
  void keep_as_lead();
  const Tally& tally() const { return tally_.value(); }
  Lead lead();

  // Cuts.
  /// Returns how many it has put in the place of those that have no price at `saved`.
  int renew_cuts(int saved);
  void set_counts(std::span<const PlacedCut> counts);

  Prices prices() const { return pool_.basic(point_); }
  /// Of the last round, after the offers.
  const Unmet& unmet() const { return unmet_; }
  /// By hour: how steadily capacity has been too short, or too long, in the last rounds.
  const std::vector<double>& need() const { return need_; }
  double temperature() const { return ascent_->temperature(); }
  /// Since the last call, in about nanoseconds.
  double new_work() { return std::exchange(work_, 0); }
  double step_seconds() const { return step_seconds_; }
  const Rounds& rounds() const { return rounds_; }
  const couplings::Pool& pool() const { return pool_; }

 private:
  void make_room_for_cuts();
  void restart(const Multipliers& start, double temperature, double patience);
  const resources::Response& respond(int model, int unit, const resources::LocalPrices& prices,
                                     resources::ThermalSolver& solver);

  const resources::System& system_;
  std::vector<int> common_models_;
  Rounds rounds_;
  couplings::Pool& pool_;
  RowFinder finder_;
  std::optional<Ascent> ascent_;
  Multipliers point_;
  std::map<int, Multipliers> saved_;
  Cuts cuts_;
  Round round_;
  Unmet unmet_;
  std::optional<Tally> tally_;
  Lead lead_;
  std::vector<double> drift_;
  std::vector<double> need_;
  double work_ = 0;
  double step_seconds_ = 0;

  const std::vector<CommonRuns>* common_ = nullptr;
  resources::LocalPrices local_prices_;
  std::vector<resources::Duty> duties_;
  resources::Response response_;
  resources::Response idle_;
};

}  // namespace penstock::dual
