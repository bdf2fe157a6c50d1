#include "primal/search/recovery.hpp"

#include "primal/search/construction.hpp"
#include "primal/search/crossover.hpp"
#include "primal/search/local_search.hpp"
#include "primal/tuning.hpp"

namespace penstock::primal {

template <class Request>
Recovery::Call<Request> Recovery::enrol(std::function<void(const Request&, int)> work) {
  const auto call = scenarios_.enrol<Request>(
      [this, work = std::move(work)](const Request& request,
                                     const resources::ScenarioSet::Visit& visit) {
        work(request, visit.slot);
        const Score score = score_of(*members_[visit.slot]->latest().first);
        const std::array<double, 4> sums = {score.imbalance_mw, visit.weight * score.cost,
                                            visit.weight * score.least_gain,
                                            members_[visit.slot]->new_work()};
        visit.sums.add(0, sums, 1);
      });
  return [this, call](const Request& request) {
    const std::vector<double> sums = call(request, 4).sums;
    work_ += sums[3];
    return Score{sums[0], sums[1], sums[2]};
  };
}

Recovery::Recovery(resources::ScenarioSet& scenarios, dual::Leads& leads)
    : scenarios_(scenarios),
      leads_(leads),
      common_(scenarios, [this](int slot) { return members_[slot]->latest(); }),
      construct_(enrol<Constructing>([this](const Constructing& how, int slot) {
        dual::Lead& lead = leads_[slot];
        lead.plans.resize(how.holds ? lead.plans.size() : 0);
        members_[slot]->draft(lead, how.recentres);
      })),
      adopt_(enrol<std::vector<Commitment>>([this](const auto& commitments, int slot) {
        const bool is_own = std::ssize(commitments) == scenarios_.count();
        Commitment commitment = commitments[is_own ? scenarios_.scenario_in(slot) : 0];
        for (const int unit : common_.units()) {
          commitment[unit] = commitments.front()[unit];
        }
        members_[slot]->draft(commitment);
      })),
      merge_(enrol<bool>([this](bool keeps, int slot) { members_[slot]->merge_draft(keeps); })),
      search_(enrol<ScenarioRecovery::Searching>(
          [this](const auto& searching, int slot) { members_[slot]->search(searching); })),
      lead_(scenarios.enrol<int>([this](int, const resources::ScenarioSet::Visit& visit) {
        const Dispatch& best = dispatch(visit.slot);
        leads_[visit.slot] = {best.pool().named(best.coupled().duals()), best.commitment(),
                              best.plans()};
      })) {
  for (int slot = 0; slot < scenarios.slots(); ++slot) {
    members_.push_back(
        std::make_unique<ScenarioRecovery>(scenarios.system(slot), scenarios.crew(slot)));
  }
}

void Recovery::construct(bool holds, bool recentres) {
  Score drafts = construct_({holds, recentres});
  if (!common_.units().empty()) {
    const parallel::Stop* stop = scenarios_.system(0).stop;
    common_.attach();
    primal::construct(common_, [stop] { return stop != nullptr && stop->is_due(); });
    drafts = common_.score();
  }
  merge_drafts(drafts);
}

void Recovery::adopt(const std::vector<Commitment>& commitments) {
  Score drafts = adopt_(commitments);
  if (!common_.units().empty() && drafts.is_sound()) {
    common_.attach();
    Descent(common_).descend({0, scenarios_.system(0).hours}, 0, tuning::stage_attempts, false);
    common_.enforce_all_rows();
    drafts = common_.score();
  }
  merge_drafts(drafts);
}

void Recovery::merge_drafts(const Score& drafts) {
  const bool keeps_drafts = !score_ || drafts < *score_;
  std::optional<Commitment> other;
  if (score_ && !common_.units().empty()) {
    other = (keeps_drafts ? dispatch(0) : common_.dispatch()).commitment();
  }
  score_ = merge_(keeps_drafts);
  if (other && score_->is_sound()) {
    common_.attach();
    cross(common_, dispatch(0).commitment(), differences(common_, *other));
    common_.enforce_all_rows();
    score_ = common_.score();
  }
}

void Recovery::search_common_units(double hourly_gap, double work, double enough) {
  const int hours = scenarios_.system(0).hours;
  const std::vector<Hours> windows = hours <= tuning::longest_common_window
                                         ? std::vector<Hours>{{0, hours}}
                                         : windows_over(hours, passes_);
  common_.attach();
  LocalSearch search(common_, hourly_gap, ++passes_);
  for (const Hours window : windows) {
    search.explore(window, work / static_cast<double>(windows.size()), enough);
    common_.enforce_all_rows();
  }
  score_ = common_.score();
}

void Recovery::search(double hourly_gap, double work, int searchers, double enough) {
  const System& system = scenarios_.system(0);
  ScenarioRecovery::Searching own{
      hourly_gap, scenarios_.count() > 1 ? 1 : searchers,
      tuning::work_per_window + tuning::work_per_window_and_unit * system.units()};
  const double limit = this->work() + work;
  const bool has_own_units = std::ssize(common_.units()) < system.units();
  if (!common_.units().empty()) {
    search_common_units(hourly_gap, (has_own_units ? 1 - tuning::own_unit_share : 1) * work,
                        enough);
    const double windows = static_cast<double>(windows_over(system.hours, 0).size());
    own.work_per_window =
        std::min(own.work_per_window, tuning::own_unit_share * work / windows / scenarios_.count());
  }
  const auto is_done = [&] {
    return (score_->is_balanced() && score_->cost <= enough) || !score_->is_sound() ||
           (system.stop != nullptr && system.stop->is_due());
  };
  for (bool goes_on = has_own_units; goes_on; goes_on = this->work() < limit && !is_done()) {
    score_ = search_(own);
  }
}

}  // namespace penstock::primal
