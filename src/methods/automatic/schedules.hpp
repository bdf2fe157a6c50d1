#pragma once

#include <memory>
#include <optional>
#include <set>
#include <string>
#include <vector>

#include "audit/audit.hpp"
#include "methods/monitor.hpp"
#include "primal/interior/free_dispatch.hpp"
#include "primal/search/recovery.hpp"

namespace penstock::methods {

/// Turns the scenarios' dispatches into one result, and offers it to the monitor. Each rank
/// completes and audits its own scenarios. Construct it on every rank; the functions are for root.
class Schedules {
 public:
  /// `problem` is the user's case, which only root reads. The arguments must outlive it.
  Schedules(const Case& problem, resources::ScenarioSet& scenarios, dual::Leads& leads,
            const primal::Recovery& recovery, const primal::Relaxation& relaxation);

  /// The recovery's own schedule, if it is new and every scenario can complete one.
  void offer_recovered(Monitor& monitor);
  /// A schedule from elsewhere, with the prices of its commitment in the recovery's dispatches.
  void offer_with_prices(Schedule schedule, Monitor& monitor);
  /// That of a lone scenario.
  void offer_alone(primal::Dispatch::Completed completed, Monitor& monitor);
  /// The leads' commitment, if it is new, dispatched with every resource free; see FreeDispatch.
  /// True if the monitor keeps it.
  bool offer_leads(bool is_optimum, const Options& options, Monitor& monitor);
  /// Puts those dispatches into the leads.
  void lead() { lead_(0, 0); }

  /// The scenarios with the most imbalance in the recovery, and their hours and megawatts.
  std::string describe_imbalance();
  /// Of the free dispatches so far, in about nanoseconds.
  double work() const { return work_; }

 private:
  enum class From { recovery, elsewhere, prepared };

  struct Request {
    From from = From::recovery;
    resources::Commitment common_on;
    std::vector<Schedule> given{};  ///< by scenario

    void fields(auto& archive) { archive(from, common_on, given); }
  };

  struct Freeing {
    bool is_optimum = false;
    double cutoff = unlimited;
    primal::Tolerance loss;
  };

  struct Member {
    std::optional<primal::FreeDispatch> dispatch;
    std::set<std::uint64_t> dispatched;  ///< fingerprints of commitments
    std::optional<primal::FreeDispatch::Found> last;
    std::optional<primal::Dispatch::Completed> prepared;
    parallel::Bytes completed;  ///< until root fetches it
  };

  using Visit = resources::ScenarioSet::Visit;
  template <class Message>
  using Call = resources::ScenarioSet::Call<Message>;

  void dispatch_lead(const Freeing& freeing, const Visit& visit);
  std::optional<primal::Dispatch::Completed> complete(const Request& request, int slot);
  void audit(const Request& request, const Visit& visit);
  Result fetch_completed();
  bool offer(const Request& request, Monitor& monitor);

  const Case& problem_;
  resources::ScenarioSet& scenarios_;
  dual::Leads& leads_;
  const primal::Recovery& recovery_;
  std::vector<Member> members_;
  std::optional<model::Auditor> own_auditor_;
  std::optional<model::Auditor> whole_auditor_;
  Call<Request> audit_;
  Call<int> fetch_;  ///< takes the first scenario of a batch
  Call<int> describe_;
  Call<int> count_new_;
  Call<Freeing> dispatch_;
  Call<int> lead_;
  double offered_cost_ = unlimited;
  double work_ = 0;
};

}  // namespace penstock::methods
