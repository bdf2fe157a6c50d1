#include "primal/dispatch/operating_range.hpp"

#include <cstring>

namespace penstock::primal {
namespace {

/// The first hour from `hour` on that is not in the given state.
int end_of_state(OnOff on, int hour, bool state) {
  const void* found = std::memchr(on.data() + hour, state ? 0 : 1, on.size() - hour);
  return static_cast<int>(found == nullptr ? std::ssize(on)
                                           : static_cast<const std::uint8_t*>(found) - on.data());
}

}  // namespace

OperatingRange operating_range(const ThermalModel& unit, int hour, int since_start,
                               int until_stop) {
  using resources::first_hour;
  using resources::last_hour;
  const resources::Stretch& limits = unit.at(hour);
  const int place = (since_start == 0 ? first_hour : 0) | (until_stop == 0 ? last_hour : 0);
  OperatingRange range{limits.floor_mw[place], limits.high_mw[place], limits.reach_mw[place],
                       since_start != 0 && hour > 0, until_stop != 0 && hour + 1 < unit.hours};
  if (since_start > 0 && since_start <= hour) {
    const double climb =
        unit.at(hour - since_start).high_mw[first_hour] + since_start * unit.ramp_up_mw;
    range.high_mw = std::min(range.high_mw, climb);
    range.reach_mw = unit.reserve_follows_ramp ? std::min(range.reach_mw, climb) : range.reach_mw;
  }
  if (until_stop > 0 && hour + until_stop < unit.hours) {
    range.high_mw = std::min(range.high_mw, unit.at(hour + until_stop).high_mw[last_hour] +
                                                until_stop * unit.ramp_down_mw);
  }
  range.high_mw = std::max(range.high_mw, range.low_mw);
  range.reach_mw = std::max(range.reach_mw, range.high_mw);
  return range;
}

OperatingRange operating_range(const ThermalModel& unit, OnOff on, int hour) {
  int since_start = -1;
  for (int back = 0; back < unit.climb_hours && back <= hour; ++back) {
    if (back == hour ? !unit.before.on : on[hour - back - 1] == 0) {
      since_start = back;
      break;
    }
  }
  int until_stop = -1;
  for (int ahead = 0; ahead < unit.descent_hours && hour + ahead + 1 < unit.hours; ++ahead) {
    if (on[hour + ahead + 1] == 0) {
      until_stop = ahead;
      break;
    }
  }
  return operating_range(unit, hour, since_start, until_stop);
}

Hours hours_affected(const ThermalModel& unit, OnOff before, OnOff after) {
  if (std::memcmp(before.data(), after.data(), before.size()) == 0) {
    return {};
  }
  int first = 0;
  int last = unit.hours - 1;
  while (before[first] == after[first]) {
    ++first;
  }
  while (before[last] == after[last]) {
    --last;
  }
  // One hour more than the descent: the hour before a last hour earns that hour's reserve.
  return {std::max(0, first - unit.descent_hours - 1),
          std::min(unit.hours, last + unit.climb_hours + 1)};
}

double switching_costs(const ThermalModel& unit, OnOff on) {
  double cost = 0;
  int stop = unit.before.on ? end_of_state(on, 0, true) : -unit.before.hours;
  for (;;) {
    cost += stop < unit.hours && (stop > 0 || unit.before.on) ? unit.shutdown_cost : 0;
    const int start = end_of_state(on, std::max(stop, 0), false);
    if (start == unit.hours) {
      return cost;
    }
    cost += unit.startup_cost(start - stop);
    stop = end_of_state(on, start, true);
  }
}

bool has_outputs(const ThermalModel& unit, OnOff on) {
  double least = 0;
  double most = 0;
  for (int hour = 0; hour < unit.hours; ++hour) {
    if (on[hour] == 0) {
      continue;
    }
    const resources::Stretch& limits = unit.at(hour);
    const resources::Place place = place_of(unit, on, hour);
    const double low = limits.floor_mw[place];
    const double high = limits.high_mw[place];
    const bool continues = hour > 0 && on[hour - 1] != 0;
    least = continues ? std::max(low, least - unit.ramp_down_mw) : low;
    most = continues ? std::min(high, most + unit.ramp_up_mw) : high;
    if (least > most + 1e-7) {
      return false;
    }
  }
  return true;
}

bool is_runnable(const ThermalModel& unit, OnOff on) {
  bool state = unit.before.on;
  int since = -unit.before.hours;
  for (int hour = 0; hour < unit.hours; ++hour) {
    const bool is_on = on[hour] != 0;
    if (unit.duties[hour] == (is_on ? resources::Duty::off : resources::Duty::on)) {
      return false;
    }
    if (is_on != state) {
      if (hour - since < (state ? unit.minimum_up : unit.minimum_down)) {
        return false;
      }
      state = is_on;
      since = hour;
    }
  }
  return has_outputs(unit, on);
}

std::vector<std::uint8_t> hours_on(std::span<const resources::Run> runs, int hours) {
  std::vector<std::uint8_t> on(hours);
  for (const auto& [begin, end] : runs) {
    std::fill(on.begin() + begin, on.begin() + end, 1);
  }
  return on;
}

}  // namespace penstock::primal
