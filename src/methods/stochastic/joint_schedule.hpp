#pragma once

#include <optional>
#include <string>

#include "audit/audit.hpp"
#include "methods/monitor.hpp"
#include "primal/scenarios/joint_dispatch.hpp"

namespace penstock::methods {

/// Turns the scenarios' dispatches into one result. Each rank completes and audits its own
/// scenarios. Construct it on every rank; the functions are for root.
class JointSchedule {
 public:
  /// `problem` is the user's case, which only root reads.
  JointSchedule(const Case& problem, resources::ScenarioSet& scenarios,
                primal::JointDispatch& joint);

  /// Offers the dispatches' own schedule, if every scenario can complete one.
  void offer(Monitor& monitor);
  /// Offers a schedule from elsewhere, with the prices of its commitment.
  void offer(Schedule schedule, Monitor& monitor);
  /// On a scenario's own rank: its part of the next `offer_prepared`, if it has one.
  void prepare(int slot, std::optional<primal::Dispatch::Completed> completed) {
    prepared_[slot] = std::move(completed);
  }
  /// `common_on` has the commitment of the common units.
  void offer_prepared(const resources::Commitment& common_on, Monitor& monitor);
  /// The scenarios with the most imbalance, and their hours and megawatts.
  std::string describe_imbalance();

 private:
  struct Request {
    resources::Commitment common_on;
    std::vector<Schedule> given;  ///< by scenario, or none
    bool is_prepared = false;

    void fields(auto& archive) { archive(common_on, given, is_prepared); }
  };
  using Visit = resources::ScenarioSet::Visit;

  void complete(const Request& request, const Visit& visit);
  Result fetch_completed();
  void gather(const Request& request, Monitor& monitor);

  const Case& problem_;
  resources::ScenarioSet& scenarios_;
  primal::JointDispatch& joint_;
  std::vector<std::optional<primal::Dispatch::Completed>> prepared_;  ///< by slot
  model::Auditor own_auditor_;
  std::optional<model::Auditor> whole_auditor_;
  std::vector<parallel::Bytes> completed_;  ///< by slot, until root fetches them
  resources::ScenarioSet::Call<Request> complete_;
  resources::ScenarioSet::Call<int> fetch_;  ///< takes the first scenario of a batch
  resources::ScenarioSet::Call<int> describe_;
};

}  // namespace penstock::methods
