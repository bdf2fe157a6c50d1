#include <fmt/format.h>

#include <algorithm>
#include <numeric>

#include "generator/parts.hpp"

namespace penstock::generator {
namespace {

struct UnitKind {
  const char* name;
  int count;
  double mean_mw;
  double size_spread;  ///< the largest unit over the smallest
  void (*equip)(ThermalUnit& unit, double capacity, int hours, Random& random);
};

/// Many small units and few large ones, with the kind's mean.
std::vector<double> capacities(const UnitKind& kind, Random& random) {
  std::vector<double> sizes;
  for (int index = 0; index < kind.count; ++index) {
    const double draw = random.between(0, 1);
    sizes.push_back(1 + (kind.size_spread - 1) * draw * draw * draw);
  }
  const double total = std::accumulate(sizes.begin(), sizes.end(), 0.0);
  for (double& size : sizes) {
    size = tenths(size * kind.mean_mw * kind.count / total);
  }
  return sizes;
}

struct CostShape {
  double minimum_share;  ///< of capacity
  double price;          ///< $/MWh of the first megawatt above the minimum
  double no_load_share;  ///< of the price times capacity
  double rise;           ///< of the incremental price from minimum to capacity, as a share
  int segments;
};

void set_limits_and_costs(ThermalUnit& unit, double capacity, const CostShape& shape) {
  const double low = tenths(capacity * shape.minimum_share);
  unit.minimum_mw = low;
  unit.maximum_mw = capacity;
  for (int point = 0; point <= shape.segments; ++point) {
    const double mw = hundredths(low + (capacity - low) * point / shape.segments);
    const double curvature = shape.rise * (mw - low) * (mw - low) / (2 * (capacity - low));
    unit.production.push_back(
        {mw, hundredths(shape.price * (shape.no_load_share * capacity + mw + curvature))});
  }
}

void equip_nuclear(ThermalUnit& unit, double capacity, int /*hours*/, Random& random) {
  unit.fuel = "uranium";
  set_limits_and_costs(unit, capacity, {0.6, random.between(5, 6.5), 0.1, 0, 1});
  unit.must_run = true;
  unit.reserve_maximum_mw = 0;
}

/// In some weeks the unit is out for maintenance, or cannot reach its full output.
void add_outages(ThermalUnit& unit, double capacity, int hours, Random& random) {
  std::vector<double> maximum(hours, capacity);
  bool derated = false;
  for (int week_start = 0; week_start + 24 < hours; week_start += 168) {
    const int first = week_start + random.whole(24, 110);
    const int end = std::min(hours, first + random.whole(24, 48));
    const double draw = random.between(0, 1);
    if (first < end && draw < 0.06) {
      unit.must_not_run_periods.push_back({first + 1, end});
    } else if (first < end && draw < 0.14) {
      std::fill(maximum.begin() + first, maximum.begin() + end, tenths(0.8 * capacity));
      derated = true;
    }
  }
  if (derated) {
    unit.maximum_mw = maximum;
  }
}

void equip_steam(ThermalUnit& unit, double capacity, int hours, Random& random) {
  const CostShape shape{random.between(0.25, 0.43), random.between(16, 26), 0.08,
                        random.between(0.2, 0.4), random.whole(3, 4)};
  set_limits_and_costs(unit, capacity, shape);
  unit.fuel = shape.price < 20 ? "coal" : "oil";
  const bool large = capacity > 120;
  unit.minimum_up_hours = large ? random.whole(10, 16) : random.whole(4, 10);
  const int down = large ? random.whole(8, 12) : random.whole(4, 8);
  unit.minimum_down_hours = down;
  // The cost of a start doubles, in a straight line, as the boiler cools.
  const double hot_cost = capacity * random.between(8, 15);
  const int cooling = random.whole(6, 15);
  for (int hour = 0; hour <= cooling; ++hour) {
    unit.startup.push_back({down + hour, hundredths(hot_cost * (cooling + hour) / cooling)});
  }
  unit.minimum_first_last_hour = true;
  unit.reserve_maximum_mw = tenths(capacity * random.between(0.1, 0.2));
  if (capacity > 80 && random.chance(0.7)) {
    unit.ramp_up_mw = unit.ramp_down_mw = tenths(capacity * random.between(0.2, 0.3));
  } else {
    add_outages(unit, capacity, hours, random);
  }
}

void equip_turbine(ThermalUnit& unit, double capacity, int /*hours*/, Random& random) {
  unit.fuel = "gas";
  set_limits_and_costs(unit, capacity, {0.5, random.between(42, 72), 0.2, 0, 1});
  unit.startup.push_back({1, hundredths(4 * capacity)});
}

void equip_contract(ThermalUnit& unit, double capacity, int /*hours*/, Random& random) {
  unit.fuel = "purchase";
  set_limits_and_costs(unit, capacity, {0.2, random.between(20, 38), 0.02, 0.2, 2});
  unit.minimum_up_hours = random.whole(1, 6);
  unit.minimum_down_hours = random.whole(1, 4);
  unit.reserve_maximum_mw = 0;
}

}  // namespace

std::vector<ThermalUnit> thermal_fleet(const Recipe& recipe, Random random) {
  // Shares and mean sizes are those of the four weeks of the paper's Table 1.
  const int count = recipe.thermal_units;
  const int nuclear = count / 10;
  const int turbines = count * 36 / 100;
  const int contracts = count * 12 / 100;
  std::vector<ThermalUnit> fleet;
  for (const UnitKind& kind :
       {UnitKind{"nuclear", nuclear, 283, 4, equip_nuclear},
        UnitKind{"steam", count - nuclear - turbines - contracts, 59, 14, equip_steam},
        UnitKind{"turbine", turbines, 10.5, 5, equip_turbine},
        UnitKind{"contract", contracts, 59, 4, equip_contract}}) {
    int number = 0;
    for (const double capacity : capacities(kind, random)) {
      ThermalUnit& unit = fleet.emplace_back();
      unit.name = fmt::format("{}_{}", kind.name, ++number);
      unit.kind = kind.name;
      unit.initial_hours_off = random.whole(12, 48);
      kind.equip(unit, capacity, recipe.hours, random);
    }
  }
  return fleet;
}

}  // namespace penstock::generator
