#include "primal/search/scenario_recovery.hpp"

#include "parallel/case_fields.hpp"
#include "primal/search/construction.hpp"
#include "primal/search/crossover.hpp"
#include "primal/search/local_search.hpp"
#include "primal/search/own_space.hpp"

namespace penstock::primal {
namespace {

// What is not counted where it is done, for each unit and hour.
constexpr double work_of_drafting = 1000;
constexpr double work_of_copying = 30;

}  // namespace

ScenarioRecovery::ScenarioRecovery(const System& system, parallel::Crew& crew)
    : system_(system),
      pool_(std::make_shared<couplings::Pool>(system)),
      crew_(crew),
      lead_request_(enrol(&ScenarioRecovery::draft_lead)),
      commitment_request_(enrol(&ScenarioRecovery::draft_commitment)),
      merge_request_(enrol(&ScenarioRecovery::merge)),
      search_request_(enrol(&ScenarioRecovery::run_searchers)) {}

int ScenarioRecovery::enrol(void (ScenarioRecovery::*handler)(std::span<const std::byte>)) {
  return crew_.enrol_in_step([this, handler](auto request) { (this->*handler)(request); });
}

std::pair<Dispatch*, const RowPrices*> ScenarioRecovery::latest() {
  return draft_ ? std::pair(&*draft_, &draft_centre_) : std::pair(&best_.value(), &centre_);
}

void ScenarioRecovery::draft(const dual::Lead& lead, bool recentres) {
  crew_.ask(lead_request_, parallel::pack(lead.commitment, lead.prices,
                                          hold(system_, lead.prices, lead.plans), recentres));
}

void ScenarioRecovery::draft_lead(std::span<const std::byte> request) {
  Commitment start;
  Held held;
  bool recentres = false;
  parallel::unpack(request, start, draft_centre_, held, recentres);
  if (recentres || !best_) {
    centre_ = draft_centre_;
  }
  Dispatch& draft = draft_.emplace(pool_, std::move(held));
  draft.commit_first(start);
  draft.start_from(draft_centre_);
  work_ += static_cast<double>(draft.work()) + work_of_drafting * system_.units() * system_.hours;
  if (std::ranges::count(system_.common, true) == 0) {
    OwnSpace space(draft, draft_centre_, &crew_);
    construct(space, [&] { return crew_.any(system_.stop != nullptr && system_.stop->is_due()); });
    work_ += space.work();
  }
}

void ScenarioRecovery::draft(const Commitment& commitment) {
  crew_.ask(commitment_request_, parallel::pack(commitment));
}

void ScenarioRecovery::draft_commitment(std::span<const std::byte> request) {
  Commitment commitment;
  parallel::unpack(request, commitment);
  draft_centre_ = centre_;
  Dispatch& draft = draft_.emplace(best_.value());
  for (int unit = 0; unit < system_.units(); ++unit) {
    if (is_runnable(system_.unit(unit), commitment[unit])) {
      draft.commit(unit, commitment[unit]);
    }
  }
  draft.enforce_all_rows(crew_.useful_threads());
  work_ += static_cast<double>(draft.work() - best_->work());
}

void ScenarioRecovery::merge_draft(bool keeps_draft) {
  crew_.ask(merge_request_, parallel::pack(keeps_draft));
}

void ScenarioRecovery::merge(std::span<const std::byte> request) {
  bool keeps_draft = false;
  parallel::unpack(request, keeps_draft);
  if (keeps_draft) {
    std::swap(best_, draft_);
  }
  if (draft_) {
    OwnSpace space(best_.value(), centre_, &crew_);
    cross(space, best_->commitment(), differences(space, draft_->commitment()));
    space.enforce_all_rows();
    work_ += space.work();
  }
  draft_.reset();
}

void ScenarioRecovery::search(const Searching& searching) {
  crew_.ask(search_request_, parallel::pack(searching));
}

void ScenarioRecovery::run_searchers(std::span<const std::byte> request) {
  Searching searching;
  parallel::unpack(request, searching);
  const std::vector<Hours> windows = windows_over(system_.hours, ++passes_);
  // Every searcher takes as many windows, in one stretch of the horizon.
  const int count = static_cast<int>(windows.size());
  const int each = (count + searching.searchers - 1) / searching.searchers;
  std::vector<Finding> findings;
  for (int searcher = crew_.rank(); searcher < searching.searchers; searcher += crew_.size()) {
    findings.emplace_back().searcher = searcher;
  }
  OwnSpace whole(best_.value(), centre_, &crew_);
  crew_.for_each(static_cast<int>(findings.size()), [&](int index, int) {
    Finding& finding = findings[index];
    Dispatch own = *best_;
    OwnSpace space(own, centre_);
    LocalSearch search(space, searching.hourly_gap, passes_ * 1024ULL + finding.searcher);
    for (int k = 0; k < each; ++k) {
      search.explore(windows[(finding.searcher * each + k) % count], searching.work_per_window);
    }
    finding.cost = own.cost();
    finding.work = space.work() + work_of_copying * system_.units() * system_.hours + 20'000;
    finding.changes = differences(whole, own.commitment());
  });
  std::vector<Finding> all;
  for (const parallel::Bytes& part : crew_.share(parallel::pack(findings))) {
    parallel::unpack(part, findings);
    all.insert(all.end(), findings.begin(), findings.end());
  }
  std::ranges::sort(all, {}, [](const Finding& one) { return std::pair(one.cost, one.searcher); });
  const Commitment base = best_->commitment();
  for (const Finding& finding : all) {
    cross(whole, base, finding.changes);
    work_ += finding.work;
  }
  whole.enforce_all_rows();
  work_ += whole.work();
}

}  // namespace penstock::primal
