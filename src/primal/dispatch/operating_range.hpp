#pragma once

// What one unit's commitment, given for the whole horizon, implies for it.

#include <cstdint>
#include <span>
#include <vector>

#include "resources/system.hpp"
#include "resources/thermal/idle_states.hpp"

namespace penstock::primal {

using resources::Commitment;
using resources::System;
using resources::ThermalModel;
using OnOff = std::span<const std::uint8_t>;

/// Hours [begin, end).
using Hours = resources::Run;

/// A new commitment for one unit.
struct Change {
  int unit = 0;
  std::vector<std::uint8_t> on;

  void fields(auto& archive) { archive(unit, on); }
};

/// An on-hour's limits, with the climb from the run's start and the descent to its stop.
struct OperatingRange {
  double low_mw = 0;
  double high_mw = 0;
  double reach_mw = 0;
  bool continues = false;  ///< from an on-hour inside the horizon
  bool goes_on = false;    ///< into one
};

inline resources::Place place_of(const ThermalModel& unit, OnOff on, int hour) {
  const bool first = hour == 0 ? !unit.before.on : on[hour - 1] == 0;
  const bool last = hour + 1 < unit.hours && on[hour + 1] == 0;
  return static_cast<resources::Place>((first ? resources::first_hour : 0) |
                                       (last ? resources::last_hour : 0));
}

/// `since_start` and `until_stop` are 0 in a first and a last hour, and -1 where far from one.
OperatingRange operating_range(const ThermalModel& unit, int hour, int since_start, int until_stop);
OperatingRange operating_range(const ThermalModel& unit, OnOff on, int hour);

/// The hours whose operating range can differ between two commitments; empty if they are equal.
Hours hours_affected(const ThermalModel& unit, OnOff before, OnOff after);

/// Of its starts and stops.
double switching_costs(const ThermalModel& unit, OnOff on);
/// Whether outputs exist that keep the limits and ramps.
bool has_outputs(const ThermalModel& unit, OnOff on);
/// Whether it keeps the duties and minimum times as well.
bool is_runnable(const ThermalModel& unit, OnOff on);

std::vector<std::uint8_t> hours_on(std::span<const resources::Run> runs, int hours);

}  // namespace penstock::primal
