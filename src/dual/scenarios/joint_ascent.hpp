#pragma once

#include <memory>
#include <vector>

#include "dual/rounds.hpp"
#include "resources/scenarios/common_unit.hpp"
#include "resources/scenarios/scenario_set.hpp"

namespace penstock::dual {

/// The dual of a two-stage problem. Every scenario has multipliers of its own, in $/MWh were it to
/// come true. A round sums the scenarios' costs for each common unit, finds its commitment on root,
/// and lets each scenario solve the rest and take its step. Construct it on every rank.
class JointAscent {
 public:
  /// Weighted means over the scenarios.
  struct Outcome {
    double value = 0;
    bool is_bound = false;  ///< else the common units could not choose among all their runs
    std::string stuck;      ///< a resource without a schedule, in the user's terms
    Prices prices;
    Unmet unmet;
    double temperature = 0;
    double work = 0;
  };
  /// Where an ascent ended, in one scenario.
  struct Lead {
    couplings::RowPrices prices;
    std::vector<std::vector<resources::Run>> runs;  ///< by thermal model
  };

  explicit JointAscent(resources::ScenarioSet& scenarios);
  ~JointAscent();

  /// On root; each ends with a round. `start` has prices for every scenario, for all alike, or
  /// none.
  Outcome begin(const std::vector<Prices>& start, double temperature);
  Outcome step();
  /// Goes on from where the last ascent ended, and cools `patience` times more slowly.
  Outcome restart(double temperature, double patience);
  /// Ends an ascent with a bound at the mean of its latest multipliers.
  Outcome conclude();
  /// On root: those of the best bound so far, by scenario.
  std::vector<Prices> best_multipliers();
  const Rounds::Usage& usage() const { return usage_; }
  double root_seconds() const { return root_seconds_; }

  /// On the scenario's own rank.
  const Lead& lead(int slot) const;
  Rounds& rounds(int slot);

 private:
  enum class Move { begin, step, restart, conclude };
  struct Pricing {
    Move move = Move::step;
    std::vector<Prices> start{};
    double temperature = 0;
    double patience = 1;
    double value = 0;  ///< of the last round, like the next two
    bool was_best = false;
    std::vector<double> mean_need{};
    std::vector<std::vector<int>> starts{};  ///< by common model

    void fields(auto& archive) {
      archive(move, start, temperature, patience, value, was_best, mean_need, starts);
    }
  };
  struct Answering {
    std::vector<std::vector<resources::Run>> runs;  ///< by common model
    bool concludes = false;

    void fields(auto& archive) { archive(runs, concludes); }
  };
  struct Member;
  using Visit = resources::ScenarioSet::Visit;

  Outcome solve_round(Pricing pricing);
  std::vector<std::vector<int>> starts_to_cost(bool all) const;
  Answering choose_runs(const Pricing& pricing, Outcome& outcome);
  void gather_answers(const Answering& answering, Outcome& outcome);
  void move_and_price(const Pricing& pricing, const Visit& visit);
  void answer(const Answering& answering, const Visit& visit);

  resources::ScenarioSet& scenarios_;
  resources::ScenarioSet::Call<Pricing> price_;
  resources::ScenarioSet::Call<Answering> answer_;
  resources::ScenarioSet::Call<bool> report_;
  std::vector<std::unique_ptr<Member>> members_;
  std::vector<resources::CostTabler> tablers_;

  std::vector<int> common_models_;
  std::vector<std::vector<int>> last_started_;  ///< [common model][hour]: in which round
  int rounds_ = 0;
  double last_value_ = 0;
  double best_value_ = -unlimited;
  bool last_was_best_ = false;
  std::vector<double> mean_need_;
  Rounds::Usage usage_;
  double root_seconds_ = 0;
};

}  // namespace penstock::dual
