#include "primal/search/local_search.hpp"

#include <cmath>

#include "primal/tuning.hpp"

namespace penstock::primal {

LocalSearch::LocalSearch(Dispatch& dispatch, const Prices& centre, double hourly_gap,
                         std::uint64_t seed)
    : dispatch_(dispatch),
      descent_(dispatch, centre),
      random_(seed),
      hourly_gap_(hourly_gap),
      least_gain_(least_gain(dispatch)),
      work_before_(dispatch.work()) {}

void LocalSearch::settle() {
  descent_.settle(window_, water_stiffness_, tuning::settling_attempts);
  if (dispatch_.cost() < best_cost_) {
    best_cost_ = dispatch_.cost();
    best_ = dispatch_.commitment();
  }
  tried_.clear();
  candidates_.all.clear();
  candidates_.switching.clear();
  Responder& responder = descent_.responder();
  for (int unit = 0; unit < dispatch_.system().units(); ++unit) {
    const double regret = responder.regret(unit);
    if (regret <= tuning::worthwhile_regret * hourly_gap_ ||
        (regret < lp::infinity && responder.may_gain(unit))) {
      candidates_.all.push_back(unit);
    }
    if (regret <= 0) {
      candidates_.switching.push_back(unit);
    }
  }
}

/// Makes the pushes and lets other units answer. While imbalance is cheap, they can do so one at a
/// time where otherwise several would have to move at once. False if the first push cannot be made.
bool LocalSearch::play_out(const Pushes& pushes) {
  Market& market = descent_.market();
  Responder& responder = descent_.responder();
  const double scale = dispatch_.system().price_scale;
  const bool softened = random_.uniform() < tuning::softened_share;
  double margin = tuning::softest_margin * scale * (1 << random_.below(tuning::margin_doublings));
  const int radius = 1 + static_cast<int>(random_.uniform() * tuning::widest_softening_hours);
  const Hours near{pushes[0].second.hours.begin - radius, pushes[0].second.hours.end + radius};
  if (softened) {
    market.soften(near, margin);
  }
  for (const auto& [unit, push] : pushes) {
    if (responder.best_response(unit, push)) {
      market.change(unit, responder.proposal());
    } else if (unit == pushes[0].first) {
      return false;
    }
  }
  const int count = static_cast<int>(candidates_.all.size());
  const int answering = std::min(count, tuning::most_answering_units);
  for (int k = 0; k < answering; ++k) {
    std::swap(candidates_.all[k], candidates_.all[k + random_.below(count - k)]);
  }
  const auto units = std::span(candidates_.all).first(answering);
  while (softened && margin < tuning::hardest_margin * scale) {
    descent_.let_answer(units, pushes);
    margin *= tuning::margin_growth;
    market.soften(margin < tuning::hardest_margin * scale ? near : Hours{}, margin);
  }
  descent_.let_answer(units, pushes);
  if (!descent_.let_answer(units).empty() && !market.changes().empty()) {
    descent_.let_answer(units);
  }
  return true;
}

void LocalSearch::kick() {
  Market& market = descent_.market();
  const bool played = play_out(candidates_.choose(dispatch_, window_, random_));
  const double expected = market.added_cost();
  const std::vector<Change> changes = market.changes();
  market.revert();
  const double chance = random_.uniform();
  const double allowed =
      tuning::largest_rise * hourly_gap_ * chance * random_.uniform() - least_gain_;
  if (played && !changes.empty() && expected <= allowed + tuning::market_error * hourly_gap_ &&
      tried_.insert(fingerprint(changes, window_)).second &&
      try_changes(dispatch_, changes, dispatch_.cost() + allowed)) {
    settle();
  }
}

void LocalSearch::explore(Hours window, std::int64_t allotted_work) {
  if (!dispatch_.is_sound()) {
    return;
  }
  const std::int64_t limit = work() + allotted_work;
  window_ = window;
  water_stiffness_ =
      tuning::most_water_stiffness * random_.uniform() * dispatch_.system().price_scale;
  best_cost_ = dispatch_.cost();
  best_ = dispatch_.commitment();
  descent_.market().forget_penalties();
  settle();
  for (int kicks = 0;
       work() < limit && kicks < tuning::most_kicks_per_unit * std::ssize(candidates_.all);
       ++kicks) {
    kick();
  }
  if (dispatch_.cost() > best_cost_) {
    for (int unit = 0; unit < std::ssize(best_); ++unit) {
      dispatch_.commit(unit, best_[unit]);
    }
    dispatch_.reoptimise();
  }
}

}  // namespace penstock::primal
