#pragma once

// Each hour's dispatch as a market, for eight hours at a time in SIMD lanes.
//
// Output either takes reserve or does not. The first kind is paid the energy price less the reserve
// price, the second the energy price. So the dual function of an hour's dispatch is a sum of two
// concave functions of one price each, and its cost is their largest sum with the first price no
// higher than the second. A book holds both on a grid of prices; units add to it independently.

#include <array>
#include <span>

#include "resources/thermal/curve.hpp"

namespace penstock::primal {

inline constexpr int lane_count = 8;
inline constexpr int grid_size = 32;

using Lanes = float __attribute__((vector_size(4 * lane_count)));

/// Rising prices, measured from each hour's centre so that single precision suffices.
struct alignas(32) PriceGrid {
  Lanes centre{};
  std::array<Lanes, grid_size> price{};
};

struct alignas(32) Book {
  std::array<Lanes, grid_size> keeping;  ///< of output that keeps reserve
  std::array<Lanes, grid_size> taking;   ///< of output that takes it
};

/// Output that is offered at a price, or, if `mw` is negative, handed back below that price.
struct alignas(32) Block {
  Lanes mw{};
  Lanes price{};
  bool takes_reserve = false;
};

/// A thermal unit's terms. All lanes are zero for an hour in which it is off.
struct alignas(32) Bid {
  struct Zone {
    Lanes from_mw{};
    Lanes to_mw{};
    Lanes surcharge{};
  };
  Lanes on{};
  Lanes low_mw{};
  Lanes reserve_mw{};  ///< at its lowest output
  Lanes fixed_cost{};
  Lanes cost_factor{};
  std::array<Zone, 3> zones{};  ///< the first keeps reserve, the others take it
};

struct alignas(32) Clearing {
  Lanes value{};
  Lanes keeping_price{};
  Lanes taking_price{};
};

/// A bid as the book needs it.
struct alignas(32) Order {
  Lanes on{};
  Lanes fixed_cost{};
  Lanes keeping_mw{};  ///< what it gives at any price
  Lanes taking_mw{};
  int first_block = -1;
  int blocks = 0;

  bool is_empty() const { return first_block < 0; }
};

/// Appends the bid's blocks, which follow the unit's convex curve.
void make_order(const Bid& bid, const resources::Curve& curve, const PriceGrid& grid,
                std::vector<Block>& blocks, Order& order);

/// Writes `book` with the order added (sign 1) or taken out (sign -1), fixed cost aside.
void add_order(const PriceGrid& grid, const Book& book, const Order& order, const Block* blocks,
               float sign, Book& out);
void add_two_way_block(const PriceGrid& grid, const Block& block, float sign, Book& book);

/// The cost of the hours with the order added, its fixed cost included.
void cost_with(const PriceGrid& grid, const Book& book, const Order& order, const Block* blocks,
               Lanes& cost);
void clear(const PriceGrid& grid, const Book& book, Clearing& clearing);
/// What the order would lose at the clearing's prices: a lower bound on what it adds to the cost.
void loss_at(const Clearing& clearing, const Order& order, const Block* blocks, Lanes& loss);

}  // namespace penstock::primal
