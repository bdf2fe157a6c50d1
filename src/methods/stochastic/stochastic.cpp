// The default method with scenarios: the bound and the search take turns, as they do without.

#include "methods/stochastic/stochastic.hpp"

#include <fmt/format.h>

#include <cmath>
#include <utility>

#include "dual/scenarios/joint_ascent.hpp"
#include "methods/effort.hpp"
#include "methods/exact/exact_turns.hpp"
#include "methods/stochastic/joint_schedule.hpp"
#include "methods/stochastic/water_led_scenarios.hpp"
#include "methods/warm_start.hpp"
#include "model/diagnosis/diagnose.hpp"
#include "model/steps.hpp"
#include "primal/scenarios/joint_search.hpp"

namespace penstock::methods {
namespace {

// Temperatures, as shares of an hour's cost.
constexpr double cold_start = 0.012;
constexpr double warm_start = 0.001;
/// The first ascent pauses for a schedule at this share of the gap asked for, within these limits.
constexpr double pause_in_gaps = 0.4;
constexpr double hottest_pause = 1e-3;
constexpr double ascent_end = 3e-5;
// Later ascents, as shares of the gap that is left.
constexpr double later_start = 1;
constexpr double later_end = 0.02;
constexpr double patience_growth = 1.5;
constexpr double most_patience = 6;
constexpr int most_rounds = 400;

// Work is counted in steps of about a nanosecond.
constexpr double work_per_unit_hour = 1e4;  // in each scenario
constexpr double least_work = 2e8;
constexpr double first_ascents = 2;
constexpr double search_share = 0.15;  // of the usual work, in the first turn
constexpr double turn_growth = 1.5;
constexpr double persistence = 10;  // times the usual work, while there is no schedule
constexpr std::size_t most_reasons = 12;

class Stochastic final : public Algorithm {
 public:
  Stochastic(const Case& problem, std::span<const std::byte> dealt, parallel::Crew& crew,
             const parallel::Communicator& ranks, const Options& options)
      : problem_(problem),
        options_(options),
        scenarios_(dealt, crew, ranks),
        diagnose_(scenarios_.enrol<int>(std::bind_front(&Stochastic::diagnose, this))),
        ascent_(scenarios_),
        joint_(scenarios_, std::bind_front(&Stochastic::start_of, this)),
        search_(joint_),
        schedule_(problem, scenarios_, joint_),
        water_(scenarios_, joint_, search_, schedule_, options) {}

  void run(Monitor& monitor) override {
    if (!passes_diagnosis(monitor) || water_.lead(monitor)) {
      return;
    }
    const std::vector<Prices> start =
        water_.prices().empty() ? starting_multipliers(problem_, options_) : water_.prices();
    dual::JointAscent::Outcome first =
        ascent_.begin(start, std::ssize(start) == scenarios_.count() ? warm_start : cold_start);
    monitor.fetch_scenario_multipliers_with([this] { return ascent_.best_multipliers(); });
    // The old commitment and multipliers may prove the gap before any step is taken.
    if (const auto warm = starting_commitments(options_); !warm.empty()) {
      if (!climb(first, unlimited, monitor)) {
        return;
      }
      construct(monitor);
      search_.adopt(warm);
      offer(monitor);
      if (monitor.should_finish("repair")) {
        return;
      }
      first = ascent_.step();
    }
    const double pause = std::clamp(pause_in_gaps * options_.gap, ascent_end, hottest_pause);
    if (!climb(first, pause, monitor)) {
      return;
    }
    construct(monitor);
    offer(monitor);
    improve(monitor);
  }

  dual::Rounds::Usage subproblem_usage() const override { return ascent_.usage(); }

 private:
  using Visit = resources::ScenarioSet::Visit;

  const resources::System& system() const { return scenarios_.system(0); }

  void diagnose(int /*request*/, const Visit& visit) const {
    const auto reasons = model::evident_infeasibilities(scenarios_.user_case(visit.slot));
    if (!reasons.empty()) {
      visit.reply = parallel::pack(reasons);
    }
    visit.sums.add(0, visit.weight * visit.system.cost_ceiling);
  }

  bool passes_diagnosis(Monitor& monitor) {
    const resources::ScenarioSet::Totals totals = diagnose_(0, 1);
    cost_ceiling_ = totals.sums[0] + 1e-6 * std::abs(totals.sums[0]) + 1;
    std::string text;
    std::size_t lines = 0;
    for (const auto& [scenario, reply] : totals.replies) {
      std::vector<std::string> reasons;
      parallel::unpack(reply, reasons);
      for (const std::string& reason : reasons) {
        if (++lines <= most_reasons) {
          text += fmt::format("{}scenario \"{}\": {}", lines == 1 ? "" : "\n",
                              problem_.scenarios[scenario].name, reason);
        }
      }
    }
    if (lines > most_reasons) {
      text += fmt::format("\nand {} more; {} of the {} scenarios have no schedule",
                          lines - most_reasons, totals.replies.size(), scenarios_.count());
    }
    if (lines > 0) {
      monitor.prove_infeasible(text);
    }
    return lines == 0;
  }

  primal::JointDispatch::Start start_of(int slot, bool holds_water) {
    if (auto start = water_.start_of(slot)) {
      return std::move(*start);
    }
    const resources::System& own = scenarios_.system(slot);
    const dual::JointAscent::Lead& lead = ascent_.lead(slot);
    primal::JointDispatch::Start start{lead.prices, {}, {}};
    for (int unit = 0; unit < own.units(); ++unit) {
      start.commitment.push_back(primal::hours_on(lead.runs[own.model_of[unit]], own.hours));
    }
    if (holds_water) {
      auto [hydro, reservoirs] = ascent_.rounds(slot).mean_plans();
      start.held = primal::hold_water(own, lead.prices, std::move(hydro), std::move(reservoirs));
    }
    return start;
  }

  void take(const dual::JointAscent::Outcome& outcome, Monitor& monitor) {
    bound_work_ += outcome.work;
    if (outcome.is_bound || !outcome.stuck.empty()) {
      dual::Round round;
      round.value = outcome.value;
      round.stuck = outcome.stuck;
      monitor.prove(outcome.prices, round);
    }
    if (outcome.is_bound && outcome.stuck.empty()) {
      monitor.record(outcome.prices, outcome.value, outcome.unmet);
    }
    monitor.timing().multiplier_seconds = ascent_.root_seconds();
  }

  /// Goes on from a round until the ascent is that cool, or the work is spent. False if the solve
  /// is to finish.
  bool climb(dual::JointAscent::Outcome outcome, double final_temperature, Monitor& monitor) {
    for (int count = 0;; ++count) {
      take(outcome, monitor);
      if (monitor.should_finish("dual")) {
        return false;
      }
      // With no schedule yet, leave half of the time for finding one.
      if (outcome.temperature <= final_temperature || count == most_rounds || is_spent(monitor) ||
          monitor.result().lower_bound > cost_ceiling_ ||
          (constructions_ == 0 && monitor.is_half_time())) {
        break;
      }
      outcome = ascent_.step();
    }
    take(ascent_.conclude(), monitor);
    return !monitor.should_finish("dual") && !is_spent(monitor);
  }

  void construct(Monitor& monitor) {
    // All water is set free once holding some has left no schedule.
    search_.construct(system(), constructions_++ < 2 || monitor.result().cost,
                      [&] { return monitor.should_finish("repair"); });
  }

  void offer(Monitor& monitor) {
    const primal::JointDispatch::Standing& standing = joint_.standing();
    if (standing.is_balanced() &&
        !(std::abs(standing.cost - offered_cost_) < standing.least_gain / 100)) {
      offered_cost_ = standing.cost;
      schedule_.offer(monitor);
    }
    if (monitor.result().cost || standing.is_balanced()) {
      return;
    }
    const std::string misses = schedule_.describe_imbalance();
    monitor.explain_failure(misses);
    if (monitor.result().lower_bound > cost_ceiling_) {
      monitor.prove_infeasible("no commitment lets every scenario keep every rule\n" + misses);
    }
  }

  void search(double work, Monitor& monitor) {
    const auto should_stop = [&] {
      return monitor.should_finish("search") || is_spent(monitor) ||
             (joint_.standing().is_balanced() && joint_.standing().cost <= monitor.target_cost());
    };
    const int hours = system().hours;
    const double bound = *monitor.result().lower_bound;
    const double hourly_gap =
        std::clamp(joint_.standing().cost - bound, 0.0, 0.05 * std::abs(bound)) / hours;
    search_.search(hourly_gap, work, should_stop);
    offer(monitor);
  }

  /// The first ascent goes on to its end; each later one begins hot again, and cools more slowly.
  void tighten(Monitor& monitor) {
    const double gap = std::clamp(monitor.result().gap().value_or(1), 1e-5, 0.02);
    const bool is_first = patience_ == 0;
    patience_ = is_first ? 1 : std::min(most_patience, patience_growth * patience_);
    if (climb(is_first ? ascent_.step() : ascent_.restart(later_start * gap, patience_),
              is_first ? std::min(ascent_end, later_end * gap) : later_end * gap, monitor)) {
      construct(monitor);
      offer(monitor);
    }
  }

  /// The work done since the first schedule, as a share of what an effort of 1 allots.
  double own_effort(const Monitor& monitor) const {
    return spent() / usual_work_ /
           std::max(keenness(options_), monitor.result().cost ? 1 : persistence);
  }
  double exact_effort() const {
    return spent() < usual_work_ ? unlimited : exact_->effort_so_far();
  }
  double spent() const { return bound_work_ + joint_.work() - first_work_; }
  bool is_spent(const Monitor& monitor) const {
    return exact_ &&
           std::min(own_effort(monitor), exact_effort()) >= most_effort(options_, monitor);
  }

  /// Whichever of this method and the MILP has used less of its allotted work goes next.
  void improve(Monitor& monitor) {
    if (!model::is_in_steps(problem_)) {
      restated_ = model::in_steps(problem_);
    }
    exact_.emplace(restated_ ? *restated_ : problem_, options_, monitor,
                   [this](Schedule schedule, Monitor& own) {
                     search_.adopt(commitments_of(schedule));
                     schedule_.offer(std::move(schedule), own);
                   });
    usual_work_ = std::max(
        least_work, work_per_unit_hour * system().units() * system().hours * scenarios_.count());
    // Rows beyond the two of each hour make all work dearer, by about as much as they did this.
    if (const couplings::Pool& pool = ascent_.rounds(0).pool(); pool.size() > pool.first_other()) {
      usual_work_ = std::max(usual_work_, first_ascents * bound_work_);
    }
    first_work_ = bound_work_ + joint_.work();
    bool searches_next = false;
    double turn = search_share * usual_work_;
    while (!monitor.should_finish("search") && !is_spent(monitor)) {
      if (exact_effort() < own_effort(monitor)) {
        exact_->take_turn();
      } else if (std::exchange(searches_next, !searches_next)) {
        search(std::exchange(turn, turn * turn_growth), monitor);
      } else {
        tighten(monitor);
      }
    }
  }

  const Case& problem_;
  const Options& options_;
  resources::ScenarioSet scenarios_;
  resources::ScenarioSet::Call<int> diagnose_;
  dual::JointAscent ascent_;
  primal::JointDispatch joint_;
  primal::JointSearch search_;
  JointSchedule schedule_;
  WaterLedScenarios water_;
  std::optional<Case> restated_;
  std::optional<ExactTurns> exact_;
  double usual_work_ = 0;
  double first_work_ = 0;
  double cost_ceiling_ = 0;
  double bound_work_ = 0;
  double patience_ = 0;  ///< of the last ascent; none while the first is unfinished
  double offered_cost_ = unlimited;
  int constructions_ = 0;
};

}  // namespace

std::unique_ptr<Algorithm> make_stochastic(const Case& problem, std::span<const std::byte> dealt,
                                           parallel::Crew& crew,
                                           const parallel::Communicator& ranks,
                                           const Options& options) {
  return std::make_unique<Stochastic>(problem, dealt, crew, ranks, options);
}

}  // namespace penstock::methods
