// The contents with which a window's storage units and reservoirs start and end.

#include "study/horizon/stores.hpp"

#include <algorithm>
#include <cmath>

#include "model/fields.hpp"
#include "model/name_index.hpp"
#include "model/outages.hpp"
#include "model/rules.hpp"
#include "model/scenarios.hpp"
#include "model/storage.hpp"
#include "study/horizon/cut.hpp"

namespace penstock::study {
namespace {

using LakeFields = model::Schema<Reservoir>;

int delay_steps(const Case& problem, const Reservoir& lake) {
  return nearest_steps(problem, lake.delay_hours + lake.delay_fraction);
}

double on_straight_line(const Cut& cut, double first, std::optional<double> last, int step) {
  return std::lerp(first, last.value_or(first), static_cast<double>(step) / cut.whole.hours);
}

double level_after(const Case& whole, const Schedule& schedule, std::size_t index, int steps) {
  const StorageUnit& unit = whole.storage[index];
  if (steps > 0 && model::states_level(unit)) {
    return std::clamp(schedule.storage_fill[index][steps - 1] * unit.maximum_mwh, unit.minimum_mwh,
                      unit.maximum_mwh);
  }
  double level = unit.initial_mwh;
  for (int step = 0; step < steps; ++step) {
    const double mw = schedule.storage_mw[index][step];
    level *= step > 0 ? model::kept_share(unit, step, model::step_hours(whole)) : 1;
    level -=
        (mw > 0 ? mw : unit.efficiency * mw) * unit.step_weight[step] * model::step_hours(whole);
  }
  return std::clamp(level, unit.minimum_mwh, unit.maximum_mwh);
}

/// `step` may lie before the horizon, by as much as the delay.
double release_in(const Case& whole, const Schedule& schedule, std::size_t index, int step) {
  const Reservoir& lake = whole.reservoirs[index];
  return step < 0 ? lake.initial_release[step + delay_steps(whole, lake)]
                  : std::max(0.0, schedule.reservoir_release[index][step]);
}

std::vector<double> volumes_after(const Case& whole, const Schedule& schedule, int steps) {
  const model::NameIndex lakes(whole.reservoirs);
  std::vector<double> gains(whole.reservoirs.size());
  for (std::size_t index = 0; index < gains.size(); ++index) {
    const Reservoir& lake = whole.reservoirs[index];
    const int below = lakes.find(lake.downstream);
    const int delay = delay_steps(whole, lake);
    for (int step = 0; step < steps; ++step) {
      gains[index] += lake.inflow[step] - release_in(whole, schedule, index, step);
      if (below >= 0) {
        gains[below] += release_in(whole, schedule, index, step - delay);
      }
    }
  }
  for (std::size_t index = 0; index < whole.pumps.size(); ++index) {
    for (int step = 0; step < steps; ++step) {
      gains[lakes.find(whole.pumps[index].from)] -= schedule.pump_flow[index][step];
      gains[lakes.find(whole.pumps[index].to)] += schedule.pump_flow[index][step];
    }
  }
  std::vector<double> volumes;
  for (const Reservoir& lake : whole.reservoirs) {
    volumes.push_back(lake.initial_volume + gains[volumes.size()] * model::step_hours(whole));
  }
  return volumes;
}

double within_limits(const Reservoir& lake, int step, double volume) {
  return std::clamp(volume, model::minimum_volume(lake, step), model::maximum_volume(lake, step));
}

/// Narrows a pair of limits in one step, as far towards [low, high] as they allow.
void narrow(Reservoir& lake, int steps, int step,
            std::pair<model::ByStep<Reservoir>, model::ByStep<Reservoir>> limits, double low,
            double high) {
  const double least = model::get(lake, limits.first)[step];
  const double most = model::get(lake, limits.second)[step];
  for (const auto& [limit, wanted] : {std::pair(limits.first, low), {limits.second, high}}) {
    const Series old = model::get(lake, limit);
    if (const double value = std::clamp(wanted, least, most); value != old[step]) {
      auto values = old.is_constant() ? std::vector(steps, old[0]) : old.values();
      values[step] = value;
      model::set(lake, limit, values);
    }
  }
}

void narrow_release(Reservoir& lake, int steps, int step, double low, double high) {
  narrow(lake, steps, step, {LakeFields::minimum_release, LakeFields::maximum_release}, low, high);
}

/// Where the future cost weighs a reservoir's water, and the user sets it no target, it needs none.
bool is_left_to_its_value(const Case& whole, const Reservoir& lake) {
  const auto names_it = [&](const FutureCut& cut) {
    return std::ranges::count(cut.terms, lake.name, &VolumeCost::reservoir) > 0;
  };
  return lake.final_volume.value_or(lake.initial_volume) <=
             model::minimum_volume(lake, whole.hours - 1) &&
         (lake.water_value != 0 || std::ranges::any_of(whole.future_cost, names_it));
}

void follow_straight_line(const Cut& cut, const Reservoir& original, Reservoir& lake) {
  const auto at = [&](int step) {
    return on_straight_line(cut, original.initial_volume, original.final_volume, step);
  };
  const bool is_free = is_left_to_its_value(cut.whole, original);
  if (cut.window.begin > 0) {
    lake.initial_volume = within_limits(original, cut.window.begin - 1,
                                        is_free ? original.initial_volume : at(cut.window.begin));
  }
  lake.final_volume = within_limits(original, cut.window.end - 1, is_free ? 0 : at(cut.window.end));
}

void carry_water(const Cut& cut, Case& part) {
  const int begin = cut.window.begin;
  const std::vector<double> volumes = volumes_after(cut.whole, *cut.edges.past, begin);
  for (std::size_t index = 0; index < volumes.size(); ++index) {
    Reservoir& lake = part.reservoirs[index];
    lake.initial_volume = within_limits(cut.whole.reservoirs[index], begin - 1, volumes[index]);
    std::vector<double> under_way;
    for (int step = begin - delay_steps(part, lake); step < begin; ++step) {
      under_way.push_back(release_in(cut.whole, *cut.edges.past, index, step));
    }
    if (!under_way.empty()) {
      lake.initial_release = std::move(under_way);
    }
    // A case's first step is free of the ramp, but the join is not.
    const double last = release_in(cut.whole, *cut.edges.past, index, begin - 1);
    const double ramp = lake.release_ramp_limit * cut.step_hours();
    narrow_release(lake, part.hours, 0, last - ramp, last + ramp);
  }
}

/// More water than the guide's does no harm, unless some reservoir cannot let it go.
void follow_guide(const Cut& cut, Case& part) {
  const bool may_overflow = std::ranges::any_of(cut.whole.reservoirs, [](const Reservoir& lake) {
    return std::ranges::min(model::get(lake, LakeFields::maximum_release).values()) < unlimited ||
           lake.release_ramp_limit < unlimited;
  });
  const double excess = may_overflow ? model::tolerance / 10 : unlimited;
  const int last = part.hours - 1;
  const std::vector<double> volumes = volumes_after(cut.whole, *cut.edges.guide, cut.window.end);
  for (std::size_t index = 0; index < volumes.size(); ++index) {
    Reservoir& lake = part.reservoirs[index];
    lake.final_volume = within_limits(lake, last, volumes[index]);
    narrow(lake, part.hours, last, {LakeFields::minimum_volume, LakeFields::maximum_volume}, 0,
           *lake.final_volume + excess);
    const int under_way = std::max(lake.downstream.empty() ? 0 : delay_steps(part, lake),
                                   lake.release_ramp_limit < unlimited ? 1 : 0);
    for (int step = std::max(0, part.hours - under_way); step <= last; ++step) {
      const double release =
          release_in(cut.whole, *cut.edges.guide, index, cut.window.begin + step);
      narrow_release(lake, part.hours, step, release, release + excess);
    }
  }
}

double fullest_end(const Case& window, const StorageUnit& unit) {
  const double hours = model::step_hours(window);
  double level = unit.initial_mwh;
  for (int step = 0; step < window.hours; ++step) {
    const double pumped = model::is_out(unit, step) ? 0 : unit.efficiency * unit.pump_maximum_mw;
    level *= step > 0 ? model::kept_share(unit, step, hours) : 1;
    level = std::min(unit.maximum_mwh,
                     level + (pumped + unit.inflow_mw[step]) * unit.step_weight[step] * hours);
  }
  return level;
}

/// From the top of each river down: a reservoir can count on what those above it do not need for
/// their own targets.
void lower_volume_targets(Case& window) {
  const double hours = model::step_hours(window);
  const std::vector<int> downstream = model::downstream_indices(window.reservoirs);
  const model::NameIndex lakes(window.reservoirs);
  std::vector<double> arriving(downstream.size());
  for (const Pump& pump : window.pumps) {
    arriving[lakes.find(pump.to)] += pump.maximum_flow * window.hours * hours;
  }
  for (const int index : model::upstream_first(downstream)) {
    Reservoir& lake = window.reservoirs[index];
    const int delay = std::min(delay_steps(window, lake), window.hours);
    double water = lake.initial_volume + arriving[index];
    double least_released = 0;
    double least_too_late = 0;
    double most_in_time = 0;
    for (int step = 0; step < window.hours; ++step) {
      water += lake.inflow[step] * hours;
      least_released += model::minimum_release(lake, step) * hours;
      step + delay < window.hours ? most_in_time += model::maximum_release(lake, step)* hours
                                  : least_too_late += model::minimum_release(lake, step) * hours;
    }
    lake.final_volume =
        std::min(lake.final_volume.value_or(lake.initial_volume),
                 std::max(water - least_released, model::minimum_volume(lake, window.hours - 1)));
    if (const int below = downstream[index]; below >= 0) {
      arriving[below] += std::min(water - *lake.final_volume - least_too_late, most_in_time);
      for (int step = 0; step < delay; ++step) {
        arriving[below] += lake.initial_release[step] * hours;
      }
    }
  }
}

}  // namespace

void cut_stores(const Cut& cut, Case& part) {
  for (std::size_t index = 0; index < part.storage.size(); ++index) {
    const StorageUnit& original = cut.whole.storage[index];
    if (original.cyclic) {
      continue;  // each window is a cycle of its own
    }
    const auto level = [&](const Schedule* schedule, int step) {
      return schedule != nullptr
                 ? level_after(cut.whole, *schedule, index, step)
                 : on_straight_line(cut, original.initial_mwh, original.final_mwh, step);
    };
    // No standing loss comes before a first step, so that of the step between two windows is here.
    part.storage[index].initial_mwh =
        level(cut.edges.past, cut.window.begin) *
        (cut.has_past() && cut.window.begin > 0
             ? model::kept_share(original, cut.window.begin, cut.step_hours())
             : 1);
    part.storage[index].final_mwh =
        level(cut.has_guide() ? cut.edges.guide : nullptr, cut.window.end);
  }
  for (std::size_t index = 0; index < part.reservoirs.size(); ++index) {
    follow_straight_line(cut, cut.whole.reservoirs[index], part.reservoirs[index]);
  }
  if (cut.has_past()) {
    carry_water(cut, part);
  }
  if (cut.has_guide()) {
    follow_guide(cut, part);
  }
}

bool lower_unreachable_targets(Case& window) {
  bool has_lowered = false;
  const auto lower = [&](std::optional<double>& target, double initial, double reachable) {
    if (reachable < target.value_or(initial)) {
      target = reachable;
      has_lowered = true;
    }
  };
  for (StorageUnit& unit : window.storage) {
    if (!unit.cyclic) {
      lower(unit.final_mwh, unit.initial_mwh, fullest_end(window, unit));
    }
  }
  for (int scenario = -1; scenario < std::ssize(window.scenarios) && !window.reservoirs.empty();
       ++scenario) {
    Case plain =
        scenario < 0 ? model::without_scenarios(window) : model::scenario_case(window, scenario);
    lower_volume_targets(plain);
    for (std::size_t index = 0; index < plain.reservoirs.size(); ++index) {
      Reservoir& lake = window.reservoirs[index];
      lower(lake.final_volume, lake.initial_volume, plain.reservoirs[index].final_volume.value());
    }
  }
  return has_lowered;
}

}  // namespace penstock::study
