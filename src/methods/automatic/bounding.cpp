#include "methods/automatic/bounding.hpp"

#include <cmath>

#include "dual/priority_list.hpp"

namespace penstock::methods {
namespace {

// Chosen as those of dual/tuning.hpp were.

// The first ascent's temperatures, as shares of an hour's cost. It starts hot enough to leave a
// priority list's prices, and ends where its bound is within about 0.01% of the best.
constexpr double cold_start = 0.012;
constexpr double warm_start = 0.003;
constexpr double first_ascent_end = 3e-5;
// Later ascents start and end at shares of the gap that is left, so that they resolve just that.
// Nodes are many, and end soonest.
constexpr double slow_start = 0.5;
constexpr double slow_end = 0.003;
constexpr double cut_start = 0.5;
constexpr double cut_end = 0.004;
constexpr double node_start = 0.3;
constexpr double node_end = 0.01;

/// That gap counts as at least and at most this.
constexpr double narrowest_gap = 1e-5;
constexpr double broadest_gap = 0.02;

// How many times more slowly than the first each ascent cools.
constexpr double slow_patience = 1.5;
constexpr double cut_patience = 1;
constexpr double node_patience = 0.8;
/// Rounds enter the tally once within this factor of the final temperature: about the last 30.
constexpr double tally_range = 20;
/// Branching begins once a pass of cuts closes less than this share of the gap, or after so many.
constexpr double worthwhile_cut_gain = 0.04;
constexpr int most_cut_passes = 8;
/// Ends an ascent that stays hot, as on a case without a schedule.
constexpr int most_rounds = 400;

// Work that is not counted where it is done, in about nanoseconds, as measured.
constexpr double work_of_round = 3000;
constexpr double work_of_round_per_hour = 600;
constexpr double work_of_cuts_per_unit_hour = 200;

}  // namespace

Bounding::Bounding(const resources::System& system, dual::Rounds& rounds, Monitor& monitor,
                   const std::optional<Prices>& start)
    : system_(system),
      rounds_(rounds),
      monitor_(monitor),
      pool_(rounds.pool()),
      finder_(pool_, rounds.threads()),
      centre_(start ? *start : dual::priority_list_prices(system)) {
  ascent_.emplace(pool_, pool_.numbered(centre_), start ? warm_start : cold_start);
}

/// No schedule above this is wanted, or there is none at all.
double Bounding::cutoff() const {
  return monitor_.result().cost ? monitor_.sufficient_bound()
                                : system_.cost_ceiling + 1e-6 * std::abs(system_.cost_ceiling) + 1;
}

double Bounding::gap_share() const {
  return std::clamp(monitor_.result().gap().value_or(1), narrowest_gap, broadest_gap);
}

dual::Round Bounding::solve_round(const dual::Multipliers& multipliers, bool with_schedules,
                                  std::span<const dual::Fixing> fixings) {
  dual::Round round = rounds_.solve(multipliers, with_schedules, fixings);
  work_ += static_cast<double>(round.work) + work_of_round_per_hour * system_.hours + work_of_round;
  if (stage_ <= Stage::slow_ascent) {
    const Prices prices = pool_.basic(multipliers);
    monitor_.prove(prices, round);
    if (round.stuck.empty()) {
      monitor_.record(prices, round.value, dual::after_offers(system_, prices, round.unmet));
    }
  } else if (stage_ == Stage::cuts) {
    monitor_.prove_bound(round.value);
  }
  return round;
}

Bounding::Climb Bounding::climb(double final_temperature, double tally_below,
                                std::span<const dual::Fixing> fixings) {
  const char* phase = stage_ == Stage::cuts        ? "cuts"
                      : stage_ == Stage::branching ? "branch"
                                                   : "dual";
  Climb climb;
  if (tally_below > 0) {
    climb.tally.emplace(system_);
  }
  for (int count = 0; !climb.complete; ++count) {
    // With no schedule yet, leave half of the time for finding one.
    climb.complete = ascent_->temperature() <= final_temperature || count == most_rounds ||
                     (stage_ == Stage::ascent && monitor_.is_half_time());
    const bool tallied = climb.tally && (climb.complete || ascent_->temperature() < tally_below);
    climb.mean = climb.complete ? ascent_->mean() : ascent_->multipliers();
    climb.last = solve_round(climb.mean, tallied || climb.complete, fixings);
    climb.bound = std::max(climb.bound, climb.last.value);
    if (climb.bound >= cutoff() || monitor_.should_finish(phase)) {
      climb.complete = false;
      break;
    }
    if (tallied) {
      climb.tally->add(climb.last);
    }
    if (!climb.complete) {
      const parallel::Stopwatch watch;
      const double work_before = ascent_->work();
      finder_.follow(climb.last, *ascent_);
      ascent_->step(climb.last);
      work_ += system_.sites.size() > 1 ? ascent_->work() - work_before : 0;
      monitor_.timing().multiplier_seconds += watch.seconds();
    }
  }
  return climb;
}

std::optional<Bounding::Lead> Bounding::lead_of(const Climb& climb) const {
  if (!climb.complete) {
    return std::nullopt;
  }
  Lead lead{pool_.named(climb.mean), {}};
  for (int unit = 0; unit < system_.units(); ++unit) {
    lead.commitment.push_back(
        primal::hours_on(dual::runs_of(system_, climb.last, unit), system_.hours));
  }
  return lead;
}

std::optional<Bounding::Lead> Bounding::begin() {
  Climb first = climb(first_ascent_end, 0, {});
  if (first.bound >= cutoff() && !monitor_.is_infeasible()) {
    // There is no schedule. The starting prices still lead to one that shows where it fails.
    first.mean = pool_.numbered(centre_);
    first.last = rounds_.solve(first.mean, true, {});
    first.complete = true;
  }
  centre_ = pool_.named(first.mean);
  stage_ = Stage::slow_ascent;
  return lead_of(first);
}

std::optional<Bounding::Lead> Bounding::tighten(double allotted_work) {
  switch (stage_) {
    case Stage::slow_ascent:
      return ascend_slowly();
    case Stage::cuts:
      return add_cuts();
    case Stage::branching:
      return branch(allotted_work);
    default:
      return std::nullopt;
  }
}

std::optional<Bounding::Lead> Bounding::ascend_slowly() {
  const double gap = gap_share();
  ascent_->restart(pool_.numbered(centre_), slow_start * gap, slow_patience);
  Climb slow = climb(slow_end * gap, tally_range * slow_end * gap, {});
  stage_ = Stage::cuts;
  if (slow.complete) {
    centre_ = pool_.named(slow.mean);
  }
  cuts_.resize(static_cast<std::size_t>(system_.hours) * dual::cut_slots(system_));
  rounds_.set_cuts(cuts_);
  best_ = pool_.numbered(centre_);
  tally_.emplace(std::move(*slow.tally));
  ascent_.emplace(pool_, best_, cut_start * gap);
  return lead_of(slow);
}

std::optional<Bounding::Lead> Bounding::add_cuts() {
  const double gap = gap_share();
  const double before = *monitor_.result().lower_bound;
  const int renewed = dual::renew_cuts(pool_, *tally_, best_, rounds_.first_cut_row(), cuts_);
  rounds_.set_cuts(cuts_);
  work_ += work_of_cuts_per_unit_hour * system_.hours * system_.units();
  std::optional<Lead> lead;
  if (renewed > 0) {
    ascent_->restart(best_, cut_start * gap, cut_patience);
    Climb cut = climb(cut_end * gap, tally_range * cut_end * gap, {});
    lead = lead_of(cut);
    best_ = cut.mean;
    tally_.emplace(std::move(*cut.tally));
  }
  const double bound = *monitor_.result().lower_bound;
  if (bound - before <=
          worthwhile_cut_gain * gap * std::abs(bound - monitor_.result().future_cost) ||
      ++cut_passes_ >= most_cut_passes) {
    stage_ = Stage::branching;
    branching_.emplace(system_, dual::Branching::Node{{}, best_, bound});
  }
  return lead;
}

std::optional<Bounding::Lead> Bounding::branch(double allotted_work) {
  const double limit = work_ + allotted_work;
  std::optional<Lead> lead;
  while (work_ < limit && !monitor_.should_finish("branch")) {
    std::optional<dual::Branching::Node> node = branching_->take();
    if (!node) {
      stage_ = Stage::exhausted;
      break;
    }
    const double gap = gap_share();
    branching_->write_counts(*node, cuts_);
    rounds_.set_cuts(cuts_);
    ascent_->restart(node->multipliers, node_start * gap, node_patience);
    const Climb found = climb(node_end * gap, tally_range * node_end * gap, node->fixings);
    node->multipliers = found.mean;
    branching_->give_back(std::move(*node), found.bound, *found.tally, cutoff());
    monitor_.prove_bound(branching_->bound());
    if (found.complete) {
      lead = lead_of(found);
    }
  }
  return lead;
}

}  // namespace penstock::methods
