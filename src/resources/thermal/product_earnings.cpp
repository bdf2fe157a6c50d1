#include "resources/thermal/product_earnings.hpp"

namespace penstock::resources {

void ProductEarnings::assign(const ThermalModel& unit, const HourlyTable& prices,
                             std::span<const double> room_price) {
  up_.resize(unit.hours);
  down_.resize(unit.hours);
  offline_.resize(unit.hours);
  products_ = prices.size();
  pays_while_on_ = false;
  for (int hour = 0; hour < unit.hours; ++hour) {
    const auto price_of = [&](int product) { return prices[product][hour]; };
    up_[hour].assign(unit.products, Direction::up, price_of);
    down_[hour].assign(unit.products, Direction::down, price_of);
    offline_[hour].assign(unit.offline_products, Direction::up,
                          [&](int product) { return price_of(product) + room_price[hour]; });
    pays_while_on_ =
        pays_while_on_ || up_[hour].price_after(0) > 0 || down_[hour].price_after(0) > 0;
  }
}

void ProductEarnings::take_off(const ThermalModel& unit, int hour, double reach_mw,
                               ConvexFunction& cost) const {
  up_[hour].for_each_bend([&](double end_mw, double drop) {
    const double most_mw = std::min(end_mw, unit.reserve_cap_mw);
    cost.add(-drop * most_mw);
    cost.add_hinge(reach_mw - most_mw, drop);
  });
  const double floor_mw = unit.minimum_mw[hour];
  down_[hour].for_each_bend([&](double end_mw, double drop) {
    cost.add_hinge(floor_mw, -drop);
    cost.add_hinge(floor_mw + end_mw, drop);
  });
}

double ProductEarnings::charge_for_being_on(const ThermalModel& unit,
                                            std::vector<double>& on_price) const {
  double total = 0;
  for (int hour = 0; hour < std::ssize(unit.offline_mw); ++hour) {
    const double earnings = offline_[hour].earnings(unit.offline_mw[hour]);
    on_price.resize(std::max<std::size_t>(on_price.size(), unit.hours));
    for (std::size_t entry = hour; entry < on_price.size(); entry += unit.hours) {
      on_price[entry] -= earnings;
    }
    total += earnings;
  }
  return total;
}

void ProductEarnings::share_out(const ThermalModel& unit, Response& response) const {
  response.product_mw.resize(products_);
  const auto holder = [&](int hour) {
    return [&, hour](const RoomValue::Slice& slice, double mw) {
      response.product_mw[slice.product].resize(unit.hours);
      response.product_mw[slice.product][hour] = mw;
    };
  };
  std::vector<double> offline_room = unit.offline_mw;
  for (const Run& run : response.runs) {
    for (int hour = run.begin; hour < run.end; ++hour) {
      const double reach_mw = unit.at(hour).reach_mw[place_in(unit, run, hour)];
      up_[hour].share(unit.reserve_at(reach_mw, response.mw[hour]), holder(hour));
      down_[hour].share(response.mw[hour] - unit.minimum_mw[hour], holder(hour));
      if (!offline_room.empty()) {
        offline_room[hour] = 0;
      }
    }
  }
  response.offline_mw.resize(offline_room.size());
  for (int hour = 0; hour < std::ssize(offline_room); ++hour) {
    offline_[hour].share(offline_room[hour], [&](const RoomValue::Slice& slice, double mw) {
      holder(hour)(slice, mw);
      response.offline_mw[hour] += mw;
    });
  }
}

}  // namespace penstock::resources
