// The thermal units of the dispatch LP.

#include <utility>

#include "primal/dispatch/dispatch.hpp"

namespace penstock::primal {

// A unit's reserve is concave in its output, with one corner: the knee. Under a reserve cap, output
// below the knee takes no reserve. Where reserve follows the ramp, all output takes reserve, but
// output below the knee gives as much back in the next hour.
Dispatch::Cell Dispatch::cell_of(const ThermalModel& unit, OnOff on, int hour) {
  if (on[hour] == 0) {
    return {};
  }
  const OperatingRange range = operating_range(unit, on, hour);
  Cell cell{true, (place_of(unit, on, hour) & resources::first_hour) != 0, range.low_mw,
            range.low_mw, range.high_mw};
  if (!unit.reserve_follows_ramp) {
    cell.knee_mw = std::clamp(range.reach_mw - unit.reserve_cap_mw, range.low_mw, range.high_mw);
    cell.reserve_mw = unit.reserve_at(range.reach_mw, cell.knee_mw);
    return cell;
  }
  if (range.goes_on) {
    const double next_reach = unit.at(hour + 1).reach_mw[place_of(unit, on, hour + 1)];
    cell.knee_mw = std::clamp(next_reach - unit.ramp_up_mw, range.low_mw, range.high_mw);
    cell.next_reserve_mw = std::min(next_reach, cell.knee_mw + unit.ramp_up_mw);
  }
  cell.reserve_mw = (range.continues ? 0 : range.reach_mw) - cell.knee_mw;
  return cell;
}

void Dispatch::commit(int unit, OnOff on) {
  const ThermalModel& model = system_->unit(unit);
  const Hours affected = hours_affected(model, commitment_[unit], on);
  if (affected.begin == affected.end) {
    return;
  }
  Change earlier{unit, std::exchange(commitment_[unit], {on.begin(), on.end()})};
  slots_[unit].resize(system_->hours);
  simplex().add_to_objective(switching_costs(model, on) - switching_costs(model, earlier.on));
  bool previous_changed = false;
  for (int hour = affected.begin; hour <= std::min(affected.end, system_->hours - 1); ++hour) {
    const Cell old_cell = cell_of(model, earlier.on, hour);
    const Cell cell = cell_of(model, on, hour);
    const bool changed = cell != old_cell;
    if (changed) {
      replace_cell(unit, hour, old_cell, cell);
    }
    if (model.ramped && hour > 0 && (changed || previous_changed)) {
      bound_ramp(unit, hour);
    }
    previous_changed = changed;
  }
  if (in_trial_) {
    earlier_commitments_.push_back(std::move(earlier));
  }
}

void Dispatch::commit_first(const Commitment& commitment) {
  std::size_t hours_on = 0;
  for (const std::vector<std::uint8_t>& on : commitment) {
    hours_on += std::ranges::count(on, 1);
  }
  simplex().reserve(hours_on, 2 * hours_on);
  for (int unit = 0; unit < system_->units(); ++unit) {
    commit(unit, commitment[unit]);
  }
}

void Dispatch::replace_cell(int unit, int hour, const Cell& old_cell, const Cell& cell) {
  const ThermalModel& model = system_->unit(unit);
  const auto cost_at_knee = [&](const Cell& which) {
    return which.on ? model.cost_factor[hour] * resources::cost_at(model.envelope, which.knee_mw)
                    : 0;
  };
  simplex().add_to_objective(cost_at_knee(cell) - cost_at_knee(old_cell));
  const int site = system_->site_of_unit(unit);
  const Channels& channels = system_->sites.channels;
  coupled_.shift({site, Channels::output, hour, cell.knee_mw - old_cell.knee_mw});
  coupled_.shift({site, Channels::room, hour, cell.reserve_mw - old_cell.reserve_mw});
  coupled_.shift({site, Channels::room, hour + 1, cell.next_reserve_mw - old_cell.next_reserve_mw});
  coupled_.shift({site, channels.on, hour, 1.0 * cell.on - old_cell.on});
  coupled_.shift({site, channels.start, hour, 1.0 * cell.starts - old_cell.starts});
  replace_rooms(unit, hour, old_cell, cell);

  Slot& slot = slots_[unit][hour];
  if (in_trial_) {
    earlier_knees_.push_back({{unit, hour}, slot.knee_mw});
  }
  slot.knee_mw = cell.knee_mw;
  const int curve = curve_of(unit, hour);
  if (slot.below < 0 && cell.low_mw < cell.knee_mw) {
    slot.below = add_output_column(unit, hour, true);
  }
  if (slot.above < 0 && cell.knee_mw < cell.high_mw) {
    slot.above = add_output_column(unit, hour, false);
  }
  if (slot.below >= 0) {
    simplex().set_range(slot.below, {cell.low_mw - cell.knee_mw, 0, curve, cell.knee_mw});
  }
  if (slot.above >= 0) {
    simplex().set_range(slot.above, {0, cell.high_mw - cell.knee_mw, curve, cell.knee_mw});
  }
}

int Dispatch::curve_of(int unit, int hour) {
  const int model = system_->model_of[unit];
  const double factor = system_->unit(unit).cost_factor[hour];
  int& curve = factor == 1 ? envelope_curves_[model]
                           : scaled_curves_.try_emplace({model, factor}, -1).first->second;
  if (curve < 0) {
    curve = add_fuel_curve(system_->unit(unit).envelope, factor);
  }
  return curve;
}

int Dispatch::add_fuel_curve(const resources::Curve& convex_curve, double factor) {
  std::vector<lp::Point> points;
  for (const CostPoint& point : convex_curve) {
    points.push_back({point.mw, factor * point.cost});
  }
  return simplex().add_curve(points);
}

int Dispatch::add_output_column(int unit, int hour, bool below_knee) {
  const ThermalModel& model = system_->unit(unit);
  const int site = system_->site_of_unit(unit);
  std::array<Gift, 3> gifts;
  std::size_t gift_count = 0;
  std::array<lp::Entry, 5> entries;
  std::size_t count = 0;
  const auto give_room = [&](int step, double mw) {
    gifts[gift_count++] = {site, Channels::room, step, mw};
    if (!model.products.empty()) {
      entries[count++] = {rooms_of(unit, step).up_row, mw};
    }
  };
  gifts[gift_count++] = {site, Channels::output, hour, 1};
  if (!below_knee || model.reserve_follows_ramp) {
    give_room(hour, -1);
  }
  if (below_knee && model.reserve_follows_ramp) {
    give_room(hour + 1, 1);
  }
  if (!model.products.empty()) {
    entries[count++] = {rooms_of(unit, hour).down_row, 1};
  }
  if (model.ramped && hour > 0) {
    entries[count++] = {ramp_row(unit, hour), 1};
  }
  if (model.ramped && hour + 1 < system_->hours) {
    entries[count++] = {ramp_row(unit, hour + 1), -1};
  }
  // The column below the knee fills first, and a unit keeps its rank among its like in every hour.
  const double tie_breaker =
      resources::tie_breaker(*system_, unit, model.largest_mw) +
      0.1 * resources::tie_breaker(*system_, unit * 100'003ULL + hour, model.largest_mw);
  return coupled_.add_thermal_column(std::span(gifts).first(gift_count),
                                     std::span(entries).first(count),
                                     (below_knee ? 1.3 : 1) * tie_breaker);
}

int Dispatch::ramp_row(int unit, int hour) {
  int& row = slots_[unit][hour].ramp_row;
  if (row < 0) {
    row = simplex().add_row(0, 0);
  }
  return row;
}

void Dispatch::bound_ramp(int unit, int hour) {
  const ThermalModel& model = system_->unit(unit);
  const std::vector<Slot>& slots = slots_[unit];
  if (slots[hour].ramp_row < 0) {
    return;
  }
  if (commitment_[unit][hour - 1] != 0 && commitment_[unit][hour] != 0) {
    const double shift = slots[hour].knee_mw - slots[hour - 1].knee_mw;
    simplex().set_row_bounds(slots[hour].ramp_row, -model.ramp_down_mw - shift,
                             model.ramp_up_mw - shift);
  } else {
    simplex().set_row_bounds(slots[hour].ramp_row, -model.largest_mw - 1, model.largest_mw + 1);
  }
}

double Dispatch::output_mw(int unit, int hour) const {
  if (commitment_[unit][hour] == 0) {
    return 0;
  }
  const Slot& slot = slots_[unit][hour];
  return slot.knee_mw + (slot.below < 0 ? 0 : lp().value(slot.below)) +
         (slot.above < 0 ? 0 : lp().value(slot.above));
}

double Dispatch::ramp_price(int unit, int hour) const {
  const int row = slots_[unit].empty() ? -1 : slots_[unit][hour].ramp_row;
  return row < 0 ? 0 : -lp().dual(row);
}

}  // namespace penstock::primal
