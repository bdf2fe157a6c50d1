#include "resources/thermal/nonconvex_ramp_dp.hpp"

namespace penstock::resources {

bool NonconvexRampDp::solve(const RampStages& stages, std::size_t most_labels, Response& response) {
  const ThermalModel& unit = stages.unit;
  regions_.resize(unit.regions.size());
  for (std::size_t k = 0; k < regions_.size(); ++k) {
    regions_[k].assign(unit.regions[k]);
  }
  idle_.reset(unit, unit.hours, unit.before, stages.start_price);
  labels_.clear();
  steps_.clear();
  endings_.assign(unit.hours + 1, {});
  if (unit.before.on && unit.before.hours >= unit.minimum_up) {
    idle_.offer_stop(0, 0, IdleStates::earlier);
  }
  for (int hour = 0; hour < unit.hours; ++hour) {
    const double start_value = idle_.start_at(hour, stages.duties[hour]);
    next_labels_.clear();
    if (stages.duties[hour] != Duty::off) {
      for (const Place place : {middle_hour, last_hour}) {
        if (hour == 0 && unit.before.on) {
          extend(stages, 0, place, nullptr, 0, IdleStates::earlier);
        }
        for (const Label& label : labels_) {
          extend(stages, hour, place, &label, 0, label.start);
        }
        if (start_value < impossible) {
          extend(stages, hour, static_cast<Place>(place | first_hour), nullptr, start_value, hour);
        }
      }
    }
    if (next_labels_.size() > most_labels) {
      return false;
    }
    std::swap(labels_, next_labels_);
  }

  int last_start = 0;
  for (const Label& label : labels_) {
    if (const auto [mw, value] = label.cost.minimum(); value < endings_.back().value) {
      endings_.back() = {value, mw, label.step};
      last_start = label.start;
    }
  }
  const IdleStates::Choice resting = idle_.finish(IdleStates::never);
  response.value = std::min(endings_.back().value, resting.value);
  response.runs.clear();
  if (endings_.back().value < resting.value) {
    idle_.trace_from_run(last_start, unit.hours, response.runs);
  } else if (resting.value < impossible) {
    idle_.trace_from_stop(resting.hour, response.runs);
  }
  trace_outputs(stages, response);
  return true;
}

/// Takes a run through the hour in each region: `label`'s, or one that begins with `value`.
void NonconvexRampDp::extend(const RampStages& stages, int hour, Place place, const Label* label,
                             double value, int start) {
  const bool stops = (place & last_hour) != 0;
  const bool too_young = start != IdleStates::earlier && hour + 1 - start < stages.unit.minimum_up;
  if (stops && (too_young || hour + 1 == stages.unit.hours)) {
    return;
  }
  Label next{.cost = {}, .start = start};
  if (label != nullptr) {
    next.step = static_cast<int>(steps_.size());
    steps_.push_back(
        {widened_.assign_widened(label->cost, stages.ramp_into(hour, place)), label->step});
  }
  for (const ConvexFunction& region : regions_) {
    if (!stages.stage(region, hour, place, label != nullptr ? stage_ : next.cost) ||
        (label != nullptr && !next.cost.assign_sum(widened_, stage_))) {
      continue;
    }
    next.cost.add(value);
    if (!stops) {
      keep(stages, hour, next);
    } else if (const auto best = next.cost.minimum(); best.value < endings_[hour + 1].value) {
      endings_[hour + 1] = {best.value, best.mw, next.step};
      idle_.offer_stop(hour + 1, best.value, start);
    }
  }
}

void NonconvexRampDp::keep(const RampStages& stages, int hour, const Label& label) {
  const auto beats = [&](const Label& a, const Label& b) {
    const bool as_free = a.start <= b.start || hour + 2 - a.start >= stages.unit.minimum_up;
    return as_free && a.cost.undercuts(b.cost, -1e-10);
  };
  if (std::ranges::none_of(next_labels_, [&](const Label& kept) { return beats(kept, label); })) {
    std::erase_if(next_labels_, [&](const Label& kept) { return beats(label, kept); });
    next_labels_.push_back(label);
  }
}

void NonconvexRampDp::trace_outputs(const RampStages& stages, Response& response) const {
  for (const Run& run : response.runs) {
    response.mw[run.end - 1] = endings_[run.end].mw;
    int step = endings_[run.end].step;
    for (int hour = run.end - 1; hour > run.begin; --hour) {
      response.mw[hour - 1] = stages.step_back(response.mw[hour], steps_[step].preferred_mw);
      step = steps_[step].previous;
    }
  }
  stages.fill_reserves(response);
}

}  // namespace penstock::resources
