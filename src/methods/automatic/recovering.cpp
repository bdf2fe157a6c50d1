// The workers that build and improve the recovery's commitment, and the MILP, which goes on from
// it.

#include <algorithm>
#include <cmath>

#include "methods/automatic/engine.hpp"
#include "methods/exact/exact_turns.hpp"
#include "methods/warm_start.hpp"
#include "model/steps.hpp"

namespace penstock::methods {
namespace {

constexpr double search_share = 0.45;  // of the usual work
/// The search tries nothing dearer than it would at this gap.
constexpr double widest_search_gap = 0.05;
/// While holding has left no schedule, everything is set free after so many constructions.
constexpr int held_constructions = 2;

/// Returns the work of `change`, after which the recovery's schedule is offered.
double recover(Engine& engine, const auto& change) {
  const double before = engine.recovery.work();
  change();
  Monitor& monitor = *engine.monitor;
  if (!engine.frees_every_schedule() || !engine.recovery.dispatch(0).holds_any() ||
      (!monitor.result().cost && monitor.seconds_left())) {
    engine.schedules.offer_recovered(monitor);
  }
  return engine.recovery.work() - before;
}

/// A large fleet seldom needs a dispatch of the whole.
class Parts final : public Worker {
 public:
  explicit Parts(Engine& engine) : engine_(engine) {}

  std::string_view name() const override { return "repair"; }

  std::optional<double> due(double /*charged*/) const override {
    const bool applies = engine_.parts && engine_.parts->applies() && engine_.lead.is_exact;
    return applies && engine_.lead.number == 1 && !is_done_ ? std::optional(at_once) : std::nullopt;
  }

  double step(double /*charged*/) override {
    is_done_ = true;
    if (auto completed = engine_.parts->construct(engine_.leads.front())) {
      engine_.schedules.offer_alone(std::move(*completed), *engine_.monitor);
    }
    return 0;
  }

 private:
  Engine& engine_;
  bool is_done_ = false;
};

class Construction final : public Worker {
 public:
  explicit Construction(Engine& engine) : engine_(engine) {}

  std::string_view name() const override { return "repair"; }

  std::optional<double> due(double /*charged*/) const override {
    return engine_.lead.number != seen_ && engine_.lead.is_exact ? std::optional(at_once)
                                                                 : std::nullopt;
  }

  double step(double /*charged*/) override {
    const Engine::Announcement& lead = engine_.lead;
    seen_ = lead.number;
    const bool holds = count_++ < held_constructions || engine_.monitor->result().cost ||
                       engine_.frees_every_schedule();
    return recover(engine_, [&] { engine_.recovery.construct(holds, lead.is_central); });
  }

 private:
  Engine& engine_;
  int seen_ = 0;
  int count_ = 0;
};

class WarmStart final : public Worker {
 public:
  explicit WarmStart(Engine& engine)
      : engine_(engine), commitments_(starting_commitments(engine.options)) {}

  std::string_view name() const override { return "repair"; }

  std::optional<double> due(double /*charged*/) const override {
    return !commitments_.empty() && engine_.recovery.has_dispatch() ? std::optional(at_once)
                                                                    : std::nullopt;
  }

  double step(double /*charged*/) override {
    return recover(engine_, [&] { engine_.recovery.adopt(std::exchange(commitments_, {})); });
  }

 private:
  Engine& engine_;
  std::vector<resources::Commitment> commitments_;
};

class Search final : public Worker {
 public:
  explicit Search(Engine& engine) : engine_(engine) {}

  std::string_view name() const override { return "search"; }

  std::optional<double> due(double charged) const override {
    if (!engine_.recovery.has_dispatch() || !engine_.recovery.score().is_sound() ||
        !primal::has_commitment_to_choose(engine_.system())) {
      return std::nullopt;
    }
    // A round with common units ends early, so the bound's next step comes first there.
    const double delay = engine_.scenarios.has_common_units() ? 2 : 0.5;
    return (charged + delay) / engine_.allotment(search_share);
  }

  double step(double charged) override {
    const Monitor& monitor = *engine_.monitor;
    const double bound = monitor.result().lower_bound.value();
    plain_bound_ = plain_bound_.value_or(bound);
    const double cost = std::min(
        engine_.recovery.score().cost,
        engine_.frees_every_schedule() ? monitor.result().cost.value_or(unlimited) : unlimited);
    const double gap =
        std::clamp(cost - *plain_bound_, 0.0,
                   widest_search_gap * std::abs(bound - monitor.result().future_cost));
    const double work = turn_of(charged, engine_.usual_work);
    // More searchers come only with more work, since they search less deeply for the same amount.
    const int searchers = work < 4 * engine_.usual_work    ? 2
                          : work < 16 * engine_.usual_work ? 4
                                                           : 8;
    return recover(engine_, [&] {
      engine_.recovery.search(gap / engine_.system().hours, work, searchers, monitor.target_cost());
    });
  }

 private:
  Engine& engine_;
  std::optional<double> plain_bound_;  ///< before cuts and branching: the scale for the search
};

/// It waits until the others have done the usual work.
class Milp final : public Worker {
 public:
  explicit Milp(Engine& engine)
      : engine_(engine),
        restated_(engine.scenarios.count() > 1 && !model::is_in_steps(engine.problem)
                      ? std::optional(model::in_steps(engine.problem))
                      : std::nullopt),
        turns_(engine.scenarios.count() == 1 ? engine.system().problem
               : restated_                   ? *restated_
                                             : engine.problem,
               engine.options, *engine.monitor, std::bind_front(&Milp::adopt, this)) {}

  std::string_view name() const override { return "exact"; }

  std::optional<double> due(double /*charged*/) const override {
    if (!engine_.recovery.has_dispatch()) {
      return std::nullopt;
    }
    return std::max(0.999 * engine_.usual_effort(), turns_.effort_so_far());
  }

  double step(double /*charged*/) override {
    const double before = turns_.work();
    turns_.take_turn();
    return turns_.work() - before;
  }

 private:
  /// Lets the recovery go on from a schedule of the MILP, and gives that its dispatch's prices.
  void adopt(Schedule schedule, Monitor& monitor) {
    engine_.recovery.adopt(commitments_of(schedule));
    engine_.schedules.offer_with_prices(std::move(schedule), monitor);
  }

  Engine& engine_;
  std::optional<Case> restated_;
  ExactTurns turns_;
};

}  // namespace

std::unique_ptr<Worker> make_parts(Engine& engine) { return std::make_unique<Parts>(engine); }
std::unique_ptr<Worker> make_construction(Engine& engine) {
  return std::make_unique<Construction>(engine);
}
std::unique_ptr<Worker> make_warm_start(Engine& engine) {
  return std::make_unique<WarmStart>(engine);
}
std::unique_ptr<Worker> make_search(Engine& engine) { return std::make_unique<Search>(engine); }
std::unique_ptr<Worker> make_milp(Engine& engine) { return std::make_unique<Milp>(engine); }

}  // namespace penstock::methods
