#include "methods/automatic/water_led.hpp"

#include <algorithm>

#include "methods/effort.hpp"
#include "methods/warm_start.hpp"
#include "methods/water_rules.hpp"

namespace penstock::methods {
namespace {

constexpr double branching_work = 5;          // times that up to the first schedule
constexpr double least_branching_work = 3e9;  // where nothing else follows
constexpr double first_review = 0.5;  // by then most cases are proven, and the commitment is good
constexpr int passes_of_search = 3;   // which together cost about a fifth of an LP
constexpr int lanes_of_search = 2;

}  // namespace

WaterLed::WaterLed(const resources::System& system, primal::WholeWater& whole,
                   primal::Recovery& recovery, const Options& options, Monitor& monitor)
    : system_(system),
      whole_(whole),
      recovery_(recovery),
      options_(options),
      monitor_(monitor),
      is_alone_(has_large_lp(system)),
      next_review_(first_review) {
  whole_.stop_when([this] { return monitor_.should_finish("water"); });
}

bool WaterLed::lead() {
  if (!is_led_by_water(system_)) {
    return false;
  }
  start();
  const double first_work = work();
  const auto allotted_work = [&] {
    return is_alone_ ? std::max(least_branching_work, branching_work * first_work) *
                           most_effort(options_, monitor_) * keenness(options_)
                     : branching_work * first_work;
  };
  while (!open_.empty() && !monitor_.should_finish("water") &&
         work() - first_work < allotted_work()) {
    branch();
  }
  return monitor_.should_finish("water") || (is_alone_ && monitor_.result().cost);
}

void WaterLed::improve_plans(std::vector<resources::WaterPlan>& hydro,
                             std::vector<resources::WaterPlan>& reservoirs) const {
  if (best_plans_) {
    hydro = best_plans_->hydro;
    reservoirs = best_plans_->reservoirs;
  }
}

void WaterLed::review(const primal::Dispatch& dispatch, double effort) {
  if (effort >= next_review_ && primal::holds_reservoirs(system_)) {
    next_review_ = 2 * effort;
    free_water(dispatch.commitment());
  }
}

double WaterLed::cutoff() const {
  return monitor_.result().cost ? monitor_.sufficient_bound() : above_any_cost(system_);
}

void WaterLed::start() {
  const auto take = [&](const primal::WholeWater::Sighting& seen) {
    dual::Round round;
    round.value = seen.bound;
    monitor_.prove(seen.prices, round);
    if (seen.is_near) {
      monitor_.record(seen.prices, seen.bound, {seen.unmet_mw.energy, seen.unmet_mw.reserve});
    }
  };
  const primal::Decisions none(system_.units());
  primal::WholeWater::Relaxed root =
      whole_.relax(none, relaxed_tolerance(options_), above_any_cost(system_), take);
  if (monitor_.result().lower_bound > above_any_cost(system_)) {
    monitor_.prove_infeasible("no schedule keeps the limits of the water and meets the demand");
  } else if (root.is_solved) {
    prices_ = root.prices;
    realise(root);
    try_warm_start();
    open_.emplace(root.bound, Node{none, std::move(root.mixes)});
  }
}

void WaterLed::try_warm_start() {
  const std::vector<resources::Commitment> warm = starting_commitments(options_);
  if (!is_alone_ || warm.empty() || monitor_.should_finish("repair")) {
    return;
  }
  resources::Commitment commitment = recovery_.dispatch().commitment();
  for (int unit = 0; unit < system_.units(); ++unit) {
    if (primal::is_runnable(system_.unit(unit), warm[0][unit])) {
      commitment[unit] = warm[0][unit];
    }
  }
  free_water(commitment);
}

/// Splits the part with the least bound.
void WaterLed::branch() {
  const auto taken = open_.extract(open_.begin());
  const std::vector<primal::Decisions> parts =
      primal::split(system_, taken.mapped().decisions, taken.mapped().mixes);
  if (parts.empty()) {
    closed_bound_ = std::min(closed_bound_, taken.key());
  }
  std::optional<primal::WholeWater::Relaxed> best;
  for (const primal::Decisions& decisions : parts) {
    primal::WholeWater::Relaxed relaxed =
        whole_.relax(decisions, relaxed_tolerance(options_), cutoff());
    const double bound = std::max(taken.key(), relaxed.bound);
    if (!relaxed.is_solved) {
      closed_bound_ = std::min(closed_bound_, bound);
      continue;
    }
    open_.emplace(bound, Node{decisions, relaxed.mixes});
    if (!best || relaxed.bound < best->bound) {
      best = std::move(relaxed);
    }
  }
  monitor_.prove_bound(std::min(closed_bound_, open_.empty() ? unlimited : open_.begin()->first));
  if (best && !monitor_.should_finish("water")) {
    realise(*best);
  }
}

void WaterLed::realise(const primal::WholeWater::Relaxed& relaxed) {
  const resources::Commitment rounded = primal::round_mixes(system_, relaxed.mixes);
  if (rounding_suffices_.value_or(true)) {
    const bool has_schedule = free_water(rounded);
    rounding_suffices_ = rounding_suffices_.value_or(has_schedule);
  }
  if (!monitor_.should_finish("repair")) {
    recover(rounded, relaxed);
  }
}

/// Rounding often misses rows that only thermal units can meet. The usual recovery mends that, with
/// the water held as the relaxation ran it; then the water is set free again.
void WaterLed::recover(const resources::Commitment& rounded,
                       const primal::WholeWater::Relaxed& relaxed) {
  const auto should_finish = [&] { return monitor_.should_finish("repair"); };
  recovery_.construct(
      rounded, relaxed.prices,
      primal::hold_water(system_, relaxed.prices, relaxed.plans.hydro, relaxed.plans.reservoirs),
      should_finish);
  const double gap = std::max(0.0, recovery_.dispatch().cost_without_imbalance() - relaxed.bound);
  for (int pass = 0; pass < passes_of_search && !should_finish(); ++pass) {
    recovery_work_ +=
        static_cast<double>(recovery_.search(relaxed.prices, gap / system_.hours, lanes_of_search));
  }
  free_water(recovery_.dispatch().commitment());
}

/// True if that gives a schedule.
bool WaterLed::free_water(const resources::Commitment& commitment) {
  if (!dispatched_.insert(commitment).second) {
    return false;
  }
  auto found = whole_.dispatch(commitment, monitor_.result().cost.value_or(unlimited),
                               settling_tolerance(options_));
  if (!found) {
    return false;
  }
  if (found->cost < best_cost_) {
    best_cost_ = found->cost;
    best_plans_ = std::move(found->plans);
  }
  return found->completed && monitor_.offer(std::move(*found->completed));
}

}  // namespace penstock::methods
