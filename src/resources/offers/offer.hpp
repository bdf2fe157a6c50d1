#pragma once

// Resources whose steps do not depend on each other: renewables, ties, links, unserved energy.

#include <vector>

#include "resources/room.hpp"
#include "resources/site_table.hpp"

namespace penstock::resources {

struct System;

/// A channel to be had in any amount between two limits, step by step, at a price.
struct Offer {
  enum class Source {
    renewables,
    imports,
    exports,
    link,
    unserved,
    surplus,
    reserve_shortfall,
    product,
  };
  Source source = Source::renewables;
  std::vector<int> members;  ///< its renewable units, or its tie, link, bus or product
  int site = 0;
  int channel = Channels::output;
  int from_site = -1;  ///< where a link takes what it gives
  std::vector<double> low_mw{};
  std::vector<double> high_mw{};
  Series price{};
  Series efficiency = 1.0;               ///< of a link: what it gives for each MW that it takes
  std::vector<ProductOffer> products{};  ///< for the room between its output and its limits
  /// Only the step's own row for its channel weighs it, so its price is a known kink of that row.
  bool is_aligned = false;

  bool is_generation() const { return source == Source::renewables; }
  bool is_reserve() const { return channel == Channels::room; }
  bool is_shortfall() const { return source == Source::unserved || is_reserve(); }
  /// Every bus has these, and nearly all stay at zero.
  bool is_rare() const {
    return !is_aligned && (source == Source::unserved || source == Source::surplus);
  }
};

std::vector<Offer> offers_of(const System& system);

/// More than the case's offers can give or take in one step, shortfalls aside.
double offered_capacity_mw(const Case& problem);
/// The scale of prices where no thermal unit sets it: the median of those that are not zero, or 1.
double typical_offered_price(const Case& problem);

/// Lets the offers that are not aligned answer to their sites' prices. Adds what they give to
/// `given`, and returns their cost less their earnings.
double answer_offers(const System& system, const SiteTable& prices, SiteTable& given);

}  // namespace penstock::resources
