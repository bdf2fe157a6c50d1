#pragma once

#include <vector>

#include "resources/thermal/convex_function.hpp"
#include "resources/thermal/stage_costs.hpp"

namespace penstock::resources {

/// What reserve products pay one thermal unit, hour by hour.
///
/// Products may take all the room up to the unit's reach, even where its ramp leaves less. That
/// keeps hours apart and only lowers the bound. The room itself still follows the ramp, so the row
/// of spinning reserve holds the fleet's products within the fleet's true room.
class ProductEarnings {
 public:
  /// `room_price` is what a MW held while off earns beside its product's price.
  void assign(const ThermalModel& unit, const HourlyTable& prices,
              std::span<const double> room_price);
  bool pays_while_on() const { return pays_while_on_; }

  /// Takes the products' earnings off an on-hour's cost.
  void take_off(const ThermalModel& unit, int hour, double reach_mw, ConvexFunction& cost) const;
  /// Returns what the unit would earn if it stayed off, and takes each hour's part of that off
  /// `on_price`.
  double charge_for_being_on(const ThermalModel& unit, std::vector<double>& on_price) const;
  /// Fills in the products of a response whose runs and outputs are known.
  void share_out(const ThermalModel& unit, Response& response) const;

 private:
  std::vector<RoomValue> up_, down_, offline_;
  std::size_t products_ = 0;
  bool pays_while_on_ = false;
};

}  // namespace penstock::resources
