#include "primal/search/descent.hpp"

#include <algorithm>

#include "primal/tuning.hpp"

namespace penstock::primal {

std::vector<int> Descent::answer_best_first(std::span<const int> units,
                                            const std::vector<double>& gains,
                                            const Pushes& pushes) {
  std::vector<std::pair<double, int>> order;
  for (std::size_t k = 0; k < units.size(); ++k) {
    if (gains[k] > least_gain_) {
      order.emplace_back(-gains[k], units[k]);
    }
  }
  std::ranges::sort(order);
  std::vector<int> gaining;
  bool changed = false;
  for (const auto& [loss, unit] : order) {
    gaining.push_back(unit);
    changed |= space_.respond(unit, push_of(pushes, unit), -least_gain_);
  }
  return changed ? gaining : std::vector<int>();
}

std::vector<int> Descent::let_answer(std::span<const int> units, const Pushes& pushes) {
  return answer_best_first(units, space_.gains(units, pushes), pushes);
}

bool Descent::try_one_by_one(std::span<const Change> changes) {
  std::vector<double> expected;
  for (const Change& change : changes) {
    expected.push_back(space_.estimate(change));
  }
  bool any_kept = false;
  for (std::size_t k = 0; k < changes.size(); ++k) {
    if (expected[k] >= 0) {
      continue;
    }
    if (space_.try_changes(changes.subspan(k, 1), space_.cost() - least_gain_)) {
      any_kept = true;
    } else {
      space_.discourage(changes[k], -tuning::refutation_penalty * expected[k]);
    }
  }
  return any_kept;
}

void Descent::descend(Hours window, double water_stiffness, int attempts, bool stays_open) {
  least_gain_ = space_.score().least_gain;
  space_.open(window, water_stiffness);
  while (attempts-- > 0 && space_.cost() < lp::infinity) {
    std::vector<int> gaining = answer_best_first(space_.units(), space_.gains_of_all(), {});
    for (int pass = 1; pass < tuning::most_passes && gaining.size() > 1; ++pass) {
      gaining = let_answer(gaining);
    }
    const std::vector<Change> changes = space_.changes();
    space_.revert();
    if (changes.empty()) {
      return;
    }
    const bool kept =
        (changes.size() > 1 && space_.try_changes(changes, space_.cost() - least_gain_)) ||
        try_one_by_one(changes);
    if (kept && (attempts > 0 || stays_open)) {
      space_.open(window, water_stiffness);
    }
  }
}

}  // namespace penstock::primal
