#include "primal/search/local_search.hpp"

#include <algorithm>

#include "primal/tuning.hpp"

namespace penstock::primal {

LocalSearch::LocalSearch(SearchSpace& space, double hourly_gap, std::uint64_t seed)
    : space_(space),
      system_(space.dispatch().system()),
      descent_(space),
      random_(seed),
      hourly_gap_(hourly_gap),
      least_gain_(space.score().least_gain) {}

void LocalSearch::descend() {
  descent_.descend(window_, water_stiffness_, tuning::descent_attempts, true);
  if (space_.cost() < best_cost_) {
    best_cost_ = space_.cost();
    space_.remember();
  }
  tried_.clear();
  candidates_.all.clear();
  candidates_.switching.clear();
  const std::span<const int> units = space_.units();
  const std::vector<double> regrets = space_.least_losses(units, true);
  const std::vector<double> losses = space_.least_losses(units, false);
  for (std::size_t k = 0; k < units.size(); ++k) {
    if (regrets[k] <= tuning::worthwhile_regret * hourly_gap_ || losses[k] <= 0) {
      candidates_.all.push_back(units[k]);
    }
    if (regrets[k] <= 0) {
      candidates_.switching.push_back(units[k]);
    }
  }
}

/// Makes the pushes and lets other units answer. While imbalance is cheap, they can do so one at a
/// time where otherwise several would have to move at once. False if the first push cannot be made.
bool LocalSearch::make_pushes(const Pushes& pushes) {
  const double scale = system_.price_scale;
  const bool softened = random_.uniform() < tuning::softened_share;
  double margin = tuning::softest_margin * scale * (1 << random_.below(tuning::margin_doublings));
  const int radius = 1 + static_cast<int>(random_.uniform() * tuning::widest_softening_hours);
  const Hours near{pushes[0].second.hours.begin - radius, pushes[0].second.hours.end + radius};
  if (softened) {
    space_.soften(near, margin);
  }
  for (const auto& [unit, push] : pushes) {
    if (!space_.respond(unit, push, lp::infinity) && unit == pushes[0].first) {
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
    space_.soften(margin < tuning::hardest_margin * scale ? near : Hours{}, margin);
    space_.let_others_answer();
  }
  descent_.let_answer(units, pushes);
  space_.let_others_answer();
  if (!descent_.let_answer(units).empty() && !space_.changes().empty() &&
      !space_.let_others_answer()) {
    descent_.let_answer(units);
  }
  return true;
}

void LocalSearch::kick() {
  const bool is_made = make_pushes(candidates_.choose(space_.dispatch(), window_, random_));
  const std::vector<Change> changes = space_.changes();
  const double chance = random_.uniform();
  const double allowed =
      tuning::largest_rise * hourly_gap_ * chance * random_.uniform() - least_gain_;
  if (!is_made || changes.empty() ||
      space_.added_cost() > allowed + tuning::market_error * hourly_gap_ ||
      !tried_.insert(fingerprint(changes, window_)).second) {
    space_.revert();
  } else if (space_.try_market(space_.cost() + allowed)) {
    descend();
  }
}

void LocalSearch::explore(Hours window, double allotted_work, double enough) {
  const auto is_stopped = [&] { return system_.stop != nullptr && system_.stop->is_due(); };
  const Score start = space_.score();
  if (!start.is_sound() || is_stopped()) {
    return;
  }
  enough = start.is_balanced() ? enough : -unlimited;
  const double limit = space_.work() + allotted_work;
  window_ = window;
  water_stiffness_ = tuning::most_water_stiffness * random_.uniform() * system_.price_scale;
  best_cost_ = space_.cost();
  space_.remember();
  space_.forget_penalties();
  descend();
  for (int kicks = 0;
       space_.work() < limit && kicks < tuning::most_kicks_per_unit * std::ssize(candidates_.all) &&
       best_cost_ > enough && !is_stopped();
       ++kicks) {
    kick();
  }
  if (space_.cost() > best_cost_) {
    space_.recall();
  }
}

}  // namespace penstock::primal
