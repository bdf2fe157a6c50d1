#include "methods/automatic/water_led.hpp"

#include <algorithm>

#include "methods/effort.hpp"

namespace penstock::methods {
namespace {

/// Water rules if its turbines could meet this share of the peak demand.
constexpr double ruling_share = 0.5;
/// A warm simplex method keeps up with the rounds on a basin of up to so many reservoir-steps.
constexpr int largest_quick_basin = 1500;
constexpr double diving_work = 5;     // times that of the first two LPs
constexpr double first_review = 0.5;  // by then most cases are proven, and the commitment is good
constexpr double tolerance_in_gaps = 0.05;
constexpr double finest_tolerance = 1e-7;
constexpr double coarsest_tolerance = 1e-3;
/// A unit is mixed if its second commitment has at least this weight.
constexpr double least_mixed_weight = 0.02;

/// How much energy hangs on the choice between a mix's commitments.
double doubt_of(const resources::System& system, const primal::Mix& mix) {
  double hours = 0;
  for (const primal::Share& share : std::span(mix.shares).subspan(1)) {
    for (int hour = 0; share.weight >= least_mixed_weight && hour < system.hours; ++hour) {
      hours += share.on[hour] != mix.shares.front().on[hour] ? std::min(share.weight, 1.0) : 0;
    }
  }
  return hours * system.unit(mix.units.front()).largest_mw;
}

bool has_large_lp(const resources::System& system) {
  return std::ranges::any_of(system.ways.basins, [&](const resources::Basin& basin) {
    return !basin.is_network && std::ssize(basin.reservoirs) * system.hours > largest_quick_basin;
  });
}

/// The simplex method's dispatch would hold some reservoirs, and they are much of the supply or are
/// no plain networks.
bool is_led_by_water(const resources::System& system) {
  double turbines_mw = 0;
  for (const Reservoir& lake : system.problem.reservoirs) {
    turbines_mw += lake.turbine.back().mw;
  }
  return has_large_lp(system) ||
         (primal::holds_reservoirs(system) &&
          (turbines_mw >= ruling_share * std::ranges::max(system.problem.demand_mw) ||
           !std::ranges::all_of(system.ways.basins, &resources::Basin::is_network)));
}

}  // namespace

WaterLed::WaterLed(const resources::System& system, parallel::Crew& crew, const Options& options,
                   Monitor& monitor)
    : system_(system),
      crew_(crew),
      options_(options),
      monitor_(monitor),
      next_review_(first_review) {}

primal::WholeWater& WaterLed::whole() {
  if (!whole_) {
    whole_.emplace(system_, crew_, [this] { return monitor_.should_finish("water"); });
  }
  return *whole_;
}

bool WaterLed::lead() {
  if (!is_led_by_water(system_)) {
    return false;
  }
  start();
  const bool is_alone = has_large_lp(system_);
  const double first_work = whole().work();
  const auto may_dive = [&] {
    const double effort = is_alone ? most_effort(options_, monitor_) * keenness(options_) : 1;
    return whole().work() - first_work < diving_work * effort * first_work;
  };
  while (!open_.empty() && !monitor_.should_finish("water") && may_dive()) {
    dive();
  }
  return monitor_.should_finish("water") || (is_alone && monitor_.result().cost);
}

std::optional<Prices> WaterLed::prices() const {
  return root_ ? std::optional<Prices>(root_->prices) : std::nullopt;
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

primal::WholeWater::Tolerance WaterLed::tolerance() const {
  return {std::clamp(tolerance_in_gaps * options_.gap, finest_tolerance, coarsest_tolerance),
          tolerance_in_gaps * options_.absolute_gap};
}

/// No schedule costs this much.
double WaterLed::ceiling() const {
  return system_.cost_ceiling + 1e-6 * std::abs(system_.cost_ceiling) + 1;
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
  root_ = whole().relax(none, tolerance(), ceiling(), take);
  if (monitor_.result().lower_bound > ceiling()) {
    monitor_.prove_infeasible("no schedule keeps the limits of the water and meets the demand");
  } else if (root_) {
    free_water(primal::round_mixes(system_, root_->mixes));
    open_ = {none};
  }
}

void WaterLed::dive() {
  const primal::Decisions decisions = std::move(open_.back());
  open_.pop_back();
  const bool is_root = std::ranges::all_of(decisions, &std::vector<std::uint8_t>::empty);
  const auto relaxed = is_root ? root_ : whole().relax(decisions, tolerance(), cutoff());
  if (!relaxed) {
    return;
  }
  free_water(primal::round_mixes(system_, relaxed->mixes));
  const auto doubt = [&](const primal::Mix& mix) { return doubt_of(system_, mix); };
  const auto mix = std::ranges::max_element(relaxed->mixes, {}, doubt);
  if (mix == relaxed->mixes.end() || doubt(*mix) == 0) {
    return;
  }
  for (auto share = mix->shares.rbegin(); share != mix->shares.rend(); ++share) {
    if (share->weight >= least_mixed_weight) {
      open_.emplace_back(decisions)[mix->units.front()] = share->on;
    }
  }
}

void WaterLed::free_water(const resources::Commitment& commitment) {
  if (!dispatched_.insert(commitment).second) {
    return;
  }
  auto found = whole().dispatch(commitment, monitor_.result().cost.value_or(unlimited));
  if (!found) {
    return;
  }
  if (found->completed) {
    monitor_.offer(std::move(*found->completed));
  }
  if (found->cost < best_cost_) {
    best_cost_ = found->cost;
    best_plans_ = std::move(found->plans);
  }
}

}  // namespace penstock::methods
