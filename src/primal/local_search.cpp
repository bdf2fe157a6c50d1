#include "primal/local_search.hpp"

#include <cmath>

namespace penstock::primal {
namespace {

constexpr double imbalance_tolerance_mw = 1e-6;

std::uint64_t fingerprint(std::span<const Change> changes, Hours window) {
  std::uint64_t sum = 0;
  for (const auto& [unit, on] : changes) {
    std::uint64_t hash = unit;
    for (int hour = window.begin; hour < window.end; ++hour) {
      hash = hash * 1'000'003 + on[hour];
    }
    sum += subproblems::Random(hash).next();
  }
  return sum;
}

}  // namespace

LocalSearch::LocalSearch(Dispatch& dispatch, const Prices& centre, double worthwhile_loss,
                         std::uint64_t seed)
    : dispatch_(dispatch),
      market_(dispatch, centre),
      random_(seed),
      worthwhile_loss_(worthwhile_loss),
      least_gain_(1e-5 * std::abs(dispatch.cost()) / dispatch.system().hours + 1e-9),
      work_before_(dispatch.work()),
      imbalance_mw_(dispatch.total_imbalance_mw()) {}

void LocalSearch::open() {
  market_.open(window_, water_stiffness_);
  refuted_.clear();
  candidates_.clear();
  switching_.clear();
  const System& system = dispatch_.system();
  for (int unit = 0; unit < system.units(); ++unit) {
    const double regret = market_.regret(unit);
    if (regret < worthwhile_loss_ || (regret < lp::infinity && market_.may_gain(unit))) {
      candidates_.push_back(unit);
    }
    if (regret <= 0) {
      switching_.push_back(unit);
    }
  }
}

/// Best gain first, until no unit gains. Returns what the market expects that to add to the cost.
double LocalSearch::let_units_answer(std::span<const int> units, int pushed) {
  double added = 0;
  std::vector<std::pair<double, int>> gains;
  for (int pass = 0; pass < 4; ++pass) {
    gains.clear();
    for (const int unit : units) {
      if ((unit != pushed || pass > 0) && market_.may_gain(unit)) {
        const std::optional<double> gain = market_.best_response(unit, {}, proposal_);
        if (gain && *gain > least_gain_) {
          gains.emplace_back(-*gain, unit);
        }
      }
    }
    std::ranges::sort(gains);
    bool changed = false;
    for (const auto& [loss, unit] : gains) {
      if (market_.may_gain(unit) && market_.best_response(unit, {}, proposal_)) {
        if (const std::optional<double> rise = market_.change(unit, proposal_, -least_gain_)) {
          added += *rise;
          changed = true;
          if (unit == pushed && market_.changes().empty()) return 0;
        }
      }
    }
    if (!changed) {
      break;
    }
  }
  return added;
}

bool LocalSearch::try_changes(std::span<const Change> changes, double allowed_rise) {
  const double cutoff = dispatch_.cost() + allowed_rise;
  const std::size_t kept = way_back_.size();
  dispatch_.begin_trial();
  for (const auto& [unit, on] : changes) {
    way_back_.push_back({unit, dispatch_.commitment()[unit]});
    dispatch_.commit(unit, on);
  }
  bool accepted = dispatch_.solve(cutoff);
  if (accepted) {
    const double imbalance = dispatch_.total_imbalance_mw();
    accepted = imbalance <= imbalance_tolerance_mw || imbalance_mw_ > imbalance_tolerance_mw;
    imbalance_mw_ = accepted ? imbalance : imbalance_mw_;
  }
  if (!accepted) {
    dispatch_.undo_trial();
    way_back_.resize(kept);
    return false;
  }
  dispatch_.keep_trial();
  if (dispatch_.cost() < best_cost_) {
    best_cost_ = dispatch_.cost();
    way_back_.clear();
  }
  return true;
}

/// Leaves the market open, with no single change that it expects to gain.
void LocalSearch::settle() {
  open();
  for (int attempt = 0; attempt < 4; ++attempt) {
    let_units_answer(candidates_, -1);
    const std::vector<Change> changes = market_.changes();
    market_.revert();
    if (changes.empty()) {
      return;
    }
    if (changes.size() > 1 && try_changes(changes, -least_gain_)) {
      open();
      continue;
    }
    std::vector<double> expected;
    for (const auto& [unit, on] : changes) {
      expected.push_back(market_.change(unit, on).value_or(0));
      market_.revert();
    }
    bool any_kept = false;
    for (std::size_t k = 0; k < changes.size(); ++k) {
      if (expected[k] >= 0) {
        continue;
      }
      if (try_changes({&changes[k], 1}, -least_gain_)) {
        any_kept = true;
      } else {
        market_.discourage({&changes[k], 1}, -1.2 * expected[k]);
      }
    }
    if (any_kept) {
      open();
    }
  }
}

void LocalSearch::descend(Hours window) {
  window_ = window;
  water_stiffness_ = 0.1 * dispatch_.system().price_scale;
  best_cost_ = dispatch_.cost();
  market_.forget_penalties();
  settle();
}

Market::Push LocalSearch::choose_push(int unit) {
  const OnOff on = market_.commitment(unit);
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
  const int length = 1 + static_cast<int>(draw * draw * 8);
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

void LocalSearch::kick(double temperature) {
  const std::vector<int>& pool =
      !switching_.empty() && random_.uniform() < 0.6 ? switching_ : candidates_;
  const int unit = pool[random_.below(static_cast<int>(pool.size()))];
  if (!market_.best_response(unit, choose_push(unit), proposal_)) {
    return;
  }
  const Change pushed{unit, proposal_};
  if (!refuted_.insert(~fingerprint({&pushed, 1}, window_)).second && random_.uniform() < 0.7) {
    return;
  }
  double added = market_.change(unit, proposal_).value_or(0);
  const int answering = std::min(static_cast<int>(candidates_.size()), 16);
  for (int k = 0; k < answering; ++k) {
    std::swap(candidates_[k],
              candidates_[k + random_.below(static_cast<int>(candidates_.size()) - k)]);
  }
  added += let_units_answer(std::span(candidates_).first(answering), unit);
  const std::vector<Change> changes = market_.changes();
  market_.revert();
  const double allowed_rise = temperature * random_.uniform() * random_.uniform() - least_gain_;
  if (changes.empty() || added > allowed_rise ||
      !refuted_.insert(fingerprint(changes, window_)).second) {
    return;
  }
  if (try_changes(changes, allowed_rise)) {
    settle();
  }
}

void LocalSearch::explore(Hours window, std::int64_t allotted_work, double temperature) {
  const std::int64_t limit = work() + allotted_work;
  window_ = window;
  water_stiffness_ = 0.2 * random_.uniform() * dispatch_.system().price_scale;
  best_cost_ = dispatch_.cost();
  way_back_.clear();
  market_.forget_penalties();
  settle();
  for (int kicks = 0; work() < limit && kicks < 100 * std::ssize(candidates_); ++kicks) {
    kick(temperature);
  }
  for (auto change = way_back_.rbegin(); change != way_back_.rend(); ++change) {
    dispatch_.commit(change->unit, change->on);
  }
  way_back_.clear();
  dispatch_.solve();
  imbalance_mw_ = dispatch_.total_imbalance_mw();
}

}  // namespace penstock::primal
