// Raises the Lagrangian bound by ever dearer means: the ascent, the dispatch's own prices, further
// ascents with cuts, and branching. Each but the second leaves a lead.

#include <algorithm>
#include <cmath>

#include "dual/branching.hpp"
#include "methods/automatic/engine.hpp"
#include "methods/warm_start.hpp"

namespace penstock::methods {
namespace {

using dual::Lagrangian;

// Chosen as those of dual/tuning.hpp were.
// The first ascent's temperatures, as shares of an hour's cost. It starts hot enough to leave a
// priority list's prices, and ends where its bound is within about 0.01% of the best.
constexpr double cold_start = 0.012;
constexpr double warm_start = 0.003;
constexpr double warm_start_by_scenario = 0.001;
constexpr double first_ascent_end = 3e-5;
/// Rounds with common units are dear. It then ends at this share of the gap asked for, or the
/// second.
constexpr double early_end_in_gaps = 0.4;
constexpr double earliest_end = 1e-3;

/// Later ascents start and end at shares of the gap that is left, so that they resolve just that,
/// and cool `patience` times more slowly than the first. Nodes are many, and end soonest.
struct Course {
  double start = 0;
  double end = 0;
  double patience = 1;
};
constexpr Course slow_course{0.5, 0.003, 1.5};
constexpr Course cut_course{0.5, 0.004, 1};
constexpr Course node_course{0.3, 0.01, 0.8};
/// That gap counts as at least and at most this.
constexpr double narrowest_gap = 1e-5;
constexpr double broadest_gap = 0.02;

/// Rounds enter the tally once within this factor of the final temperature: about the last 30.
constexpr double tally_range = 20;
/// Ascents are given up once one closes less than this share of the gap, or after so many.
constexpr double worthwhile_ascent_gain = 0.15;
constexpr double worthwhile_cut_gain = 0.04;
constexpr int most_passes = 12;
/// Ends an ascent that stays hot, as on a case without a schedule.
constexpr int most_rounds = 400;

constexpr double ray_length = 1e3;  // times a lead's prices

constexpr double bounding_share = 0.6;  // of the usual work
/// With lines, products or constraints, the usual work is at least so many first ascents.
constexpr double first_ascents = 3;
constexpr double first_ascents_of_several = 2;

class Bounding final : public Worker {
 public:
  explicit Bounding(Engine& engine)
      : engine_(engine), dual_(engine.lagrangian), monitor_(*engine.monitor) {}

  std::string_view name() const override {
    constexpr std::array names = {"dual", "prices", "dual", "branch", "branch"};
    return stage_ == Stage::ascents && has_cuts_ ? "cuts" : names[static_cast<int>(stage_)];
  }

  std::optional<double> due(double charged) const override {
    const double allotment = engine_.allotment(bounding_share);
    switch (stage_) {
      case Stage::first_ascent:
        // It must open the solve if the relaxation has failed to.
        return engine_.lead.number == 0 &&
                       (!engine_.relaxation_opens() || engine_.relaxation.work() > 0)
                   ? at_once
                   : engine_.estimated_ascent_work() / 2 / allotment;
      case Stage::prices:
        if (!engine_.recovery.has_dispatch()) {
          return std::nullopt;
        }
        return primal::has_commitment_to_choose(engine_.system()) || !monitor_.result().cost
                   ? at_once
                   : in_any_case;
      case Stage::exhausted:
        return std::nullopt;
      default:
        return (charged + 1) / allotment;
    }
  }

  double step(double charged) override {
    const double before = dual_.work();
    switch (stage_) {
      case Stage::first_ascent:
        ascend_first();
        break;
      case Stage::prices:
        try_dispatch_prices();
        break;
      case Stage::ascents:
        ascend_again();
        break;
      default:
        branch(turn_of(charged, engine_.usual_work));
    }
    return dual_.work() - before;
  }

 private:
  enum class Stage { first_ascent, prices, ascents, branching, exhausted };

  struct Climb {
    double bound = -unlimited;
    Lagrangian::Saved end;  ///< null if it was cut short
  };

  double gap() const {
    return std::clamp(monitor_.result().gap().value_or(1), narrowest_gap, broadest_gap);
  }
  double bound() const { return monitor_.result().lower_bound.value_or(-unlimited); }

  void take(const Lagrangian::Value& found) {
    if (stage_ == Stage::ascents && has_cuts_ && found.is_bound) {
      monitor_.prove_bound(found.value);
    }
    if (has_cuts_ || stage_ > Stage::ascents || (!found.is_bound && found.stuck.empty())) {
      return;
    }
    if (monitor_.prove(found.prices, found.value, found.stuck)) {
      dual_.note_best();
      monitor_.fetch_scenario_multipliers_with([&dual = dual_] { return dual.best_multipliers(); });
    }
    if (found.stuck.empty()) {
      monitor_.record(found.prices, found.value, found.unmet);
    }
  }

  /// Goes on from a round until the ascent is that cool.
  Climb climb(Lagrangian::Value found, double final_temperature) {
    const bool tallies = stage_ != Stage::first_ascent || dual_.has_other_rows();
    has_tally_ = false;
    Climb climb;
    for (int count = 0, is_complete = 0;; ++count) {
      take(found);
      climb.bound = std::max(climb.bound, found.is_bound ? found.value : -unlimited);
      if (climb.bound >= engine_.cutoff() || monitor_.should_finish(name())) {
        return climb;
      }
      if (is_complete != 0) {
        climb.end = dual_.save();
        has_tally_ = tallies;
        return climb;
      }
      // With no schedule yet, leave half of the time for finding one.
      is_complete = found.temperature <= final_temperature || count == most_rounds ||
                    found.value == unlimited ||
                    (engine_.lead.number == 0 && monitor_.is_half_time());
      found = is_complete != 0
                  ? dual_.conclude(tallies)
                  : dual_.step(tallies && found.temperature < tally_range * final_temperature);
    }
  }

  Climb climb(const Course& course, const Lagrangian::Saved& from,
              std::vector<dual::Fixing> fixings = {},
              std::optional<std::vector<dual::PlacedCut>> counts = {}) {
    const double left = gap();
    return climb(dual_.restart(from, {course.start * left, course.patience}, std::move(fixings),
                               std::move(counts)),
                 course.end * left);
  }

  void lead(const Climb& climb, bool is_central) {
    if (climb.end) {
      dual_.lead();
      engine_.announce({.is_central = is_central});
    }
  }

  void ascend_first() {
    const bool has_common_units = engine_.scenarios.has_common_units();
    const std::vector<Prices> given = starting_multipliers(engine_.problem, engine_.options);
    const bool is_relaxed = engine_.relaxation.is_solved();
    const bool is_by_scenario = is_relaxed || given.size() > 1;
    const double temperature = has_common_units
                                   ? (is_by_scenario ? warm_start_by_scenario : cold_start)
                               : is_relaxed || !given.empty() ? warm_start
                                                              : cold_start;
    if (is_relaxed) {
      engine_.relaxation.lead(0.5);
    }
    const Lagrangian::Value first =
        is_relaxed ? dual_.start_from_leads({temperature}) : dual_.start(given, {temperature});
    const Lagrangian::Saved start = dual_.save();
    // The old commitment and multipliers may prove the gap before any step is taken.
    const bool is_warm = has_common_units && is_by_scenario && !is_relaxed &&
                         !starting_commitments(engine_.options).empty();
    const double early_end =
        std::clamp(early_end_in_gaps * engine_.options.gap, first_ascent_end, earliest_end);
    Climb found = climb(first, is_warm            ? unlimited
                               : has_common_units ? early_end
                                                  : first_ascent_end);
    if (found.bound >= engine_.above_any_cost && !monitor_.is_infeasible()) {
      // There is no schedule. The starting prices still lead to one that shows where it fails.
      dual_.restart(start, {temperature});
      dual_.conclude(false);
      found.end = start;
    }
    if (dual_.has_other_rows() && engine_.lead.number == 0) {
      engine_.scale_work((has_common_units ? first_ascents_of_several : first_ascents) *
                         dual_.work());
    }
    lead(found, true);
    best_ = found.end ? found.end : start;
    best_bound_ = found.bound;
    stage_ = Stage::prices;
  }

  /// The duals of any dispatch are multipliers. With little to commit they are nearly the best.
  void try_dispatch_prices() {
    engine_.recovery.lead();
    const Lagrangian::Value found = dual_.probe_leads(1);
    if (found.value > best_bound_) {
      take(found);
      best_ = dual_.save();
    }
    stage_ = Stage::ascents;
  }

  /// With the cuts that the last ascent's mixture breaks. Without any, it is slower instead.
  void ascend_again() {
    const auto [bound_before, gap_before] = std::pair(bound(), gap());
    const bool commits = primal::has_commitment_to_choose(engine_.system());
    const bool seeks_cuts = commits && has_tally_;
    const bool has_new_cuts = seeks_cuts && dual_.renew_cuts(best_) > 0;
    has_cuts_ = has_cuts_ || has_new_cuts;
    if (has_new_cuts || !has_cuts_) {
      const Climb found = climb(has_cuts_ ? cut_course : slow_course, best_);
      lead(found, !has_cuts_);
      if (!found.end) {
        stage_ = Stage::exhausted;
        return;
      }
      best_ = found.end;
    }
    const double worthwhile = (has_cuts_ ? worthwhile_cut_gain : worthwhile_ascent_gain) *
                              gap_before * std::abs(bound() - monitor_.result().future_cost);
    if ((bound() - bound_before > worthwhile || seeks_cuts != commits) && ++passes_ < most_passes) {
      return;
    }
    stage_ = commits ? Stage::branching : Stage::exhausted;
    tree_.emplace(engine_.system(), dual::Branching::Node{{}, best_, bound()}, true);
  }

  void branch(double work) {
    const double limit = dual_.work() + work;
    Climb last;
    while (dual_.work() < limit && !monitor_.should_finish(name())) {
      std::optional<dual::Branching::Node> node = tree_->take();
      if (!node) {
        stage_ = Stage::exhausted;
        break;
      }
      const Climb found = climb(node_course, node->start, node->fixings, tree_->cuts_of(*node));
      node->start = found.end;
      tree_->give_back(std::move(*node), found.bound, found.end ? &dual_.tally() : nullptr,
                       engine_.cutoff());
      monitor_.prove_bound(tree_->bound());
      last = found.end ? found : last;
    }
    lead(last, false);
  }

  Engine& engine_;
  Lagrangian& dual_;
  Monitor& monitor_;
  Stage stage_ = Stage::first_ascent;
  Lagrangian::Saved best_;
  double best_bound_ = -unlimited;  ///< of the first ascent
  int passes_ = 0;
  bool has_tally_ = false;
  bool has_cuts_ = false;
  std::optional<dual::Branching> tree_;
};

/// Where no schedule exists, the dual rises without end along some ray (Farkas's lemma). The prices
/// of a lead from which none could be built point that way.
class Ray final : public Worker {
 public:
  explicit Ray(Engine& engine) : engine_(engine) {}

  std::string_view name() const override { return "ray"; }

  std::optional<double> due(double charged) const override {
    const bool applies = engine_.lead.number != seen_ && !engine_.monitor->result().cost &&
                         engine_.recovery.has_dispatch() && !engine_.recovery.score().is_balanced();
    const bool is_cheap = charged + engine_.lagrangian.estimated_round_work() < engine_.usual_work;
    return applies && is_cheap ? std::optional(at_once) : std::nullopt;
  }

  double step(double /*charged*/) override {
    const double before = engine_.lagrangian.work();
    seen_ = engine_.lead.number;
    if (const Lagrangian::Value far = engine_.lagrangian.probe_leads(ray_length); far.is_bound) {
      engine_.monitor->prove_bound(far.value);
    }
    return engine_.lagrangian.work() - before;
  }

 private:
  Engine& engine_;
  int seen_ = 0;
};

}  // namespace

std::unique_ptr<Worker> make_ray(Engine& engine) { return std::make_unique<Ray>(engine); }
std::unique_ptr<Worker> make_bounding(Engine& engine) { return std::make_unique<Bounding>(engine); }

}  // namespace penstock::methods
