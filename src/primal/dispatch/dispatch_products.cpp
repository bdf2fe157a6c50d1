// The reserve products of the dispatch LP. A resource has a row for its room in each direction,
// which its products use up.

#include "primal/dispatch/dispatch.hpp"

namespace penstock::primal {

/// Too small to matter, but it keeps a product at zero until its row asks for it.
double Dispatch::holding_cost(int site, int channel, int hour) const {
  return -resources::tie_breaker(*system_, (site * 1009ULL + channel) * 100'003 + hour, 0);
}

/// A column for each offer, fixed at zero. Returns the first.
int Dispatch::add_product_columns(int site, int hour,
                                  std::span<const resources::ProductOffer> offers, int up_row,
                                  int down_row, bool is_offline) {
  int last = -1;
  for (const resources::ProductOffer& offer : offers) {
    const int channel = system_->sites.channels.product(offer.product);
    const std::array<Gift, 2> gifts = {{{site, channel, hour, 1}, {site, Channels::room, hour, 1}}};
    const lp::Entry room{offer.direction == Direction::up ? up_row : down_row, -1};
    last = coupled_.add_column(std::span(gifts).first(is_offline ? 2 : 1), {&room, 1}, {},
                               holding_cost(site + up_row, channel, hour));
  }
  return last + 1 - static_cast<int>(offers.size());
}

Dispatch::Rooms& Dispatch::rooms_of(int unit, int hour) {
  rooms_[unit].resize(system_->hours);
  Rooms& rooms = rooms_[unit][hour];
  if (rooms.up_row < 0) {
    rooms.up_row = simplex().add_row(0, 0);
    rooms.down_row = simplex().add_row(0, 0);
    rooms.first_product =
        add_product_columns(system_->site_of_unit(unit), hour, system_->unit(unit).products,
                            rooms.up_row, rooms.down_row, false);
  }
  return rooms;
}

void Dispatch::add_offline_products() {
  for (int unit = 0; unit < system_->units(); ++unit) {
    const ThermalModel& model = system_->unit(unit);
    for (int hour = 0; hour < std::ssize(model.offline_mw); ++hour) {
      const int row = simplex().add_row(-model.offline_mw[hour], 1);
      rooms_[unit].resize(system_->hours);
      rooms_[unit][hour].first_offline = add_product_columns(
          system_->site_of_unit(unit), hour, model.offline_products, row, row, true);
      open_products(rooms_[unit][hour].first_offline, model.offline_products,
                    model.offline_mw[hour]);
    }
  }
}

void Dispatch::open_products(int first_column, std::span<const resources::ProductOffer> offers,
                             double room_mw) {
  for (const resources::ProductOffer& offer : offers) {
    simplex().set_range(first_column++, {0, std::min(offer.most_mw, room_mw)});
  }
}

void Dispatch::replace_rooms(int unit, int hour, const Cell& old_cell, const Cell& cell) {
  const ThermalModel& model = system_->unit(unit);
  if (!model.offline_products.empty() && cell.on != old_cell.on) {
    open_products(rooms_[unit][hour].first_offline, model.offline_products,
                  cell.on ? 0 : model.offline_mw[hour]);
  }
  if (model.products.empty()) {
    return;
  }
  const Rooms rooms = rooms_of(unit, hour);
  const auto above_minimum = [&](const Cell& which) {
    return which.on ? which.knee_mw - model.minimum_mw[hour] : 0;
  };
  simplex().add_to_row(rooms.up_row, cell.reserve_mw - old_cell.reserve_mw);
  simplex().add_to_row(rooms.down_row, above_minimum(cell) - above_minimum(old_cell));
  if (cell.next_reserve_mw != old_cell.next_reserve_mw) {
    simplex().add_to_row(rooms_of(unit, hour + 1).up_row,
                         cell.next_reserve_mw - old_cell.next_reserve_mw);
  }
  if (cell.on != old_cell.on) {
    for (const int row : {rooms.up_row, rooms.down_row}) {
      simplex().set_row_bounds(row, 0, 3 * model.largest_mw + 1);
    }
    open_products(rooms.first_product, model.products, cell.on ? model.largest_mw : 0);
  }
}

std::optional<double> Dispatch::room_price(int unit, int hour, Direction direction) const {
  if (commitment_[unit][hour] == 0 || system_->unit(unit).products.empty()) {
    return std::nullopt;
  }
  const Rooms& rooms = rooms_[unit][hour];
  return std::max(0.0, lp().dual(direction == Direction::up ? rooms.up_row : rooms.down_row));
}

}  // namespace penstock::primal
