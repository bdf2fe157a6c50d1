// Opening the market and keeping its books.

#include "primal/market.hpp"

#include <utility>

#include "primal/bids.hpp"

namespace penstock::primal {

Market::Market(const Dispatch& dispatch, const Prices& centre)
    : dispatch_(dispatch),
      system_(dispatch.system()),
      centre_(centre),
      sellers_(system_.units()),
      penalties_(system_.units()) {}

void Market::open(Hours window, double water_stiffness) {
  revert();
  window_ = window;
  const int count = (window.end - window.begin + lane_count - 1) / lane_count;
  grids_.resize(count);
  books_.resize(count);
  other_books_.resize(count);
  clearings_.resize(count);
  other_clearings_.resize(count);
  centre_clearings_.assign(count, {});
  orders_.assign(sellers_.size() * count, {});
  blocks_.clear();
  for (int block = 0; block < count; ++block) {
    const int first_hour = first_hour_of(block);
    PriceGrid& grid = grids_[block];
    for (int lane = 0; lane < lane_count; ++lane) {
      const int hour = std::min(first_hour + lane, system_.hours - 1);
      grid.centre[lane] = static_cast<float>(centre_.energy[hour] - centre_.reserve[hour]);
      centre_clearings_[block].keeping_price[lane] = static_cast<float>(centre_.reserve[hour]);
    }
    const std::size_t first_block = blocks_.size();
    for (int unit = 0; unit < system_.units(); ++unit) {
      orders_[unit * count + block] = order_for(unit, commitment(unit), block, blocks_);
    }
    const std::size_t first_flexible = blocks_.size();
    add_flexible_blocks(dispatch_, first_hour, water_stiffness, grid, blocks_);
    choose_prices(dispatch_, first_hour, std::span(blocks_).subspan(first_block), grid);

    Book& book = books_[block];
    open_book(dispatch_, first_hour, grid, book);
    for (int unit = 0; unit < system_.units(); ++unit) {
      const Order& order = orders_[unit * count + block];
      if (order.first_block >= 0) {
        add_order(grid, book, order, blocks_.data(), 1, book);
      }
    }
    for (const Block& flexible : std::span(blocks_).subspan(first_flexible)) {
      add_two_way_block(grid, flexible, book);
    }
    work_ += 60 * static_cast<std::int64_t>(blocks_.size() - first_block);
    blocks_.resize(first_flexible);
    clear(grid, book, clearings_[block]);
  }
  for (Seller& seller : sellers_) {
    seller.roles.fill(unmade);
  }
  original_books_ = books_;
  original_clearings_ = clearings_;
}

Order Market::order_for(int unit, OnOff on, int block, std::vector<Block>& pool) {
  const ThermalModel& model = system_.unit(unit);
  const OnOff part = on.subspan(first_hour_of(block));
  const int lanes = std::min(lane_count, static_cast<int>(part.size()));
  Order order{.first_block = -1};
  work_ += 10;
  if (std::ranges::count(part.first(lanes), 1) == 0) {
    return order;
  }
  Bid bid;
  for (int lane = 0; lane < lanes; ++lane) {
    if (const int hour = first_hour_of(block) + lane; part[lane] != 0) {
      write_bid(dispatch_, unit, hour, operating_range(model, on, hour), bid);
    }
  }
  make_order(bid, model.envelope, grids_[block], pool, order);
  work_ += 250;
  return order;
}

OnOff Market::commitment(int unit) const {
  return sellers_[unit].on.empty() ? dispatch_.commitment()[unit] : sellers_[unit].on;
}

void Market::take_out(int unit, int block, Book& rest) const {
  const Seller& seller = sellers_[unit];
  const bool changed = !seller.on.empty();
  const Order& order = present_order(unit, block);
  if (order.first_block < 0) {
    rest = books_[block];
  } else {
    add_order(grids_[block], books_[block], order, (changed ? changed_blocks_ : blocks_).data(), -1,
              rest);
  }
}

const Order& Market::present_order(int unit, int block) const {
  const Seller& seller = sellers_[unit];
  return seller.on.empty() ? orders_[unit * blocks() + block]
                           : changed_orders_[seller.changed_orders + block];
}

std::optional<double> Market::change(int unit, OnOff on, double limit) {
  const ThermalModel& model = system_.unit(unit);
  const OnOff before = commitment(unit);
  const Hours affected = hours_affected(model, before, on);
  const int first = std::max(0, affected.begin - window_.begin) / lane_count;
  const int end = std::min(blocks(), (affected.end - window_.begin + lane_count - 1) / lane_count);
  double added = startup_costs(model, on) - startup_costs(model, before) + penalty_for(unit, on) -
                 penalty_for(unit, before);
  const Orders orders = changed_orders_.size();
  for (int block = 0; block < blocks(); ++block) {
    Order order = present_order(unit, block);
    if (block >= first && block < end) {
      const Order old_order = order;
      order = order_for(unit, on, block, changed_blocks_);
      take_out(unit, block, other_books_[block]);
      if (order.first_block >= 0) {
        add_order(grids_[block], other_books_[block], order, changed_blocks_.data(), 1,
                  other_books_[block]);
      }
      clear(grids_[block], other_books_[block], other_clearings_[block]);
      for (int lane = 0; lane < std::min(lane_count, window_.end - first_hour_of(block)); ++lane) {
        added += double{other_clearings_[block].value[lane]} - clearings_[block].value[lane] +
                 order.fixed_cost[lane] - old_order.fixed_cost[lane];
      }
      work_ += 300;
    } else if (sellers_[unit].on.empty() && order.first_block >= 0) {
      const auto own = blocks_.begin() + std::exchange(order.first_block, changed_blocks_.size());
      changed_blocks_.insert(changed_blocks_.end(), own, own + order.blocks);
    }
    changed_orders_.push_back(order);
  }
  if (!(added < limit)) {
    return std::nullopt;
  }
  for (int block = first; block < end; ++block) {
    books_[block] = other_books_[block];
    clearings_[block] = other_clearings_[block];
  }
  if (sellers_[unit].on.empty()) {
    changed_.push_back(unit);
  }
  sellers_[unit].on.assign(on.begin(), on.end());
  sellers_[unit].changed_orders = orders;
  return added;
}

void Market::revert() {
  for (const int unit : changed_) {
    sellers_[unit].on.clear();
  }
  if (!changed_.empty()) {
    books_ = original_books_;
    clearings_ = original_clearings_;
  }
  changed_.clear();
  changed_orders_.clear();
  changed_blocks_.clear();
}

std::vector<Change> Market::changes() const {
  std::vector<Change> changes;
  for (const int unit : changed_) {
    if (sellers_[unit].on != dispatch_.commitment()[unit]) {
      changes.push_back({unit, sellers_[unit].on});
    }
  }
  return changes;
}

double Market::penalty_for(int unit, OnOff on) const {
  double penalty = 0;
  for (int hour = window_.begin; hour < window_.end && !penalties_[unit].empty(); ++hour) {
    penalty += on[hour] != 0 ? penalties_[unit][hour] : 0;
  }
  return penalty;
}

void Market::discourage(std::span<const Change> changes, double penalty) {
  std::vector<std::pair<int, int>> flips;
  for (const auto& [unit, on] : changes) {
    for (int hour = window_.begin; hour < window_.end; ++hour) {
      if (on[hour] != dispatch_.commitment()[unit][hour]) {
        flips.emplace_back(unit, hour);
      }
    }
  }
  for (const auto& [unit, hour] : flips) {
    const double share = penalty / static_cast<double>(flips.size());
    penalties_[unit].resize(system_.hours);
    penalties_[unit][hour] +=
        static_cast<float>(dispatch_.commitment()[unit][hour] == 0 ? share : -share);
  }
}

void Market::forget_penalties() {
  for (std::vector<float>& penalties : penalties_) {
    penalties.clear();
  }
}

}  // namespace penstock::primal
