#include "primal/search/local_search.hpp"

#include <cmath>

namespace penstock::primal {
namespace {

// In hourly gaps.
constexpr double worthwhile_regret = 70;
constexpr double largest_rise = 15;
constexpr double market_error = 1;

// In typical prices.
constexpr double most_water_stiffness = 0.15;
constexpr double softest_margin = 0.1;
constexpr double hardest_margin = 8;

constexpr double switching_unit_share = 0.55;
constexpr double further_push_share = 0.55;
constexpr double same_way_share = 0.35;
constexpr double softened_share = 0.6;
constexpr double longest_push_hours = 14;
constexpr double widest_softening_hours = 10;
constexpr double most_answering_units = 36;
constexpr double margin_growth = 4;

std::uint64_t fingerprint(std::span<const Change> changes, Hours window) {
  std::uint64_t sum = 0;
  for (const auto& [unit, on] : changes) {
    std::uint64_t hash = unit;
    for (int hour = window.begin; hour < window.end; ++hour) {
      hash = hash * 1'000'003 + on[hour];
    }
    sum += resources::Random(hash).next();
  }
  return sum;
}

}  // namespace

LocalSearch::LocalSearch(Dispatch& dispatch, const Prices& centre, double hourly_gap,
                         std::uint64_t seed)
    : dispatch_(dispatch),
      descent_(dispatch, centre),
      random_(seed),
      hourly_gap_(hourly_gap),
      least_gain_(least_gain(dispatch)),
      work_before_(dispatch.work()) {}

void LocalSearch::settle() {
  descent_.settle(window_, water_stiffness_, 3);
  if (dispatch_.cost() < best_cost_) {
    best_cost_ = dispatch_.cost();
    best_ = dispatch_.commitment();
  }
  tried_.clear();
  candidates_.clear();
  switching_.clear();
  Responder& responder = descent_.responder();
  for (int unit = 0; unit < dispatch_.system().units(); ++unit) {
    const double regret = responder.regret(unit);
    if (regret <= worthwhile_regret * hourly_gap_ ||
        (regret < lp::infinity && responder.may_gain(unit))) {
      candidates_.push_back(unit);
    }
    if (regret <= 0) {
      switching_.push_back(unit);
    }
  }
}

/// In a crowd, the largest of a few, since small units fall into line by themselves.
int LocalSearch::draw_unit() {
  const std::vector<int>& pool =
      !switching_.empty() && random_.uniform() < switching_unit_share ? switching_ : candidates_;
  int largest = pool[random_.below(static_cast<int>(pool.size()))];
  for (std::size_t crowd = 16; crowd < pool.size(); crowd *= 2) {
    const int other = pool[random_.below(static_cast<int>(pool.size()))];
    const System& system = dispatch_.system();
    largest = system.unit(other).largest_mw > system.unit(largest).largest_mw ? other : largest;
  }
  return largest;
}

/// Switches a whole spell on or off, one of its ends, or some hours within it.
Push LocalSearch::choose_push(int unit) {
  const OnOff on = dispatch_.commitment()[unit];
  const int hour = window_.begin + random_.below(window_.end - window_.begin);
  Hours spell{hour, hour + 1};
  while (spell.begin > window_.begin && on[spell.begin - 1] == on[hour]) {
    --spell.begin;
  }
  while (spell.end < window_.end && on[spell.end] == on[hour]) {
    ++spell.end;
  }
  const bool has_head = spell.begin > window_.begin || spell.begin == 0;
  const bool has_tail = spell.end < window_.end || spell.end == dispatch_.system().hours;
  const double draw = random_.uniform();
  const int length = 1 + static_cast<int>(draw * draw * longest_push_hours);
  Hours hours{hour, std::min(spell.end, hour + length)};
  const int kind = random_.below(4);
  if (kind == 0 && has_head && has_tail) {
    hours = spell;
  } else if (kind <= 2 && has_head && (!has_tail || random_.below(2) == 0)) {
    hours = {spell.begin, std::min(spell.end, spell.begin + length)};
  } else if (kind <= 2 && has_tail) {
    hours = {std::max(spell.begin, spell.end - length), spell.end};
  }
  return {hours, on[hour] == 0};
}

LocalSearch::Pushes LocalSearch::choose_pushes() {
  const int unit = draw_unit();
  const Push first = choose_push(unit);
  const int middle = (first.hours.begin + first.hours.end) / 2;
  Pushes pushes = {{unit, first}};
  while (random_.uniform() < further_push_share) {
    const bool on = (random_.uniform() < same_way_share) == first.on;
    for (int tries = 0; tries < 8; ++tries) {
      if (const int other = draw_unit();
          other != unit && (dispatch_.commitment()[other][middle] != 0) != on) {
        pushes.push_back({other, {first.hours, on}});
        break;
      }
    }
  }
  return pushes;
}

/// Makes the pushes and lets other units answer. While imbalance is cheap, they can do so one at a
/// time where otherwise several would have to move at once. False if the first push cannot be made.
bool LocalSearch::play_out(const Pushes& pushes) {
  Market& market = descent_.market();
  Responder& responder = descent_.responder();
  const double scale = dispatch_.system().price_scale;
  const bool softened = random_.uniform() < softened_share;
  double margin = softest_margin * scale * (1 << random_.below(5));
  const int radius = 1 + static_cast<int>(random_.uniform() * widest_softening_hours);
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
  const int count = static_cast<int>(candidates_.size());
  const int answering = std::min(count, static_cast<int>(most_answering_units));
  for (int k = 0; k < answering; ++k) {
    std::swap(candidates_[k], candidates_[k + random_.below(count - k)]);
  }
  const auto units = std::span(candidates_).first(answering);
  while (softened && margin < hardest_margin * scale) {
    descent_.let_answer(units, pushes);
    margin *= margin_growth;
    market.soften(margin < hardest_margin * scale ? near : Hours{}, margin);
  }
  descent_.let_answer(units, pushes);
  if (!descent_.let_answer(units).empty() && !market.changes().empty()) {
    descent_.let_answer(units);
  }
  return true;
}

void LocalSearch::kick() {
  Market& market = descent_.market();
  const bool played = play_out(choose_pushes());
  const double expected = market.added_cost();
  const std::vector<Change> changes = market.changes();
  market.revert();
  const double chance = random_.uniform();
  const double allowed = largest_rise * hourly_gap_ * chance * random_.uniform() - least_gain_;
  if (played && !changes.empty() && expected <= allowed + market_error * hourly_gap_ &&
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
  water_stiffness_ = most_water_stiffness * random_.uniform() * dispatch_.system().price_scale;
  best_cost_ = dispatch_.cost();
  best_ = dispatch_.commitment();
  descent_.market().forget_penalties();
  settle();
  for (int kicks = 0; work() < limit && kicks < 100 * std::ssize(candidates_); ++kicks) {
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
