#pragma once

#include <span>

#include "resources/thermal/convex_function.hpp"
#include "resources/thermal/product_earnings.hpp"
#include "resources/thermal/stage_costs.hpp"

namespace penstock::resources {

/// What a unit with ramps faces, as the two DPs with ramps need it. Reserve that follows the ramp
/// is min(reach, previous output + ramp) - output: the ramp earns its first term, the stage pays
/// for the second.
struct RampStages {
  const ThermalModel& unit;
  const Prices& prices;
  std::span<const Duty> duties;
  std::span<const double> on_price;
  std::span<const double> start_price{};
  const ProductEarnings* products = nullptr;

  /// The hour's own cost on a convex part of the curve. False if no output there is allowed.
  bool stage(const ConvexFunction& curve, int hour, Place place, ConvexFunction& out) const {
    const Stretch& limits = unit.at(hour);
    const double reach = limits.reach_mw[place];
    const double reserve_price = prices.reserve[hour];
    const double knee = std::max(0.0, reach - unit.reserve_cap_mw);
    const double factor = unit.cost_factor[hour];
    if (!out.assign(curve, limits.floor_mw[place], limits.high_mw[place],
                    prices.energy[hour] / factor, knee, reserve_price / factor)) {
      return false;
    }
    if (factor != 1) {
      out.scale(factor);
    }
    if (products != nullptr) {
      products->take_off(unit, hour, reach, out);
    }
    if (!unit.reserve_follows_ramp || hour == 0 || (place & first_hour) != 0) {
      out.add(-reserve_price * (reach - knee));
    }
    out.add(-paid(hour, place));
    return true;
  }

  double paid(int hour, Place place) const {
    return on_price.empty() ? 0 : on_price_in(on_price, unit.hours, place)[hour];
  }

  ConvexFunction::Ramp ramp_into(int hour, Place place) const {
    return {unit.ramp_up_mw, unit.ramp_down_mw,
            unit.reserve_follows_ramp ? prices.reserve[hour] : 0, unit.at(hour).reach_mw[place]};
  }

  /// The best output before `mw`, given the best one if the ramp were free.
  double step_back(double mw, double preferred_mw) const {
    return std::clamp(preferred_mw, mw - unit.ramp_up_mw, mw + unit.ramp_down_mw);
  }

  void fill_reserves(Response& response) const {
    for (const Run& run : response.runs) {
      for (int hour = run.begin; hour < run.end; ++hour) {
        double reach = unit.at(hour).reach_mw[place_in(unit, run, hour)];
        if (unit.reserve_follows_ramp && hour > run.begin) {
          reach = std::min(reach, response.mw[hour - 1] + unit.ramp_up_mw);
        }
        response.reserve_mw[hour] = unit.reserve_at(reach, response.mw[hour]);
      }
    }
  }
};

}  // namespace penstock::resources
