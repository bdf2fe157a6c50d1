#include "primal/search/common_space.hpp"

#include <utility>

#include "primal/search/descent.hpp"
#include "primal/tuning.hpp"

namespace penstock::primal {
namespace {

constexpr double work_of_request = 2000;

enum ScoreSum { request_work_sum, imbalance_sum, cost_sum, least_gain_sum, score_sums };

}  // namespace

struct CommonSpace::Member {
  explicit Member(std::pair<Dispatch*, const RowPrices*> source)
      : dispatch(*source.first), space(dispatch, *source.second), descent(space) {}

  /// Since it was last asked.
  double new_work() {
    const double total = space.work();
    return total - std::exchange(counted_work, total) + work_of_request;
  }

  bool begin_trial(std::span<const Change> changes) {
    dispatch.begin_trial();
    for (const auto& [unit, on] : changes) {
      dispatch.commit(unit, on);
    }
    return dispatch.solve();
  }

  Dispatch& dispatch;
  OwnSpace space;
  Descent descent;
  double counted_work = 0;
};

CommonSpace::CommonSpace(resources::ScenarioSet& scenarios, Source source)
    : source_(std::move(source)),
      members_(scenarios.slots()),
      order_(scenarios.enrol<Order>(std::bind_front(&CommonSpace::obey, this))),
      question_(scenarios.enrol<Question>(std::bind_front(&CommonSpace::answer, this))) {
  for (int unit = 0; scenarios.slots() > 0 && unit < scenarios.system(0).units(); ++unit) {
    if (scenarios.system(0).is_common(unit)) {
      units_.push_back(unit);
    }
  }
}

CommonSpace::~CommonSpace() = default;

OwnSpace& CommonSpace::first() const { return members_.front()->space; }

const Dispatch& CommonSpace::dispatch() const { return first().dispatch(); }

std::size_t CommonSpace::window_hours() const {
  const Hours window = first().market().window();
  return window.end - window.begin;
}

void CommonSpace::obey(const Order& order, const Visit& visit) {
  if (order.verb == Verb::attach) {
    members_[visit.slot] = std::make_unique<Member>(source_(visit.slot));
  }
  Member& member = *members_[visit.slot];
  bool is_solved = true;
  switch (order.verb) {
    case Verb::attach:
      break;
    case Verb::price:
      member.space.price_imbalance(order.amount);
      break;
    case Verb::enforce:
      member.space.enforce_all_rows();
      break;
    case Verb::try_changes:
      is_solved = member.begin_trial(order.changes);
      break;
    case Verb::try_market:
      is_solved = member.begin_trial(member.space.changes());
      member.space.revert();
      break;
    case Verb::keep:
      member.dispatch.keep_trial();
      break;
    case Verb::undo:
      member.dispatch.undo_trial();
      break;
    case Verb::remember:
      member.space.remember();
      break;
    case Verb::recall:
      member.space.recall();
      break;
    case Verb::open:
      member.descent.descend(order.window, order.amount,
                             member.space.units().empty() ? 0 : tuning::stage_attempts, true);
      break;
    case Verb::discourage:
      member.space.discourage(order.changes.front(), order.amount);
      break;
    case Verb::forget_penalties:
      member.space.forget_penalties();
      break;
  }
  const Score score = member.space.score();
  visit.sums.add(request_work_sum, member.new_work());
  visit.sums.add(imbalance_sum, score.imbalance_mw);
  visit.sums.add(cost_sum, is_solved ? visit.weight * score.cost : lp::infinity);
  visit.sums.add(least_gain_sum, is_solved ? visit.weight * score.least_gain : 0);
}

void CommonSpace::order(const Order& order) {
  const std::vector<double> sums = order_(order, score_sums).sums;
  work_ += sums[request_work_sum];
  score_ = {sums[imbalance_sum], sums[cost_sum], sums[least_gain_sum]};
}

void CommonSpace::attach() { order({.verb = Verb::attach}); }

void CommonSpace::open(Hours window, double water_stiffness) {
  order({.verb = Verb::open, .amount = water_stiffness, .window = window});
  added_cost_ = 0;
}

bool CommonSpace::judge(const Order& trial, double cutoff) {
  if (!score_.is_sound()) {
    return false;
  }
  const bool was_balanced = score_.is_balanced();
  order(trial);
  const bool keeps = score_.cost <= cutoff && (score_.is_balanced() || !was_balanced);
  order({.verb = keeps ? Verb::keep : Verb::undo});
  added_cost_ = 0;
  return keeps;
}

bool CommonSpace::try_changes(std::span<const Change> changes, double cutoff) {
  return judge({.verb = Verb::try_changes, .changes = {changes.begin(), changes.end()}}, cutoff);
}

void CommonSpace::answer(const Question& question, const Visit& visit) {
  Member& member = *members_[visit.slot];
  Market& market = member.space.market();
  Responder& responder = member.space.responder();
  if (question.reverts) {
    market.revert();
  }
  if (question.softened) {
    market.soften(*question.softened, question.margin);
  }
  for (const auto& [unit, on] : question.changes) {
    market.change(unit, on);
  }
  if (question.own_units_answer) {
    member.descent.let_answer(member.descent.let_answer(member.space.units()));
  }
  const auto hours = static_cast<std::size_t>(market.window().end - market.window().begin);
  std::size_t next = 0;
  const auto tell = [&](std::span<const double> values) {
    visit.sums.add(next, values.first(hours), visit.weight);
    next += hours;
  };
  for (const int unit : question.losses_of) {
    tell(responder.hourly_losses(unit, question.at_centre));
  }
  for (const int unit : question.costs_of) {
    std::ranges::for_each(responder.place_costs(unit), tell);
  }
  visit.sums.add(next, visit.weight * market.added_cost());
  visit.sums.add(next + 1, member.new_work());
}

std::vector<double> CommonSpace::ask(const Question& question) {
  const std::size_t size =
      (question.losses_of.size() + 4 * question.costs_of.size()) * window_hours();
  std::vector<double> sums = question_(question, size + 2).sums;
  added_cost_ = sums[size];
  work_ += sums[size + 1];
  sums.resize(size);
  return sums;
}

std::vector<double> CommonSpace::least_losses(std::span<const int> units, bool at_centre) {
  Responder& responder = first().responder();
  Question question{.at_centre = at_centre};
  std::ranges::copy_if(units, std::back_inserter(question.losses_of),
                       [&](int unit) { return !responder.evident_regret(unit); });
  const std::vector<double> sums =
      question.losses_of.empty() ? std::vector<double>() : ask(question);
  std::vector<double> losses;
  std::span<const double> rest = sums;
  for (const int unit : units) {
    const std::optional<double> evident = responder.evident_regret(unit);
    losses.push_back(evident ? *evident : responder.least_loss(unit, rest.first(window_hours())));
    rest = rest.subspan(evident ? 0 : window_hours());
  }
  return losses;
}

std::vector<double> CommonSpace::gains(std::span<const int> units, const Pushes& pushes) {
  const std::vector<double> losses = least_losses(units, false);
  Question question;
  for (std::size_t k = 0; k < units.size(); ++k) {
    if (losses[k] <= 0) {
      question.costs_of.push_back(units[k]);
    }
  }
  const std::vector<double> sums =
      question.costs_of.empty() ? std::vector<double>() : ask(question);
  std::vector<double> gains(units.size());
  std::span<const double> rest = sums;
  for (std::size_t k = 0; k < units.size(); ++k) {
    if (losses[k] <= 0) {
      const std::span<const double> costs = rest.first(4 * window_hours());
      gains[k] = first()
                     .responder()
                     .best_response_to(units[k], push_of(pushes, units[k]), costs)
                     .value_or(0);
      rest = rest.subspan(costs.size());
    }
  }
  return gains;
}

bool CommonSpace::respond(int unit, const Push& push, double limit) {
  Responder& responder = first().responder();
  if (!responder.best_response_to(unit, push, ask({.costs_of = {unit}}))) {
    return false;
  }
  const OnOff present = first().market().commitment(unit);
  const Change earlier{unit, {present.begin(), present.end()}};
  const double before = added_cost_;
  ask({.changes = {{unit, {responder.proposal().begin(), responder.proposal().end()}}}});
  if (added_cost_ - before < limit) {
    return true;
  }
  ask({.changes = {earlier}});
  return false;
}

double CommonSpace::estimate(const Change& change) {
  ask({.changes = {change}});
  const double added = added_cost_;
  revert();
  return added;
}

bool CommonSpace::let_others_answer() {
  const bool has_others = !first().units().empty();
  if (has_others) {
    ask({.own_units_answer = true});
  }
  return has_others;
}

std::vector<Change> CommonSpace::changes() const {
  std::vector<Change> changes = first().changes();
  std::erase_if(changes,
                [&](const Change& change) { return !dispatch().system().is_common(change.unit); });
  return changes;
}

}  // namespace penstock::primal
