#pragma once

// How the dispatch's resources appear in an hour's market. What links hours (ramps, water) is
// priced at the dispatch's duals, so the market is exact for the dispatch's own commitment.

#include <vector>

#include "primal/estimate/order_book.hpp"
#include "primal/estimate/quotes.hpp"

namespace penstock::primal {

/// Fills one lane with the terms of a unit that is on within the given range.
void write_bid(const Quotes& quotes, int unit, int hour, const OperatingRange& range, Bid& bid);

/// Appends the blocks of everything but thermal units for the eight hours from `first_hour`, as
/// moves from their present output. Water asks `stiffness` more the further it moves, which stands
/// in for the change that a move would make to its value.
void add_flexible_blocks(const Quotes& quotes, int first_hour, double stiffness,
                         const PriceGrid& grid, std::vector<Block>& blocks);

/// A book of what the thermal units must meet in those hours.
void open_book(const Quotes& quotes, int first_hour, const PriceGrid& grid, Book& book);

/// Chooses the grid's prices: the dispatch's own, and in each of a row of ever wider bands around
/// the centre the price of the largest block, which is where the book bends most.
void choose_prices(const Quotes& quotes, int first_hour, std::span<const Block> blocks,
                   PriceGrid& grid);

}  // namespace penstock::primal
