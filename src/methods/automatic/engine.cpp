#include "methods/automatic/engine.hpp"

#include <algorithm>
#include <cmath>

#include "methods/algorithm.hpp"
#include "methods/effort.hpp"

namespace penstock::methods {
namespace {

// Work is counted in steps of about a nanosecond. The usual work is what follows the first schedule
// by default; it was set so that the benchmark's families stop where gains have slowed.
constexpr double work_per_unit_hour = 5e4;
constexpr double work_in_further_scenario = 1e4;  // for each unit and hour
constexpr double least_work = 6e7;                // for each of up to three scenarios
constexpr double persistence = 30;  // times the usual work, while there is no schedule

/// An ascent takes about so many rounds. It takes more where held resources set the prices, since
/// they jump at every price, and where it must end at the very optimum of an LP.
constexpr double usual_rounds = 100;
constexpr double slowness_if_all_held = 40;
constexpr double slowness_of_lp = 10;

/// Of the demand's worth at a typical price: what the LPs cannot resolve.
constexpr double negligible_share = 5e-9;

class Automatic final : public Algorithm {
 public:
  Automatic(const Case& problem, resources::ScenarioSet& scenarios, const Options& options)
      : engine_(problem, scenarios, options) {}

  void run(Monitor& monitor) override {
    engine_.begin(monitor);
    std::vector<std::unique_ptr<Worker>> workers;
    for (const auto make :
         {make_parts, make_rounding, make_construction, make_warm_start, make_ray,
          make_free_dispatch, make_search, make_bounding, make_relaxing, make_milp}) {
      workers.push_back(make(engine_));
    }
    run_workers(workers, engine_.options, monitor, [&] {
      review(monitor);
      return !is_nothing_left(monitor);
    });
  }

  dual::Rounds::Usage subproblem_usage() const override { return engine_.lagrangian.usage(); }

 private:
  /// Beside an operating cost of nothing, no gap can be proven.
  bool is_nothing_left(const Monitor& monitor) const {
    const Result& result = monitor.result();
    double worth = 0;
    for (const double mw : engine_.system().problem.demand_mw) {
      worth += negligible_share * engine_.system().price_scale * std::abs(mw);
    }
    return result.cost && result.lower_bound &&
           std::abs(*result.cost - result.future_cost) < worth &&
           *result.cost - *result.lower_bound < worth &&
           monitor.sufficient_bound() > *result.lower_bound;
  }

  void review(Monitor& monitor) {
    if (engine_.has_no_gains && monitor.result().cost) {
      monitor.prove_bound(0);
    }
    monitor.timing().multiplier_seconds = engine_.lagrangian.step_seconds();
    if (monitor.result().cost || monitor.is_infeasible() || !engine_.recovery.has_dispatch()) {
      return;
    }
    const std::string misses = engine_.schedules.describe_imbalance();
    monitor.explain_failure(misses);
    if (monitor.result().lower_bound <= engine_.above_any_cost) {
      return;
    }
    monitor.prove_infeasible(
        engine_.problem.scenarios.empty()
            ? "no commitment meets demand and reserve in every hour within the units' own rules" +
                  (misses.empty() ? misses : "; " + misses)
            : "no commitment lets every scenario keep every rule\n" + misses);
  }

  Engine engine_;
};

}  // namespace

Engine::Engine(const Case& user_case, resources::ScenarioSet& set, const Options& given)
    : problem(user_case),
      options(given),
      scenarios(set),
      leads(set.slots()),
      lagrangian(set, leads, given.partition),
      relaxation(user_case, set, leads),
      recovery(set, leads),
      schedules(user_case, set, leads, recovery, relaxation),
      sum_ceilings(set.enrol<int>([](int, const resources::ScenarioSet::Visit& visit) {
        visit.sums.add(0, visit.weight * resources::above_any_cost(visit.system));
        visit.sums.add(1, visit.system.cost_floor < 0 ? 1 : 0);
      })) {
  if (set.count() == 1) {
    parts.emplace(system(), set.crew(0));
  }
}

void Engine::begin(Monitor& own_monitor) {
  monitor = &own_monitor;
  const std::vector<double> sums = sum_ceilings(0, 2).sums;
  above_any_cost = sums[0];
  has_no_gains = sums[1] == 0;
  const double unit_hours = std::max(1.0, 1.0 * system().units()) * system().hours;
  usual_work = std::max(
      least_work * std::min(3, scenarios.count()),
      unit_hours * (work_per_unit_hour + work_in_further_scenario * (scenarios.count() - 1)));
  held_share = std::min(
      1.0, primal::held_mw(system()) / std::max(1.0, std::ranges::max(system().problem.demand_mw)));
}

void Engine::announce(Announcement announcement) {
  announcement.number = lead.number + 1;
  lead = announcement;
}

double Engine::cutoff() const {
  return monitor->result().cost ? monitor->sufficient_bound() : above_any_cost;
}

double Engine::allotment(double share) const {
  return share * usual_work *
         std::max(effort_for_gap(options), monitor->result().cost ? 1 : persistence);
}

double Engine::estimated_ascent_work() const {
  return usual_rounds * lagrangian.estimated_round_work() *
         (1 + slowness_if_all_held * held_share * held_share * held_share) *
         (primal::has_commitment_to_choose(system()) ? 1 : slowness_of_lp);
}

std::unique_ptr<Algorithm> make_automatic(const Case& problem, resources::ScenarioSet& scenarios,
                                          const Options& options) {
  return std::make_unique<Automatic>(problem, scenarios, options);
}

}  // namespace penstock::methods
