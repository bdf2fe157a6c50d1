#include "resources/scenarios/common_unit.hpp"

#include <cmath>

namespace penstock::resources {
namespace {

/// A run has forgotten its start once it could have crossed the unit's range about this often.
constexpr double crossings_to_forget = 2;
/// A table of all runs grows with the square of the hours.
constexpr int longest_worth_exact = 48;

double best_tabled_runs(const ThermalModel& unit, const CostTableShape& shape,
                        std::span<const double> table, std::span<const Duty> duties,
                        std::vector<Run>& runs) {
  const std::span<const int> starts = shape.starts();
  IdleStates idle;
  idle.reset(unit, unit.hours, unit.before);
  if (unit.before.on && unit.before.hours >= unit.minimum_up) {
    idle.offer_stop(0, 0, IdleStates::earlier);
  }
  std::vector<double> before_run;  // by row
  std::size_t first_short = 0;
  IdleStates::Choice long_run;  // the cheapest opening of those before it, which all close alike
  IdleStates::Choice running;
  for (int hour = 0; hour < unit.hours; ++hour) {
    const double start = idle.start_at(hour, duties[hour]);
    if (before_run.size() < starts.size() && starts[before_run.size()] == hour) {
      before_run.push_back(hour == 0 && unit.before.on ? 0 : start);
    }
    if (duties[hour] == Duty::off) {
      first_short = before_run.size();
      long_run = {};
    }
    const int end = hour + 1;
    const auto end_run = [&](double cost, int begin) {
      if (end == unit.hours) {
        running = cost < running.value ? IdleStates::Choice{cost, begin} : running;
      } else if (end - begin >= unit.minimum_up || begin == IdleStates::earlier) {
        idle.offer_stop(end, cost, begin);
      }
    };
    for (std::size_t row = first_short; row < before_run.size(); ++row) {
      const int length = end - starts[row];
      // The duties hold a run from before the horizon on for as long as it needs.
      const int begin = starts[row] == 0 && unit.before.on ? IdleStates::earlier : starts[row];
      if (length <= shape.longest_exact()) {
        end_run(before_run[row] + table[shape.short_run(row, length)], begin);
        continue;
      }
      const double opened = before_run[row] + table[shape.opening(row)];
      if (length >= unit.minimum_up) {
        long_run = opened < long_run.value ? IdleStates::Choice{opened, begin} : long_run;
        first_short = row + 1;
      } else {
        end_run(opened + table[shape.closing(end)], begin);
      }
    }
    if (long_run.value < impossible) {
      end_run(long_run.value + table[shape.closing(end)], long_run.hour);
    }
  }
  const IdleStates::Choice resting = idle.finish(IdleStates::never);
  if (running.value < resting.value) {
    idle.trace_from_run(running.hour, unit.hours, runs);
  } else if (resting.value < impossible) {
    idle.trace_from_stop(resting.hour, runs);
  }
  return std::min(running.value, resting.value);
}

/// Whether a unit that is on wherever it may be can keep its ramps from the second hour on.
bool can_stay_on(const ThermalModel& unit) {
  double least = 0;
  double most = unit.largest_mw;
  for (int hour = 1; hour < unit.hours; ++hour) {
    const Stretch& limits = unit.at(hour);
    const bool is_barred = limits.vertices[middle_hour].empty();
    least = is_barred ? 0 : std::max(limits.low_mw, least - unit.ramp_down_mw);
    most =
        is_barred ? unit.largest_mw : std::min(limits.high_mw[middle_hour], most + unit.ramp_up_mw);
    if (least > most) {
      return false;
    }
  }
  return true;
}

}  // namespace

CostTableShape::CostTableShape(const ThermalModel& unit, std::span<const int> starts)
    : starts_(starts),
      longest_exact_(unit.hours),
      size_(4 * static_cast<std::size_t>(unit.hours) + 1) {
  if (!unit.ramped) {
    return;
  }
  // Once a run has crossed the range, the trunk has every output that the run can have.
  const Stretch& limits = unit.stretches.back();
  const bool is_steady = limits.begin <= 1 && !limits.vertices[middle_hour].empty();
  if (is_steady || (unit.hours > longest_worth_exact && can_stay_on(unit))) {
    const double range = is_steady ? limits.high_mw[middle_hour] - limits.low_mw
                                   : unit.largest_mw - unit.envelope.front().mw;
    const double crossing =
        std::ceil(range / (std::min(unit.ramp_up_mw, unit.ramp_down_mw) + 1e-9));
    longest_exact_ =
        static_cast<int>(std::min(crossings_to_forget * crossing + 2, 1.0 * unit.hours));
  }
  size_ = starts.empty() ? 1 : closing(unit.hours) + 2;
}

std::vector<int> CostTableShape::possible_starts(const ThermalModel& unit) {
  std::vector<int> starts;
  for (int hour = 0; hour < unit.hours; ++hour) {
    if (unit.duties[hour] != Duty::off &&
        (hour == 0 ||
         (unit.duties[hour - 1] != Duty::on && (!unit.before.on || hour >= unit.minimum_down)))) {
      starts.push_back(hour);
    }
  }
  return starts;
}

std::span<const double> CostTabler::fill(const ThermalModel& unit, const LocalPrices& prices,
                                         const CostTableShape& shape) {
  table_.assign(shape.size(), impossible);
  const auto [stages, offline_earnings] = solver_.stages_at(unit, prices, unit.duties);
  table_.back() = -offline_earnings;
  if (!unit.ramped) {
    fill_hours(stages);
  } else if (!shape.starts().empty()) {
    fill_runs(stages, shape);
  }
  return table_;
}

void CostTabler::fill_hours(const RampStages& stages) {
  const ThermalModel& unit = stages.unit;
  const auto costs_in = [&](int place) { return table_.begin() + place * unit.hours; };
  if (stages.products == nullptr && unit.cost_factor.is_constant()) {
    const StageCosts costs = stage_costs_.compute(unit, stages.prices, stages.on_price);
    for (int place = 0; place < 4; ++place) {
      std::copy_n(costs[place], unit.hours, costs_in(place));
    }
  } else {
    for (const Curve& region : unit.regions) {
      curve_.assign(unit.regions.size() == 1 ? unit.envelope : region);
      for (const Place place : {middle_hour, first_hour, last_hour, only_hour}) {
        for (int hour = 0; hour < unit.hours; ++hour) {
          if (stages.stage(curve_, hour, place, stage_)) {
            costs_in(place)[hour] = std::min(costs_in(place)[hour], stage_.minimum().value);
          }
        }
      }
    }
  }
  for (int hour = 0; hour < std::ssize(stages.start_price); ++hour) {
    costs_in(first_hour)[hour] -= stages.start_price[hour];
    costs_in(only_hour)[hour] -= stages.start_price[hour];
  }
}

void CostTabler::fill_runs(const RampStages& stages, const CostTableShape& shape) {
  const ThermalModel& unit = stages.unit;
  const std::span<const int> starts = shape.starts();
  const Curve any_output = {{unit.envelope.front().mw, 0}, {unit.envelope.back().mw, 0}};
  curve_.assign(unit.envelope);
  trunk_.assign(any_output);
  live_ = 0;
  joined_rows_.clear();
  std::size_t next_row = 0;
  for (int hour = starts.front(); hour < unit.hours; ++hour) {
    may_run_ = stages.stage(curve_, hour, middle_hour, stage_);
    may_stop_ = hour + 1 < unit.hours && unit.duties[hour + 1] != Duty::on &&
                stages.stage(curve_, hour, last_hour, last_stage_);
    if (hour > starts.front()) {
      double closing = stop_after(stages, trunk_, hour);
      if (!advance(stages, trunk_, hour)) {
        trunk_.assign(any_output);
        joined_rows_.clear();
      } else if (hour + 1 == unit.hours) {
        closing = trunk_.minimum().value;
      }
      table_[shape.closing(hour + 1)] = closing;
      std::erase_if(joined_rows_,
                    [&](std::size_t row) { return hour - starts[row] >= shape.longest_exact(); });
      for (const std::size_t row : joined_rows_) {
        table_[shape.short_run(row, hour + 1 - starts[row])] = table_[shape.opening(row)] + closing;
      }
      advance_runs(stages, shape, hour);
    }
    if (next_row < starts.size() && starts[next_row] == hour) {
      begin_run(stages, shape, next_row++);
    }
    join_trunk(shape, hour);
  }
}

/// The least cost of a run whose last hour this is, given its cost up to the hour before.
double CostTabler::stop_after(const RampStages& stages, const ConvexFunction& cost, int hour) {
  if (!may_stop_) {
    return impossible;
  }
  widened_.assign_widened(cost, stages.ramp_into(hour, last_hour));
  return scratch_.assign_sum(widened_, last_stage_) ? scratch_.minimum().value : impossible;
}

bool CostTabler::advance(const RampStages& stages, ConvexFunction& cost, int hour) {
  widened_.assign_widened(cost, stages.ramp_into(hour, middle_hour));
  return may_run_ && cost.assign_sum(widened_, stage_);
}

void CostTabler::advance_runs(const RampStages& stages, const CostTableShape& shape, int hour) {
  const ThermalModel& unit = stages.unit;
  for (std::size_t k = live_; k-- > 0;) {
    LiveRun& run = runs_[k];
    const int start = shape.starts()[run.row];
    double& cost = table_[shape.short_run(run.row, hour + 1 - start)];
    if (hour + 1 - start >= unit.minimum_up || (start == 0 && unit.before.on)) {
      cost = stop_after(stages, run.cost, hour);
    }
    if (!advance(stages, run.cost, hour)) {
      std::swap(run, runs_[--live_]);
    } else if (hour + 1 == unit.hours) {
      cost = run.cost.minimum().value;
    }
  }
}

void CostTabler::begin_run(const RampStages& stages, const CostTableShape& shape, std::size_t row) {
  const ThermalModel& unit = stages.unit;
  const int hour = shape.starts()[row];
  const auto place_until = [&](int end) { return place_in(unit, {hour, end}, hour); };
  const bool is_paid = !stages.start_price.empty() && (hour > 0 || !unit.before.on);
  const double paid = is_paid ? stages.start_price[hour] : 0;
  if (stages.stage(curve_, hour, place_until(hour + 1), scratch_)) {
    table_[shape.short_run(row, 1)] = scratch_.minimum().value - paid;
  }
  if (live_ == runs_.size()) {
    runs_.emplace_back();
  }
  if (stages.stage(curve_, hour, place_until(unit.hours), runs_[live_].cost)) {
    runs_[live_].cost.add(-paid);
    runs_[live_++].row = row;
  }
}

/// A run too long to be costed exactly is put at its least distance above the trunk.
void CostTabler::join_trunk(const CostTableShape& shape, int hour) {
  for (std::size_t k = live_; k-- > 0;) {
    LiveRun& run = runs_[k];
    if (hour + 1 - shape.starts()[run.row] == shape.longest_exact() ||
        run.cost.has_shape_of(trunk_)) {
      table_[shape.opening(run.row)] = run.cost.least_height_above(trunk_);
      joined_rows_.push_back(run.row);
      std::swap(run, runs_[--live_]);
    }
  }
}

double best_common_runs(const ThermalModel& unit, const CostTableShape& shape,
                        std::span<const double> table, std::vector<Run>& runs,
                        std::span<const Duty> duties) {
  duties = duties.empty() ? unit.duties : duties;
  runs.clear();
  if (unit.contradictory) {
    return impossible;
  }
  if (unit.ramped) {
    return table.back() + best_tabled_runs(unit, shape, table, duties, runs);
  }
  StageCosts costs{};
  for (int place = 0; place < 4; ++place) {
    costs[place] = &table[place * unit.hours];
  }
  return table.back() +
         CommitmentDp().solve(unit, costs, duties, unit.before, IdleStates::never, runs);
}

}  // namespace penstock::resources
