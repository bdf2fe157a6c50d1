#pragma once

#include <optional>

#include "dual/lead.hpp"
#include "parallel/crew.hpp"
#include "primal/search/search_space.hpp"

namespace penstock::primal {

/// One scenario's best dispatch, and a draft that may take its place. Every rank of the scenario's
/// crew keeps equal copies by making the same changes, and does its share of the looking. Construct
/// it on all of them; the functions are for the first.
class ScenarioRecovery {
 public:
  struct Searching {
    double hourly_gap = 0;  ///< as for LocalSearch
    int searchers = 1;
    double work_per_window = 0;
  };

  ScenarioRecovery(const System& system, parallel::Crew& crew);
  ScenarioRecovery(const ScenarioRecovery&) = delete;
  ScenarioRecovery& operator=(const ScenarioRecovery&) = delete;

  /// Drafts the lead's commitment, with its plans held, and then constructs from it unless there
  /// are common units to wait for. With `recentres`, its prices become the centre of later
  /// searches.
  void draft(const dual::Lead& lead, bool recentres);
  /// Drafts the best dispatch with this commitment, for the units that can run it.
  void draft(const Commitment& commitment);
  /// Keeps the draft or the earlier dispatch, and tries the parts of the other on it.
  void merge_draft(bool keeps_draft);
  /// One pass of local search over the horizon.
  void search(const Searching& searching);

  /// The draft if there is one, else the best dispatch, with the prices that it is centred on.
  std::pair<Dispatch*, const RowPrices*> latest();
  const Dispatch& dispatch() const { return best_.value(); }
  /// Since the last call, in about nanoseconds.
  double new_work() { return std::exchange(work_, 0); }

 private:
  /// What one searcher found.
  struct Finding {
    int searcher = 0;
    double cost = 0;
    double work = 0;
    std::vector<Change> changes;

    void fields(auto& archive) { archive(searcher, cost, work, changes); }
  };

  int enrol(void (ScenarioRecovery::*handler)(std::span<const std::byte>));
  void draft_lead(std::span<const std::byte> request);
  void draft_commitment(std::span<const std::byte> request);
  void merge(std::span<const std::byte> request);
  void run_searchers(std::span<const std::byte> request);

  const System& system_;
  std::shared_ptr<const couplings::Pool> pool_;
  parallel::Crew& crew_;
  int lead_request_, commitment_request_, merge_request_, search_request_;
  std::optional<Dispatch> best_;
  std::optional<Dispatch> draft_;
  RowPrices centre_;
  RowPrices draft_centre_;
  int passes_ = 0;
  double work_ = 0;
};

}  // namespace penstock::primal
