#include "primal/estimate/order_book.hpp"

#include <cstring>

#include "parallel/vectorise.hpp"

namespace penstock::primal {
namespace {

constexpr Lanes zero{};
constexpr float lowest = -1e30F;

// Vectors are passed by reference only: by value, their calling convention depends on the width.
[[gnu::always_inline]] inline void raise_to(Lanes& value, const Lanes& floor) {
  value = value > floor ? value : floor;
}

[[gnu::always_inline]] inline void lower_to(Lanes& value, const Lanes& ceiling) {
  value = value < ceiling ? value : ceiling;
}

[[gnu::always_inline]] inline bool all_zero(const Lanes& value) {
  std::array<std::uint64_t, sizeof(Lanes) / 8> bits;
  std::memcpy(bits.data(), &value, sizeof value);
  return (bits[0] | bits[1] | bits[2] | bits[3]) == 0;
}

[[gnu::always_inline]] inline void place(const PriceGrid& grid, const Book& book,
                                         const Order& order, const Block* blocks, float sign,
                                         Book& out) {
  const Lanes keeping_mw = sign * order.keeping_mw;
  const Lanes taking_mw = sign * order.taking_mw;
#pragma GCC unroll 4
  for (int k = 0; k < grid_size; ++k) {
    const Lanes price = grid.price[k];
    out.keeping[k] = book.keeping[k] - keeping_mw * price;
    out.taking[k] = book.taking[k] - taking_mw * price;
  }
  for (const Block& block : std::span(blocks + order.first_block, order.blocks)) {
    Lanes* side = (block.takes_reserve ? out.taking : out.keeping).data();
    const Lanes mw = sign * block.mw;
    const Lanes asked = block.price;
#pragma GCC unroll 8
    for (int k = 0; k < grid_size; ++k) {
      Lanes paid = grid.price[k];
      raise_to(paid, asked);
      side[k] -= mw * (paid - asked);
    }
  }
}

}  // namespace

PENSTOCK_WIDEST_VECTORS
void make_order(const Bid& bid, const resources::Curve& curve, const PriceGrid& grid,
                std::vector<Block>& blocks, Order& order) {
  order.on = bid.on;
  order.fixed_cost = bid.fixed_cost + bid.cost_factor * static_cast<float>(curve[0].cost) -
                     grid.centre * bid.low_mw;
  order.keeping_mw = bid.low_mw + bid.reserve_mw;
  order.taking_mw = -bid.reserve_mw;
  order.first_block = static_cast<int>(blocks.size());
  for (std::size_t point = 0; point + 1 < curve.size(); ++point) {
    const Lanes begin = zero + static_cast<float>(curve[point].mw);
    const Lanes end = zero + static_cast<float>(curve[point + 1].mw);
    const Lanes slope = bid.cost_factor * static_cast<float>(resources::slope_after(curve, point));
    Lanes below_low = bid.low_mw;
    raise_to(below_low, begin);
    lower_to(below_low, end);
    order.fixed_cost += slope * (below_low - begin);
    for (std::size_t zone = 0; zone < bid.zones.size(); ++zone) {
      Lanes from = bid.zones[zone].from_mw;
      Lanes to = bid.zones[zone].to_mw;
      raise_to(from, begin);
      lower_to(to, end);
      raise_to(to, from);
      const Lanes mw = to - from;
      if (!all_zero(mw)) {
        blocks.push_back({mw, slope + bid.zones[zone].surcharge - grid.centre, zone > 0});
      }
    }
  }
  order.blocks = static_cast<int>(blocks.size()) - order.first_block;
}

PENSTOCK_WIDEST_VECTORS
void add_order(const PriceGrid& grid, const Book& book, const Order& order, const Block* blocks,
               float sign, Book& out) {
  place(grid, book, order, blocks, sign, out);
}

PENSTOCK_WIDEST_VECTORS
void add_two_way_block(const PriceGrid& grid, const Block& block, float sign, Book& book) {
  Lanes* side = (block.takes_reserve ? book.taking : book.keeping).data();
  for (int k = 0; k < grid_size; ++k) {
    Lanes gain = block.mw * (grid.price[k] - block.price);
    raise_to(gain, zero);
    side[k] -= sign * gain;
  }
}

PENSTOCK_WIDEST_VECTORS
void cost_with(const PriceGrid& grid, const Book& book, const Order& order, const Block* blocks,
               Lanes& cost) {
  Book joined;
  place(grid, book, order, blocks, 1, joined);
  Lanes best_taking = zero + lowest;
  Lanes best = zero + lowest;
#pragma GCC unroll 8
  for (int k = 0; k < grid_size; ++k) {
    raise_to(best_taking, joined.taking[k]);
    const Lanes sum = joined.keeping[k] + best_taking;
    raise_to(best, sum);
  }
  cost = best + order.fixed_cost;
}

PENSTOCK_WIDEST_VECTORS
void clear(const PriceGrid& grid, const Book& book, Clearing& clearing) {
  Lanes best_taking = zero + lowest;
  Lanes taking_price = zero;
  Clearing best{best_taking, zero, zero};
  for (int k = 0; k < grid_size; ++k) {
    taking_price = book.taking[k] >= best_taking ? grid.price[k] : taking_price;
    raise_to(best_taking, book.taking[k]);
    const Lanes sum = book.keeping[k] + best_taking;
    best.keeping_price = sum > best.value ? grid.price[k] : best.keeping_price;
    best.taking_price = sum > best.value ? taking_price : best.taking_price;
    raise_to(best.value, sum);
  }
  clearing = best;
}

PENSTOCK_WIDEST_VECTORS
void loss_at(const Clearing& clearing, const Order& order, const Block* blocks, Lanes& loss) {
  Lanes sum = order.fixed_cost - order.keeping_mw * clearing.keeping_price -
              order.taking_mw * clearing.taking_price;
  for (const Block& block : std::span(blocks + order.first_block, order.blocks)) {
    Lanes margin =
        (block.takes_reserve ? clearing.taking_price : clearing.keeping_price) - block.price;
    raise_to(margin, zero);
    sum -= block.mw * margin;
  }
  loss = sum;
}

}  // namespace penstock::primal
