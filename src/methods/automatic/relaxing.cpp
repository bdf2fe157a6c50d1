// The workers on the interior-point method: the relaxation with its tree, the rounding of its
// shares, and the dispatch of the recovery's commitment with every resource free.

#include <algorithm>
#include <cmath>

#include "dual/branching.hpp"
#include "methods/automatic/engine.hpp"
#include "methods/effort.hpp"

namespace penstock::methods {
namespace {

constexpr double tolerance_in_gaps = 0.05;
constexpr double coarsest_tolerance = 1e-3;

constexpr int most_refinements = 4;  // before it branches
constexpr double refinement_in_first_solves = 4;

/// Where the relaxation opens the solve: the usual work and that of its tree, in first solves.
constexpr double usual_first_solves = 2;
constexpr double first_solves_of_tree = 5;
constexpr double least_tree_work = 3e9;
/// Elsewhere it gets the usual work at this gap, and with the square of the gap up to the second.
constexpr double gap_of_usual_work = 0.007;
constexpr double widest_gap_counted = 0.021;

/// Freeing goes on at once while it takes a narrow gap down to this share.
constexpr double paying_ratio = 0.95;

/// A unit is on where its share is above this. Failing that, it is on wherever it has a real share.
constexpr double nearest_threshold = 0.5;
constexpr double safe_threshold = 0.01;

class Relaxing final : public Worker {
 public:
  explicit Relaxing(Engine& engine)
      : engine_(engine), relaxation_(engine.relaxation), monitor_(*engine.monitor) {}

  std::string_view name() const override { return tree_ ? "tree" : "relaxation"; }

  std::optional<double> due(double charged) const override {
    if (is_exhausted_) {
      return std::nullopt;
    }
    if (engine_.lead.number == 0) {
      return engine_.relaxation_opens() ? std::optional(at_once) : std::nullopt;
    }
    if (opened_ && !tree_ && monitor_.result().gap().value_or(0) > widest_gap_counted) {
      return at_once;
    }
    const double width =
        std::min(monitor_.result().gap().value_or(1), widest_gap_counted) / gap_of_usual_work;
    const double next = first_work_ == 0   ? relaxation_.estimated_work()
                        : tree_ || opened_ ? first_work_
                                           : refinement_in_first_solves * first_work_;
    return (charged + next / 2) /
           (opened_ ? std::max(least_tree_work, first_solves_of_tree * first_work_) *
                          effort_for_gap(engine_.options)
                    : engine_.allotment(width * width));
  }

  double step(double /*charged*/) override {
    const double before = relaxation_.work();
    tree_ ? branch() : solve_root();
    return relaxation_.work() - before;
  }

 private:
  primal::Tolerance tolerance() const {
    if (!primal::has_commitment_to_choose(engine_.system())) {
      return primal::finest_tolerance;
    }
    return {std::clamp(tolerance_in_gaps * engine_.options.gap, primal::finest_tolerance.share,
                       coarsest_tolerance),
            tolerance_in_gaps * engine_.options.absolute_gap};
  }

  /// The first schedule should not wait for every line, but the bound is worth little without them.
  int most_passes() const {
    const bool is_first = first_work_ == 0;
    return !primal::has_commitment_to_choose(engine_.system()) ? 100
           : is_first                                          ? 2
           : opened_                                           ? 8
                                                               : 1;
  }

  void take(const primal::Relaxation::Iterate& iterate) {
    if (monitor_.prove(iterate.mean_prices, iterate.bound, {})) {
      monitor_.fetch_scenario_multipliers_with([prices = iterate.prices] { return prices; });
    }
    if (iterate.is_near) {
      monitor_.record(iterate.mean_prices, iterate.bound, iterate.unmet);
    }
    monitor_.must_stop(name());
  }

  void lead(const primal::Relaxation::Solution& solution, bool is_central) {
    const bool is_whole = relaxation_.lead(nearest_threshold);
    engine_.announce({.source = Engine::Source::relaxation,
                      .is_central = is_central,
                      .is_exact = solution.is_exact,
                      .is_optimum = is_whole && solution.is_exact && !solution.can_refine &&
                                    tolerance().share == primal::finest_tolerance.share});
  }

  void solve_root() {
    const double bound_before = monitor_.result().lower_bound.value_or(-unlimited);
    const primal::Relaxation::Solution root = relaxation_.solve(
        {}, tolerance(), engine_.cutoff(), std::bind_front(&Relaxing::take, this), most_passes());
    first_work_ = first_work_ > 0 ? first_work_ : relaxation_.work();
    opened_ = opened_ || engine_.lead.number == 0;
    // Unless it opened the solve, a tree is grown only on the better of the two bounds.
    is_exhausted_ = !root.shares || (!opened_ && !root.can_refine && root.bound < bound_before);
    if (root.bound > engine_.above_any_cost) {
      monitor_.prove_infeasible("no schedule keeps the limits of the water and meets the demand");
    }
    if (!root.shares) {
      return;
    }
    if (opened_) {
      engine_.scale_work(usual_first_solves * first_work_);
    }
    lead(root, root.bound >= bound_before);
    if (root.can_refine && ++refinements_ <= most_refinements) {
      return;
    }
    tree_.emplace(engine_.system(), dual::Branching::Node{{}, {}, root.bound}, false);
    if (std::optional<dual::Branching::Node> node = tree_->take()) {
      tree_->give_back(std::move(*node), root.bound, &*root.shares, engine_.cutoff());
    }
  }

  void branch() {
    std::optional<dual::Branching::Node> node = tree_->take();
    is_exhausted_ = !node;
    if (!node) {
      return;
    }
    const primal::Relaxation::Solution solution = relaxation_.solve(
        node->fixings, tolerance(), engine_.cutoff(),
        [&](const auto&) { monitor_.must_stop(name()); }, 1);
    tree_->give_back(std::move(*node), solution.bound,
                     solution.shares ? &*solution.shares : nullptr, engine_.cutoff());
    monitor_.prove_bound(tree_->bound());
    if (solution.shares) {
      lead(solution, false);
    }
  }

  Engine& engine_;
  primal::Relaxation& relaxation_;
  Monitor& monitor_;
  std::optional<dual::Branching> tree_;
  double first_work_ = 0;
  int refinements_ = 0;
  bool opened_ = false;
  bool is_exhausted_ = false;
};

/// Dispatches the relaxation's rounded shares as they are. Rounding often misses rows that only
/// thermal units can meet; it then leaves that to the construction, once there is a schedule.
class Rounding final : public Worker {
 public:
  explicit Rounding(Engine& engine) : engine_(engine) {}

  std::string_view name() const override { return "rounding"; }

  std::optional<double> due(double /*charged*/) const override {
    const Engine::Announcement& lead = engine_.lead;
    const bool is_new = lead.source == Engine::Source::relaxation && lead.number != seen_;
    return is_new && (has_paid_ || !lead.is_exact || !engine_.monitor->result().cost)
               ? std::optional(at_once)
               : std::nullopt;
  }

  double step(double /*charged*/) override {
    const double before = engine_.schedules.work();
    Monitor& monitor = *engine_.monitor;
    const bool is_kept =
        engine_.schedules.offer_leads(engine_.lead.is_optimum, engine_.options, monitor);
    has_paid_ = is_kept || (has_paid_ && seen_ > 0);
    seen_ = engine_.lead.number;
    if (!monitor.result().cost && !monitor.should_finish(name())) {
      engine_.relaxation.lead(safe_threshold);
      engine_.schedules.offer_leads(false, engine_.options, monitor);
      engine_.relaxation.lead(nearest_threshold);
    }
    return engine_.schedules.work() - before;
  }

 private:
  Engine& engine_;
  int seen_ = 0;
  bool has_paid_ = true;
};

/// Frees what the recovery's dispatch holds. A gain leaves a lead, with the plans that it found.
class Freeing final : public Worker {
 public:
  explicit Freeing(Engine& engine) : engine_(engine) {}

  std::string_view name() const override { return "water"; }

  std::optional<double> due(double charged) const override {
    const primal::Recovery& recovery = engine_.recovery;
    if (!recovery.has_dispatch() || !recovery.dispatch(0).holds_any() ||
        !recovery.score().is_sound() || recovery.score().cost == freed_cost_) {
      return std::nullopt;
    }
    if (engine_.frees_every_schedule() &&
        (has_paid_ || engine_.lead.source != Engine::Source::free_dispatch)) {
      return at_once;
    }
    // By half of the usual work most cases are proven, and the commitment is good.
    const double work =
        engine_.scenarios.count() * primal::estimated_interior_work(engine_.system(), false);
    return engine_.usual_effort() / 2 +
           (charged + work / 2) / engine_.allotment(4 * engine_.held_share);
  }

  double step(double /*charged*/) override {
    const double before = engine_.schedules.work();
    freed_cost_ = engine_.recovery.score().cost;
    const Result& result = engine_.monitor->result();
    const double gap_before = result.gap().value_or(unlimited);
    engine_.recovery.lead();
    if (engine_.schedules.offer_leads(false, engine_.options, *engine_.monitor)) {
      engine_.schedules.lead();
      engine_.announce({.source = Engine::Source::free_dispatch});
    }
    has_paid_ = result.gap() < paying_ratio * gap_before && gap_before < widest_gap_counted;
    return engine_.schedules.work() - before;
  }

 private:
  Engine& engine_;
  double freed_cost_ = unlimited;
  bool has_paid_ = true;
};

}  // namespace

std::unique_ptr<Worker> make_relaxing(Engine& engine) { return std::make_unique<Relaxing>(engine); }
std::unique_ptr<Worker> make_rounding(Engine& engine) { return std::make_unique<Rounding>(engine); }
std::unique_ptr<Worker> make_free_dispatch(Engine& engine) {
  return std::make_unique<Freeing>(engine);
}

}  // namespace penstock::methods
