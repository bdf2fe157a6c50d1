#include "primal/search/recovery.hpp"

#include "parallel/case_fields.hpp"
#include "primal/search/construction.hpp"
#include "primal/search/crossover.hpp"
#include "primal/search/local_search.hpp"
#include "primal/tuning.hpp"

namespace penstock::primal {

Recovery::Recovery(const System& system, parallel::Crew& crew)
    : system_(system),
      pool_(std::make_shared<couplings::Pool>(system)),
      crew_(crew),
      begin_request_(enrol(&Recovery::begin_draft)),
      advance_request_(enrol(&Recovery::advance_draft)),
      join_request_(enrol(&Recovery::join_commitment)),
      search_request_(enrol(&Recovery::run_searchers)) {}

int Recovery::enrol(void (Recovery::*handler)(std::span<const std::byte>)) {
  return crew_.enrol_in_step([this, handler](auto request) { (this->*handler)(request); });
}

void Recovery::construct(const Commitment& start, const RowPrices& multipliers,
                         const HeldWater& held, const std::function<bool()>& should_stop) {
  crew_.ask(begin_request_, parallel::pack(start, multipliers, held));
  while (draft_) {
    crew_.ask(advance_request_, parallel::pack(should_stop()));
  }
}

void Recovery::begin_draft(std::span<const std::byte> request) {
  Commitment start;
  HeldWater held;
  parallel::unpack(request, start, draft_multipliers_, held);
  draft_.emplace(pool_, std::move(held));
  draft_->commit_first(start);
  draft_->start_from(draft_multipliers_);
  draft_margin_ = first_margin(system_);
}

void Recovery::advance_draft(std::span<const std::byte> request) {
  bool hurry = false;
  parallel::unpack(request, hurry);
  if (const auto next = advance(*draft_, draft_multipliers_, draft_margin_, hurry, &crew_)) {
    draft_margin_ = *next;
    return;
  }
  if (!dispatch_ || is_better(*draft_, *dispatch_)) {
    std::swap(dispatch_, draft_);
  }
  if (draft_) {
    join(dispatch_->commitment(), differences(*dispatch_, draft_->commitment()));
  }
  draft_.reset();
}

void Recovery::join(const Commitment& base, std::span<const Change> changes) {
  cross(*dispatch_, base, changes);
  dispatch_->enforce_all_rows(crew_.useful_threads());
}

void Recovery::adopt(const Commitment& commitment) {
  crew_.ask(join_request_, parallel::pack(commitment));
}

void Recovery::join_commitment(std::span<const std::byte> request) {
  Commitment commitment;
  parallel::unpack(request, commitment);
  join(dispatch_->commitment(), differences(*dispatch_, commitment));
}

std::int64_t Recovery::search(const Prices& multipliers, double hourly_gap, int searchers) {
  crew_.ask(search_request_, parallel::pack(multipliers, hourly_gap, searchers));
  return last_work_;
}

void Recovery::run_searchers(std::span<const std::byte> request) {
  Prices multipliers;
  double hourly_gap = 0;
  int searchers = 0;
  parallel::unpack(request, multipliers, hourly_gap, searchers);
  const std::vector<Hours> windows = windows_over(system_.hours, ++passes_);
  // Every searcher takes as many windows, in one stretch of the horizon.
  const int count = static_cast<int>(windows.size());
  const int each = (count + searchers - 1) / searchers;
  std::vector<Outcome> outcomes;
  for (int searcher = crew_.rank(); searcher < searchers; searcher += crew_.size()) {
    outcomes.emplace_back().searcher = searcher;
  }
  crew_.for_each(static_cast<int>(outcomes.size()), [&](int index, int) {
    Outcome& outcome = outcomes[index];
    Dispatch own = *dispatch_;
    LocalSearch search(own, multipliers, hourly_gap, passes_ * 1024ULL + outcome.searcher);
    for (int k = 0; k < each; ++k) {
      search.explore(windows[(outcome.searcher * each + k) % count],
                     static_cast<std::int64_t>(tuning::work_per_window +
                                               tuning::work_per_window_and_unit * system_.units()));
    }
    outcome.cost = own.cost();
    outcome.work = search.work() + 30LL * system_.units() * system_.hours + 20'000;
    outcome.changes = differences(*dispatch_, own.commitment());
  });

  std::vector<Outcome> all;
  for (const parallel::Bytes& part : crew_.share(parallel::pack(outcomes))) {
    parallel::unpack(part, outcomes);
    all.insert(all.end(), outcomes.begin(), outcomes.end());
  }
  std::ranges::sort(all, {}, [](const Outcome& one) { return std::pair(one.cost, one.searcher); });
  const Commitment base = dispatch_->commitment();
  last_work_ = 0;
  for (const Outcome& outcome : all) {
    cross(*dispatch_, base, outcome.changes);
    last_work_ += outcome.work;
  }
  dispatch_->enforce_all_rows(crew_.useful_threads());
}

}  // namespace penstock::primal
