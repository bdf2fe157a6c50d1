#include "primal/search/descent.hpp"

#include <cmath>

#include "parallel/archive.hpp"
#include "primal/tuning.hpp"

namespace penstock::primal {
namespace {

std::optional<double> gain_of(Responder& responder, int unit,
                              std::span<const std::pair<int, Push>> pushes) {
  if (!responder.may_gain(unit)) {
    return std::nullopt;
  }
  const auto pushed = std::ranges::find(pushes, unit, &std::pair<int, Push>::first);
  return responder.best_response(unit, pushed == pushes.end() ? Push{} : pushed->second);
}

}  // namespace

bool try_changes(Dispatch& dispatch, std::span<const Change> changes, double cutoff) {
  if (!dispatch.is_sound()) {
    return false;
  }
  const bool was_balanced = dispatch.total_imbalance_mw() < balanced_mw;
  dispatch.begin_trial();
  for (const auto& [unit, on] : changes) {
    dispatch.commit(unit, on);
  }
  if (dispatch.solve(cutoff) && (!was_balanced || dispatch.total_imbalance_mw() < balanced_mw)) {
    dispatch.keep_trial();
    return true;
  }
  dispatch.undo_trial();
  return false;
}

double least_gain(const Dispatch& dispatch) {
  return tuning::least_gain_share * std::abs(dispatch.cost_without_imbalance()) /
             dispatch.system().hours +
         1e-7 * dispatch.system().price_scale;
}

Descent::Descent(Dispatch& dispatch, const Prices& centre, parallel::Crew* crew)
    : dispatch_(dispatch),
      crew_(crew),
      market_(dispatch, centre),
      responders_(crew == nullptr ? 1 : crew->threads(), Responder(market_)) {}

std::vector<Descent::Gain> Descent::screen_all() {
  const int units = dispatch_.system().units();
  const int rank = crew_ == nullptr ? 0 : crew_->rank();
  const int ranks = crew_ == nullptr ? 1 : crew_->size();
  std::vector<Gain> gains((units - rank + ranks - 1) / ranks);
  const auto screen = [&](int index, int thread) {
    const int unit = rank + index * ranks;
    gains[index] = {gain_of(responders_[thread], unit, {}).value_or(0), unit};
    if (crew_ != nullptr) {
      responders_[thread].forget();
    }
  };
  if (crew_ == nullptr) {
    for (int unit = 0; unit < units; ++unit) {
      screen(unit, 0);
    }
    return gains;
  }
  crew_->for_each(static_cast<int>(gains.size()), screen);
  std::erase_if(gains, [](const Gain& gain) { return gain.amount <= 0; });
  std::vector<Gain> all;
  for (const parallel::Bytes& part : crew_->share(parallel::pack(gains))) {
    parallel::unpack(part, gains);
    all.insert(all.end(), gains.begin(), gains.end());
  }
  return all;
}

std::vector<int> Descent::apply_best_first(std::vector<Gain> gains,
                                           std::span<const std::pair<int, Push>> pushes) {
  std::erase_if(gains, [&](const Gain& gain) { return !(gain.amount > least_gain_); });
  std::ranges::sort(gains, {}, [](const Gain& gain) { return std::pair(-gain.amount, gain.unit); });
  std::vector<int> units;
  bool changed = false;
  for (const auto& [amount, unit] : gains) {
    units.push_back(unit);
    changed |= gain_of(responder(), unit, pushes) &&
               market_.change(unit, responder().proposal(), -least_gain_);
  }
  return changed ? units : std::vector<int>();
}

std::vector<int> Descent::let_answer(std::span<const int> units,
                                     std::span<const std::pair<int, Push>> pushes) {
  std::vector<Gain> gains;
  for (const int unit : units) {
    gains.push_back({gain_of(responder(), unit, pushes).value_or(0), unit});
  }
  return apply_best_first(std::move(gains), pushes);
}

bool Descent::try_one_by_one(std::span<const Change> changes) {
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
    if (try_changes(dispatch_, changes.subspan(k, 1), dispatch_.cost() - least_gain_)) {
      any_kept = true;
    } else {
      market_.discourage(changes[k], -tuning::refutation_penalty * expected[k]);
    }
  }
  return any_kept;
}

void Descent::settle(Hours window, double water_stiffness, int attempts) {
  least_gain_ = least_gain(dispatch_);
  const int threads = crew_ == nullptr ? 1 : crew_->useful_threads();
  market_.open(window, water_stiffness, threads);
  while (attempts-- > 0) {
    std::vector<int> gaining = apply_best_first(screen_all(), {});
    for (int pass = 1; pass < tuning::most_passes && gaining.size() > 1; ++pass) {
      gaining = let_answer(gaining);
    }
    const std::vector<Change> changes = market_.changes();
    market_.revert();
    if (changes.empty()) {
      return;
    }
    const bool kept =
        (changes.size() > 1 && try_changes(dispatch_, changes, dispatch_.cost() - least_gain_)) ||
        try_one_by_one(changes);
    if (kept && (attempts > 0 || crew_ == nullptr)) {
      market_.open(window, water_stiffness, threads);
    }
  }
}

}  // namespace penstock::primal
