#include "primal/scenarios/joint_search.hpp"

#include <utility>

#include "primal/search/construction.hpp"

namespace penstock::primal {
namespace {

// In typical prices.
constexpr double joint_water_stiffness = 0.15;
constexpr double softest_joint_margin = 0.1;
constexpr double hardest_joint_margin = 8;
// In hourly gaps.
constexpr double worthwhile_joint_regret = 70;
constexpr double largest_joint_rise = 15;
constexpr double joint_market_error = 1;

constexpr double joint_softened_share = 0.6;
constexpr double joint_margin_growth = 4;
constexpr int widest_joint_softening_hours = 10;
constexpr double fast_unit_share = 0.4;  // of the work of a search
constexpr int longest_whole_window = 64;
constexpr int most_joint_passes = 4;
constexpr int visits_in_a_stage = 2;
constexpr std::size_t most_answering_common_units = 36;
constexpr double joint_refutation_penalty = 1.25;  // times the gain that was wrongly expected

Push push_of(const Pushes& pushes, int unit) {
  const auto pushed = std::ranges::find(pushes, unit, &Pushes::value_type::first);
  return pushed == pushes.end() ? Push{} : pushed->second;
}

}  // namespace

JointDispatch::Told JointSearch::play(const Play& play) {
  JointDispatch::Told told = joint_.play(play);
  added_cost_ = told.added_cost;
  return told;
}

/// The least that any change to each unit would lose, at the centres' prices or the present ones.
std::vector<double> JointSearch::least_losses(std::span<const int> units, bool at_centre) {
  Play question{.at_centre = at_centre};
  std::ranges::copy_if(units, std::back_inserter(question.losses_of),
                       [&](int unit) { return !responder().evident_regret(unit); });
  const JointDispatch::Told told =
      question.losses_of.empty() ? JointDispatch::Told() : play(question);
  std::vector<double> losses;
  std::size_t next = 0;
  for (const int unit : units) {
    const std::optional<double> evident = responder().evident_regret(unit);
    losses.push_back(evident ? *evident : responder().least_loss(unit, told.losses(next++)));
  }
  return losses;
}

bool JointSearch::change_if_it_gains(int unit, const Push& push) {
  if (!responder().best_response_to(unit, push, play({.costs_of = {unit}}).costs(0))) {
    return false;
  }
  const Change earlier{unit, {market().commitment(unit).begin(), market().commitment(unit).end()}};
  const double limit = added_cost_ - joint_.standing().least_gain;
  play({.changes = {{unit, {responder().proposal().begin(), responder().proposal().end()}}}});
  if (added_cost_ < limit) {
    return true;
  }
  play({.changes = {earlier}});
  return false;
}

/// Best gain first. Returns the units that expected to gain, or none if nothing changed.
std::vector<int> JointSearch::let_answer(std::span<const int> units, const Pushes& pushes) {
  const std::vector<double> losses = least_losses(units, false);
  Play question;
  for (std::size_t k = 0; k < units.size(); ++k) {
    if (losses[k] <= 0) {
      question.costs_of.push_back(units[k]);
    }
  }
  if (question.costs_of.empty()) {
    return {};
  }
  const JointDispatch::Told told = play(question);
  std::vector<std::pair<double, int>> order;
  for (std::size_t k = 0; k < question.costs_of.size(); ++k) {
    const int unit = question.costs_of[k];
    const double gain =
        responder().best_response_to(unit, push_of(pushes, unit), told.costs(k)).value_or(0);
    if (gain > joint_.standing().least_gain) {
      order.emplace_back(-gain, unit);
    }
  }
  std::ranges::sort(order);
  std::vector<int> gaining;
  bool changed = false;
  for (const auto& [loss, unit] : order) {
    gaining.push_back(unit);
    changed |= change_if_it_gains(unit, push_of(pushes, unit));
  }
  return changed ? gaining : std::vector<int>();
}

/// Those that the markets hold, together; failing that, one by one. Leaves the markets reverted.
bool JointSearch::try_changes(const std::vector<Change>& changes) {
  const auto keeps = [&] {
    return joint_.try_play(joint_.standing().cost - joint_.standing().least_gain);
  };
  if (changes.size() > 1 && keeps()) {
    return true;
  }
  bool any_kept = false;
  for (const Change& change : changes) {
    const double expected = play({.reverts = true, .changes = {change}}).added_cost;
    if (expected >= 0) {
      continue;
    }
    if (keeps()) {
      any_kept = true;
      joint_.open(window_, water_stiffness_, 0);
    } else {
      joint_.discourage(change, -joint_refutation_penalty * expected);
    }
  }
  play({.reverts = true});
  return any_kept;
}

/// Fast-start units and common units answer in turn. Leaves the markets open.
void JointSearch::settle(int attempts) {
  joint_.open(window_, water_stiffness_, visits_in_a_stage);
  while (attempts-- > 0) {
    added_cost_ = 0;
    std::vector<int> gaining = let_answer(common_units_);
    for (int pass = 1; pass < most_joint_passes && gaining.size() > 1; ++pass) {
      gaining = let_answer(gaining);
    }
    const std::vector<Change> changes = market().changes();
    if (changes.empty()) {
      play({.reverts = true});
      return;
    }
    if (try_changes(changes)) {
      joint_.open(window_, water_stiffness_, 1);
    }
  }
}

void JointSearch::construct(const System& system, bool holds_water, const Stop& should_stop) {
  common_units_.clear();
  for (int unit = 0; unit < system.units(); ++unit) {
    if (system.is_common(unit)) {
      common_units_.push_back(unit);
    }
  }
  window_ = {0, system.hours};
  water_stiffness_ = joint_water_stiffness * system.price_scale;
  double margin = first_margin(system);
  joint_.begin(holds_water, margin);
  while (joint_.standing().is_sound() && !should_stop()) {
    settle(visits_in_a_stage);
    if (joint_.standing().is_balanced()) {
      joint_.enforce_all_rows();
    }
    const std::optional<double> wider = wider_margin(system, margin);
    if (joint_.standing().is_balanced() || !wider) {
      break;
    }
    margin = *wider;
    joint_.price_imbalance(margin);
  }
  joint_.price_imbalance(std::max(margin, Dispatch::full_margin(system)));
  return_to_best();
}

/// Only with every row enforced, and imbalance at its full price.
void JointSearch::note_if_best() {
  if (!best_ || joint_.standing() < *best_) {
    best_ = joint_.standing();
    joint_.remember();
  }
}

void JointSearch::return_to_best() {
  note_if_best();
  if (*best_ < joint_.standing()) {
    joint_.recall();
    best_ = joint_.standing();  // a new dispatch holds other water
  }
}

void JointSearch::adopt(const std::vector<Commitment>& commitments) {
  joint_.commit(commitments);
  if (joint_.standing().is_sound()) {
    window_ = {0, system().hours};
    settle(visits_in_a_stage);
    joint_.enforce_all_rows();
  }
  return_to_best();
}

void JointSearch::find_candidates(double hourly_gap) {
  const std::vector<double> regrets = least_losses(common_units_, true);
  const std::vector<double> losses = least_losses(common_units_, false);
  candidates_ = {};
  for (std::size_t k = 0; k < common_units_.size(); ++k) {
    if (regrets[k] <= worthwhile_joint_regret * hourly_gap || losses[k] <= 0) {
      candidates_.all.push_back(common_units_[k]);
    }
    if (regrets[k] <= 0) {
      candidates_.switching.push_back(common_units_[k]);
    }
  }
}

/// As LocalSearch does, with the fast-start units answering after the common ones at each margin.
bool JointSearch::play_out(const Pushes& pushes) {
  const double scale = system().price_scale;
  const bool softened = random_.uniform() < joint_softened_share;
  double margin = softest_joint_margin * scale * (1 << random_.below(5));
  const int radius = 1 + random_.below(widest_joint_softening_hours);
  const Hours near{pushes[0].second.hours.begin - radius, pushes[0].second.hours.end + radius};
  if (softened) {
    play({.softened = near, .margin = margin});
  }
  for (const auto& [unit, push] : pushes) {
    if (responder().best_response_to(unit, push, play({.costs_of = {unit}}).costs(0))) {
      play({.changes = {{unit, {responder().proposal().begin(), responder().proposal().end()}}}});
    } else if (unit == pushes[0].first) {
      return false;
    }
  }
  std::vector<int>& all = candidates_.all;
  const std::size_t answering = std::min(all.size(), most_answering_common_units);
  for (std::size_t k = 0; k < answering; ++k) {
    std::swap(all[k], all[k + random_.below(static_cast<int>(all.size() - k))]);
  }
  const auto units = std::span(all).first(answering);
  while (softened && margin < hardest_joint_margin * scale) {
    let_answer(units, pushes);
    margin *= joint_margin_growth;
    play({.softened = margin < hardest_joint_margin * scale ? near : Hours{},
          .margin = margin,
          .fast_units_answer = true});
  }
  const bool fast_units_first = random_.below(2) == 0;
  if (!softened && fast_units_first) {
    play({.fast_units_answer = true});
  }
  let_answer(units, pushes);
  play({.fast_units_answer = true});
  if (!let_answer(units).empty()) {
    play({.fast_units_answer = true});
  }
  return true;
}

bool JointSearch::kick(double hourly_gap) {
  if (play_out(candidates_.choose(market().dispatch(), window_, random_))) {
    std::vector<Change> changes = market().changes();
    std::erase_if(changes, [&](const Change& change) { return !system().is_common(change.unit); });
    const double chance = random_.uniform();
    const double allowed =
        largest_joint_rise * hourly_gap * chance * random_.uniform() - joint_.standing().least_gain;
    if (!changes.empty() && added_cost_ <= allowed + joint_market_error * hourly_gap &&
        tried_.insert(fingerprint(changes, window_)).second) {
      return joint_.try_play(joint_.standing().cost + allowed);
    }
  }
  play({.reverts = true});
  return false;
}

/// Pushes common units in the window, and keeps what gains.
void JointSearch::explore(double hourly_gap, double work, const Stop& should_stop) {
  const double limit = joint_.work() + work;
  water_stiffness_ = joint_water_stiffness * random_.uniform() * system().price_scale;
  for (bool changed = true; changed;) {
    joint_.enforce_all_rows();
    if (!joint_.standing().is_sound()) {
      break;
    }
    settle(visits_in_a_stage);
    if (joint_.standing() < *best_) {
      joint_.enforce_all_rows();
      note_if_best();
      joint_.open(window_, water_stiffness_, 0);
    }
    if (!joint_.standing().is_sound()) {
      break;
    }
    find_candidates(hourly_gap);
    tried_.clear();
    changed = false;
    for (std::size_t kicks = 0; !changed && kicks < 100 * candidates_.all.size() &&
                                joint_.work() < limit && !should_stop();
         ++kicks) {
      changed = kick(hourly_gap);
    }
  }
  joint_.enforce_all_rows();
  return_to_best();
}

void JointSearch::search(double hourly_gap, double work, const Stop& should_stop) {
  const int hours = system().hours;
  const std::vector<Hours> windows = hours <= longest_whole_window
                                         ? std::vector<Hours>{{0, hours}}
                                         : windows_over(hours, random_.next());
  const double each = work / static_cast<double>(windows.size());
  for (const Hours window : windows) {
    if (!joint_.standing().is_sound() || should_stop()) {
      return;
    }
    window_ = window;
    explore(hourly_gap, (1 - fast_unit_share) * each, should_stop);
    if (!should_stop()) {
      joint_.search_fast_units(window, hourly_gap, fast_unit_share * each / joint_.scenarios());
    }
    joint_.enforce_all_rows();
    return_to_best();
  }
}

}  // namespace penstock::primal
