#include "resources/thermal/ramp_dp.hpp"

namespace penstock::resources {

void RampDp::solve(const RampStages& stages, Response& response) {
  const ThermalModel& unit = stages.unit;
  curve_.assign(unit.envelope);
  idle_.reset(unit, unit.hours, unit.before, stages.start_price);
  offsets_.assign(unit.hours + 1, impossible);
  preferred_mw_.resize(unit.hours);
  live_ = 0;
  if (unit.before.on && unit.before.hours >= unit.minimum_up) {
    idle_.offer_stop(0, 0, IdleStates::earlier);
  }
  for (int hour = 0; hour < unit.hours; ++hour) {
    const double start_value = idle_.start_at(hour, stages.duties[hour]);
    if (stages.duties[hour] == Duty::off) {
      live_ = 0;
      continue;
    }
    if (hour == 0 && unit.before.on) {
      // The duties hold this run on for as long as its minimum up time needs.
      Family& family = new_family(IdleStates::earlier);
      family.mature = family.cheapest;
      stages.stage(curve_, 0, middle_hour, family.cost);
      if (stages.stage(curve_, 0, last_hour, scratch_)) {
        idle_.offer_stop(1, scratch_.minimum().value, IdleStates::earlier);
      }
      continue;
    }
    if (live_ > 0) {
      come_of_age(hour - std::max(unit.minimum_up, 2) + 1);
      advance_families(stages, hour);
      merge_families();
    }
    if (start_value < impossible) {
      begin_run(stages, hour, start_value);
    }
  }

  IdleStates::Choice running;
  for (int k = 0; k < live_; ++k) {
    const double value = families_[k].cost.minimum().value + families_[k].cheapest.value;
    if (value < running.value) {
      running = {value, families_[k].cheapest.hour};
    }
  }
  const IdleStates::Choice resting = idle_.finish(IdleStates::never);
  response.value = std::min(running.value, resting.value);
  response.runs.clear();
  bool last_run_known = false;
  if (running.value < resting.value) {
    idle_.trace_from_run(running.hour, unit.hours, response.runs);
    last_run_known =
        running.hour == families_[0].first_start && oldest_since_ <= response.runs[0].begin;
  } else if (resting.value < impossible) {
    idle_.trace_from_stop(resting.hour, response.runs);
  }
  for (const Run& run : response.runs) {
    const bool known = last_run_known && run.end == unit.hours;
    trace_outputs(stages, run, known ? families_[0].cost.minimum().mw : dispatch_run(stages, run),
                  response);
  }
  stages.fill_reserves(response);
}

RampDp::Family& RampDp::new_family(int start) {
  if (live_ == std::ssize(families_)) {
    families_.emplace_back();
  }
  if (live_ == 0) {
    oldest_since_ = std::max(start, 0);
  }
  Family& family = families_[live_++];
  family.first_start = start;
  family.last_start = start;
  family.mature = {};
  family.cheapest = {0, start};
  offsets_[start + 1] = 0;
  return family;
}

void RampDp::come_of_age(int start) {
  for (int k = 0; k < live_ && start >= 0; ++k) {
    Family& family = families_[k];
    if (family.first_start <= start && start <= family.last_start &&
        offsets_[start + 1] < family.mature.value) {
      family.mature = {offsets_[start + 1], start};
    }
  }
}

void RampDp::advance_families(const RampStages& stages, int hour) {
  const Stretch& limits = stages.unit.at(hour);
  const bool may_stop = hour + 1 < stages.unit.hours && stages.duties[hour + 1] != Duty::on &&
                        !limits.vertices[last_hour].empty();
  // A last hour differs from a middle one by more than its cap only if it earns less, or by its
  // floor.
  const bool stop_differs =
      may_stop && (limits.floor_mw[last_hour] > limits.low_mw ||
                   stages.paid(hour, last_hour) != stages.paid(hour, middle_hour) ||
                   ((stages.prices.reserve[hour] > 0 || stages.products != nullptr) &&
                    limits.reach_mw[last_hour] < limits.reach_mw[middle_hour]));
  stages.stage(curve_, hour, middle_hour, stage_);
  if (stop_differs) {
    stages.stage(curve_, hour, last_hour, last_stage_);
  }
  const ConvexFunction::Ramp ramp = stages.ramp_into(hour, middle_hour);
  for (int k = live_ - 1; k >= 0; --k) {
    Family& family = families_[k];
    const bool stops = may_stop && family.mature.value < impossible;
    if (stops && stop_differs) {
      widened_.assign_widened(family.cost, stages.ramp_into(hour, last_hour));
      if (scratch_.assign_sum(widened_, last_stage_)) {
        idle_.offer_stop(hour + 1, scratch_.minimum().value + family.mature.value,
                         family.mature.hour);
      }
    }
    preferred_mw_[hour] = widened_.assign_widened(family.cost, ramp);
    if (!family.cost.assign_sum(widened_, stage_)) {
      oldest_since_ = k == 0 ? hour + 1 : oldest_since_;
      drop_family(k);
    } else if (stops && !stop_differs) {
      idle_.offer_stop(hour + 1,
                       family.cost.minimum(limits.high_mw[last_hour]).value + family.mature.value,
                       family.mature.hour);
    }
  }
}

void RampDp::drop_family(int index) {
  for (int start = families_[index].first_start; start <= families_[index].last_start; ++start) {
    offsets_[start + 1] = impossible;
  }
  std::rotate(families_.begin() + index, families_.begin() + index + 1, families_.begin() + live_);
  --live_;
}

void RampDp::merge_families() {
  for (int k = live_ - 1; k > 0; --k) {
    Family& older = families_[k - 1];
    Family& younger = families_[k];
    if (!older.cost.has_shape_of(younger.cost)) {
      continue;
    }
    const double shift = younger.cost.value_at_low() - older.cost.value_at_low();
    for (int start = younger.first_start; start <= younger.last_start; ++start) {
      offsets_[start + 1] += shift;
    }
    for (const auto member : {&Family::mature, &Family::cheapest}) {
      if ((younger.*member).value + shift < (older.*member).value) {
        older.*member = {(younger.*member).value + shift, (younger.*member).hour};
      }
    }
    older.last_start = younger.last_start;
    std::rotate(families_.begin() + k, families_.begin() + k + 1, families_.begin() + live_);
    --live_;
  }
}

void RampDp::begin_run(const RampStages& stages, int hour, double start_value) {
  if (stages.unit.minimum_up == 1 && stages.stage(curve_, hour, only_hour, scratch_)) {
    idle_.offer_stop(hour + 1, start_value + scratch_.minimum().value, hour);
  }
  if (!stages.stage(curve_, hour, first_hour, scratch_)) {
    return;
  }
  scratch_.add(start_value);
  for (int k = 0; k < live_; ++k) {
    if (families_[k].cost.undercuts(scratch_, families_[k].cheapest.value)) {
      return;
    }
  }
  std::swap(new_family(hour).cost, scratch_);
}

/// Repeats the forward pass for one run, to learn its preferred outputs. Returns its last output.
double RampDp::dispatch_run(const RampStages& stages, const Run& run) {
  stages.stage(curve_, run.begin, place_in(stages.unit, run, run.begin), scratch_);
  for (int hour = run.begin + 1; hour < run.end; ++hour) {
    const Place place = place_in(stages.unit, run, hour);
    stages.stage(curve_, hour, place, stage_);
    preferred_mw_[hour] = widened_.assign_widened(scratch_, stages.ramp_into(hour, place));
    scratch_.assign_sum(widened_, stage_);
  }
  return scratch_.minimum().mw;
}

void RampDp::trace_outputs(const RampStages& stages, const Run& run, double last_mw,
                           Response& response) const {
  response.mw[run.end - 1] = last_mw;
  for (int hour = run.end - 1; hour > run.begin; --hour) {
    response.mw[hour - 1] = stages.step_back(response.mw[hour], preferred_mw_[hour]);
  }
}

}  // namespace penstock::resources
