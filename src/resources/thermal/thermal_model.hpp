#pragma once

#include <algorithm>
#include <array>
#include <cstdint>
#include <span>
#include <vector>

#include "penstock/case.hpp"
#include "resources/room.hpp"
#include "resources/thermal/curve.hpp"

namespace penstock::resources {

/// What an hour leaves open for a unit.
enum class Duty : std::uint8_t { free, on, off };

/// Where an on-hour stands in its run. The values combine as bits.
enum Place : std::uint8_t { middle_hour = 0, first_hour = 1, last_hour = 2, only_hour = 3 };

/// A corner of an hour's cost and reserve, both of which are linear between corners.
struct Vertex {
  double mw = 0;
  double cost = 0;
  double reserve_mw = 0;
};

/// Hours [begin, end) with the same limits. The arrays are indexed by Place.
struct Stretch {
  int begin = 0;
  int end = 0;
  double low_mw = 0;
  std::array<double, 4> floor_mw{};  ///< at least `low_mw`
  std::array<double, 4> high_mw{};   ///< below `low_mw` where the place is barred
  std::array<double, 4> reach_mw{};  ///< reserve is min(reach - output, the unit's reserve cap)
  std::array<std::vector<Vertex>, 4> vertices;  ///< by rising output; none where barred
  /// The first place with the same vertices, so that its costs can be shared.
  std::array<Place, 4> same_as{};
};

/// The state of a unit in the hour before a span of hours.
struct Before {
  bool on = false;
  int hours = 0;
};

/// A thermal unit with both sets of rules resolved into hourly limits. The ramp from the hour
/// before the horizon is folded into the limits of hour 0.
struct ThermalModel {
  ThermalModel(const ThermalUnit& unit, Rules rules, int horizon);
  /// With the products that it offers.
  ThermalModel(const ThermalUnit& unit, const Case& problem);

  const Stretch& at(int hour) const { return stretches[stretch_of.empty() ? 0 : stretch_of[hour]]; }
  double startup_cost(int hours_off) const {
    return hours_off < std::ssize(startup_by_hours) ? startup_by_hours[hours_off]
                                                    : late_startup_cost(hours_off);
  }
  double late_startup_cost(int hours_off) const;
  double reserve_at(double reach_mw, double mw) const {
    return std::clamp(reach_mw - mw, 0.0, reserve_cap_mw);
  }

  int hours = 0;
  std::vector<Stretch> stretches;
  std::vector<int> stretch_of;  ///< empty if there is one stretch
  std::vector<Duty> duties;     ///< from windows, limits and the initial state
  bool contradictory = false;   ///< some hour needs it both on and off
  bool may_stay_off = false;    ///< for the whole horizon

  Curve curve;
  Curve envelope;
  std::vector<Curve> regions;  ///< more than one if the curve is not convex
  std::vector<StartupCost> startup;
  std::vector<double> startup_by_hours;
  double shutdown_cost = 0;
  Series cost_factor = 1.0;  ///< on the curves; one that never changes is in them already
  int minimum_up = 1;
  int minimum_down = 1;
  Before before;
  double initial_mw = 0;

  double largest_mw = 0;
  double ramp_up_mw = 0;  ///< finite: a ramp that cannot bind is the unit's size
  double ramp_down_mw = 0;
  double reserve_cap_mw = 0;
  bool ramped = false;                ///< a ramp can bind between two hours of the horizon
  bool reserve_follows_ramp = false;  ///< reach is also at most the previous output plus the ramp
  /// The most hours that a start, or a stop, keeps the unit from full output.
  int climb_hours = 1;
  int descent_hours = 1;

  std::vector<ProductOffer> products;
  std::vector<ProductOffer> offline_products;
  Series minimum_mw;               ///< where its room downwards ends
  std::vector<double> offline_mw;  ///< by hour: its room while off, if it has such products
};

}  // namespace penstock::resources
