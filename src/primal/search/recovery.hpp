#pragma once

#include <memory>
#include <vector>

#include "primal/search/common_space.hpp"
#include "primal/search/scenario_recovery.hpp"

namespace penstock::primal {

/// Finds and improves the commitment of all scenarios. Each moves its own units, and root moves the
/// common ones, with the same construction and search. Construct it on every rank; the functions
/// are for root.
class Recovery {
 public:
  /// The arguments must outlive it.
  Recovery(resources::ScenarioSet& scenarios, dual::Leads& leads);

  /// Constructs a commitment from the leads. If there is one already, the better parts of the two
  /// are joined. Unless it `holds`, every resource is left free.
  void construct(bool holds, bool recentres);
  /// The same with commitments from elsewhere, one for each scenario or for all alike.
  void adopt(const std::vector<Commitment>& commitments);
  /// Searches in passes over the horizon, for about that much work but at least one pass.
  /// `hourly_gap` is as for LocalSearch. A cost of `enough` ends it.
  void search(double hourly_gap, double work, int searchers, double enough);
  /// Puts the best dispatches' commitments, duals and plans into the leads.
  void lead() { lead_(0, 0); }

  bool has_dispatch() const { return score_.has_value(); }
  const Score& score() const { return score_.value(); }
  /// On the scenario's own rank.
  const Dispatch& dispatch(int slot) const { return members_[slot]->dispatch(); }
  /// Of all calls so far, in about nanoseconds.
  double work() const { return work_ + common_.work(); }

 private:
  struct Constructing {
    bool holds = false;
    bool recentres = false;
  };

  template <class Request>
  using Call = std::function<Score(const Request&)>;

  /// The call returns the score of the latest dispatches.
  template <class Request>
  Call<Request> enrol(std::function<void(const Request&, int slot)> work);
  void merge_drafts(const Score& drafts);
  void search_common_units(double hourly_gap, double work, double enough);

  resources::ScenarioSet& scenarios_;
  dual::Leads& leads_;
  std::vector<std::unique_ptr<ScenarioRecovery>> members_;
  CommonSpace common_;
  Call<Constructing> construct_;
  Call<std::vector<Commitment>> adopt_;
  Call<bool> merge_;
  Call<ScenarioRecovery::Searching> search_;
  resources::ScenarioSet::Call<int> lead_;
  std::optional<Score> score_;
  std::uint64_t passes_ = 0;
  double work_ = 0;
};

}  // namespace penstock::primal
