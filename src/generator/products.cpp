#include <fmt/format.h>

#include <algorithm>
#include <array>

#include "generator/parts.hpp"

namespace penstock::generator {
namespace {

struct ProductKind {
  const char* name;
  Direction direction;
  double share_of_demand;    ///< asked of all products of this kind together
  double share_of_capacity;  ///< that a unit offers
  bool takes_idle_turbines;
};

// Near the proportions of RTS-GMLC's products.
constexpr std::array<ProductKind, 4> product_kinds = {{
    {"regulation_up", Direction::up, 0.012, 0.05, false},
    {"regulation_down", Direction::down, 0.012, 0.05, false},
    {"flexible_up", Direction::up, 0.02, 0.15, true},
    {"flexible_down", Direction::down, 0.02, 0.15, false},
}};

/// What each unit of the witness can give to products, beside its share of the spinning reserve.
struct Rooms {
  HourlyTable up;
  HourlyTable down;
};

Rooms free_rooms(const Generated& made) {
  const Case& problem = made.problem;
  const HourlyTable zeros(problem.thermal.size(), std::vector<double>(problem.hours));
  Rooms rooms{zeros, zeros};
  for (int t = 0; t < problem.hours; ++t) {
    for (std::size_t index = 0; index < problem.thermal.size(); ++index) {
      const ThermalUnit& unit = problem.thermal[index];
      if (const double mw = made.witness.thermal_mw[index][t];
          made.witness.thermal_on[index][t] != 0) {
        rooms.up[index][t] = std::clamp(unit.maximum_mw[t] - mw, 0.0, unit.reserve_maximum_mw);
        rooms.down[index][t] = std::max(0.0, mw - unit.minimum_mw[t]);
      }
    }
    const double total = column_sum(rooms.up, t);
    const double free_share = total > 0 ? std::max(0.0, 1 - problem.reserve_mw[t] / total) : 0;
    for (auto& row : rooms.up) {
      row[t] *= free_share;
    }
  }
  return rooms;
}

/// The kinds take turns. Further products of a kind split the fleet into zones.
void add_product(int number, int count, const Rooms& rooms, Generated& made) {
  Case& problem = made.problem;
  const int kinds = static_cast<int>(product_kinds.size());
  const int units = static_cast<int>(problem.thermal.size());
  const ProductKind& kind = product_kinds[number % kinds];
  const int zones = (count - number % kinds + kinds - 1) / kinds;
  const int zone = number / kinds;
  // A unit is in one zone of each kind, or in several if there are more zones than units.
  const int products_on_a_room =
      (count > 2 ? 2 : 1) * ((zones + units - 1) / units + (zones > units ? 1 : 0));
  const std::string name = fmt::format("{}_{}", kind.name, zone + 1);
  std::vector<double> amount(problem.hours);
  for (int index = zone % units; index < units; index += zones) {
    ThermalUnit& unit = problem.thermal[index];
    if (unit.reserve_maximum_mw == 0) {
      continue;
    }
    const double offer = tenths(kind.share_of_capacity * unit.production.back().mw);
    unit.reserve_offers.push_back({name, offer});
    if (kind.takes_idle_turbines && unit.kind == "turbine") {
      unit.offline_reserves.push_back({name, tenths(unit.production.back().mw / 2)});
    }
    std::vector<double> mw = (kind.direction == Direction::up ? rooms.up : rooms.down)[index];
    for (int t = 0; t < problem.hours; ++t) {
      amount[t] += mw[t] = std::min(offer, mw[t] / products_on_a_room);
    }
    made.witness.reserves.push_back({ResourceKind::thermal, index, number, std::move(mw)});
  }
  for (int t = 0; t < problem.hours; ++t) {
    const double wanted = kind.share_of_demand * problem.demand_mw[t] / zones;
    amount[t] = std::floor(10 * std::min(wanted, amount[t])) / 10;
  }
  problem.reserve_products.push_back({name, kind.direction, std::move(amount), {}});
}

}  // namespace

void add_products(const Recipe& recipe, Generated& made) {
  const Rooms rooms = free_rooms(made);
  for (int number = 0; number < recipe.products; ++number) {
    add_product(number, recipe.products, rooms, made);
  }
  std::ranges::stable_sort(made.witness.reserves, {}, &HeldReserve::resource);
}

}  // namespace penstock::generator
