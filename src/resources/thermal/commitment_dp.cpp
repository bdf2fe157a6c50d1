#include "resources/thermal/commitment_dp.hpp"

namespace penstock::resources {

// With running sums of the middle hours, a run costs a term of its start plus a term of its stop,
// so one state stands for all runs that are old enough to stop.
double CommitmentDp::solve(const ThermalModel& unit, const StageCosts& costs,
                           std::span<const Duty> duties, Before before, int next_switch,
                           std::vector<Run>& runs, std::span<const double> start_price) {
  const int hours = static_cast<int>(duties.size());
  const int shortest = std::max(unit.minimum_up, 2);
  idle_.reset(unit, hours, before, start_price);
  opening_.resize(hours);
  const int initial_run_free_at = std::max(0, unit.minimum_up - before.hours - 1);
  bool initial_run_lives = before.on;
  if (before.on && before.hours >= unit.minimum_up) {
    idle_.offer_stop(0, 0, IdleStates::earlier);
  }
  IdleStates::Choice mature;
  int earliest_start = 0;
  double middle_sum = 0;
  for (int hour = 0; hour < hours; ++hour) {
    const double start = idle_.start_at(hour, duties[hour]);
    if (duties[hour] == Duty::off) {
      mature = {};
      initial_run_lives = false;
      earliest_start = hour + 1;
      continue;
    }
    if (initial_run_lives && hour == initial_run_free_at && 0 < mature.value) {
      mature = {0, IdleStates::earlier};
    }
    if (const int begin = hour - shortest + 1;
        begin >= earliest_start && opening_[begin] < mature.value) {
      mature = {opening_[begin], begin};
    }
    idle_.offer_stop(hour + 1, mature.value + middle_sum + costs[last_hour][hour], mature.hour);
    if (unit.minimum_up == 1) {
      idle_.offer_stop(hour + 1, start + costs[only_hour][hour], hour);
    }
    middle_sum += costs[middle_hour][hour];
    opening_[hour] = start + costs[first_hour][hour] - middle_sum;
  }

  IdleStates::Choice running;
  if (initial_run_lives) {
    running = {0, IdleStates::earlier};
  }
  const int latest_start = next_switch == IdleStates::never
                               ? hours - 1
                               : std::min(hours - 1, next_switch - unit.minimum_up);
  for (int begin = earliest_start; begin <= latest_start; ++begin) {
    if (opening_[begin] < running.value) {
      running = {opening_[begin], begin};
    }
  }
  running.value += middle_sum;
  const IdleStates::Choice resting = idle_.finish(next_switch);
  runs.clear();
  if (running.value < resting.value) {
    idle_.trace_from_run(running.hour, hours, runs);
  } else if (resting.value < impossible) {
    idle_.trace_from_stop(resting.hour, runs);
  }
  return std::min(running.value, resting.value);
}

}  // namespace penstock::resources
