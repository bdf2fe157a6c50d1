#pragma once

#include <array>
#include <span>
#include <vector>

#include "penstock/result.hpp"
#include "resources/thermal/commitment_dp.hpp"

namespace penstock::resources {

/// A unit's best answer to prices.
struct Response {
  double value = 0;  ///< cost less earnings; `impossible` if the unit has no schedule at all
  std::vector<Run> runs;
  std::vector<double> mw;  ///< by hour; meaningful only inside the runs
  std::vector<double> reserve_mw;
  HourlyTable product_mw{};  ///< by product, for all hours; empty for one that it does not hold
  std::vector<double> offline_mw{};  ///< by hour, or empty: the sum of those held while off
};

inline Place place_in(const ThermalModel& unit, const Run& run, int hour) {
  const bool first = hour == run.begin && !(hour == 0 && unit.before.on);
  const bool last = hour + 1 == run.end && run.end < unit.hours;
  return static_cast<Place>((first ? first_hour : 0) | (last ? last_hour : 0));
}

/// What a unit is paid for being on: nothing, a price for each hour, or one for each Place and
/// hour. Places with the same limits must be paid alike, and none more than a middle hour.
inline std::span<const double> on_price_in(std::span<const double> on_price, int hours, int place) {
  return std::ssize(on_price) > hours ? on_price.subspan(place * hours, hours) : on_price;
}

/// The cost of each on-hour with ramps ignored: the least over the vertices (paper, eq. 3.13).
class StageCostTable {
 public:
  StageCosts compute(const ThermalModel& unit, const Prices& prices,
                     std::span<const double> on_price);

 private:
  std::array<std::vector<double>, 4> costs_;
};

/// Fills in the outputs and reserves that give those costs within the response's runs.
void choose_outputs(const ThermalModel& unit, const Prices& prices, Response& response);

/// True if some value is negative.
bool any_negative(const double* values, int count);

}  // namespace penstock::resources
