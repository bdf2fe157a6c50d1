#pragma once

#include <memory>
#include <vector>

#include "dual/scenario_dual.hpp"
#include "resources/scenarios/common_unit.hpp"
#include "resources/scenarios/scenario_set.hpp"

namespace penstock::dual {

/// The dual function of the whole problem, and the point at which an ascent on it stands. Scenario
/// s has probability p(s) and multipliers λ(s), in $/MWh were it to come true:
///
///     L(λ) = Σ over s of p(s) L_s(λ(s)) + Σ over common units of min over u of Σ over s of p(s)
///     f(u, λ(s))
///
/// L_s has the scenario's rows and all that it decides by itself, and f is a unit's cost less its
/// earnings under the commitment u (Nowak and Römisch, 2000). A round sums the tables of f, finds
/// each u on root, and lets each scenario solve the rest. A lone scenario has no common units.
///
/// Construct it on every rank; the functions are for root.
class Lagrangian {
 public:
  /// Names multipliers that the scenarios keep for as long as it lives.
  using Saved = std::shared_ptr<const int>;

  /// Weighted means over the scenarios.
  struct Value {
    double value = 0;
    bool is_bound = false;  ///< else the common units could not choose among all their runs
    std::string stuck;      ///< a resource without a schedule, in the user's terms
    Prices prices;
    Unmet unmet;
    double temperature = 0;
  };

  /// How an ascent cools: from `temperature`, and `patience` times more slowly than usual.
  struct Cooling {
    double temperature = 0;
    double patience = 1;
  };

  /// The arguments that are references must outlive it.
  Lagrangian(resources::ScenarioSet& scenarios, Leads& leads, Partition partition);

  // Each of these moves the multipliers, and ends with a round. The first three begin an ascent.
  /// `start` has prices for every scenario, for all alike, or none.
  Value start(const std::vector<Prices>& start, Cooling cooling);
  Value start_from_leads(Cooling cooling);
  /// The values of this ascent bound the schedules that keep the fixings and counts.
  Value restart(const Saved& from, Cooling cooling, std::vector<Fixing> fixings = {},
                std::optional<std::vector<PlacedCut>> counts = {});
  /// One round at so many times the leads' prices, which no step may follow.
  Value probe_leads(double factor);
  Value step(bool is_tallied);
  /// Ends an ascent with a bound at the mean of its latest multipliers.
  Value conclude(bool is_tallied);

  /// The multipliers of the last round.
  Saved save();
  /// Notes them for `best_multipliers`.
  void note_best() { last_is_best_ = true; }
  std::vector<Prices> best_multipliers();
  /// Puts the end of the last ascent into the leads.
  void lead() { lead_(0, 0); }
  /// Of the last ascent, in the first scenario.
  const Tally& tally() const { return members_.front()->tally(); }
  /// Returns how many cuts it has added from the tallies.
  int renew_cuts(const Saved& at);

  /// Of all calls so far, in about nanoseconds.
  double work() const { return work_; }
  double estimated_round_work() const;
  /// Whether there are rows beyond the two of each hour.
  bool has_other_rows() const;
  Rounds::Usage usage() const;
  double step_seconds() const;

 private:
  enum class Move { start, start_from_leads, probe_leads, restart, step, conclude };

  struct Pricing {
    Move move = Move::step;
    Cooling cooling{};
    std::vector<Prices> start{};
    double factor = 1;
    int saved = 0;
    std::optional<std::vector<PlacedCut>> counts{};
    double value = 0;  ///< of the last round, like the next two
    bool was_best = false;
    std::vector<double> mean_need{};
    std::vector<std::vector<int>> starts{};  ///< by common model

    void fields(auto& archive) {
      archive(move, cooling, start, factor, saved, counts, value, was_best, mean_need, starts);
    }
  };

  struct Answering {
    std::vector<CommonRuns> common;
    std::vector<Fixing> fixings;
    bool is_tallied = false;
    bool concludes = false;

    void fields(auto& archive) { archive(common, fixings, is_tallied, concludes); }
  };

  struct Saving {
    int key = 0;
    std::vector<int> unused;

    void fields(auto& archive) { archive(key, unused); }
  };

  using Visit = resources::ScenarioSet::Visit;
  template <class Request>
  using Call = resources::ScenarioSet::Call<Request>;

  const resources::System& system() const { return scenarios_.system(0); }
  Value solve_round(Pricing pricing, bool is_tallied);
  std::vector<std::vector<int>> starts_to_cost(bool all) const;
  std::vector<CommonRuns> choose_runs(const Pricing& pricing, Value& found);
  void choose_runs(std::size_t index, const resources::CostTableShape& shape,
                   std::span<const double> table, std::vector<CommonRuns>& common, Value& found);
  void gather_answers(const Answering& answering, Value& found);
  void move_and_price(const Pricing& pricing, const Visit& visit);
  void answer(const Answering& answering, const Visit& visit);

  resources::ScenarioSet& scenarios_;
  Leads& leads_;
  std::vector<std::unique_ptr<ScenarioDual>> members_;
  std::vector<Prices> best_;  ///< by slot
  std::vector<resources::CostTabler> tablers_;
  Call<Pricing> price_;
  Call<Answering> answer_;
  Call<Saving> save_;
  Call<bool> report_;
  Call<int> lead_;
  Call<int> renew_;

  // On root.
  std::vector<int> common_models_;
  std::vector<std::vector<int>> last_started_;  ///< [common model][hour]: in which round
  std::vector<Fixing> fixings_;
  std::shared_ptr<std::vector<int>> unused_keys_ = std::make_shared<std::vector<int>>();
  int keys_ = 0;
  int rounds_ = 0;
  double last_value_ = 0;
  bool last_is_best_ = false;
  std::vector<double> mean_need_;
  double work_ = 0;
  Rounds::Usage usage_;
  double root_seconds_ = 0;
};

}  // namespace penstock::dual
