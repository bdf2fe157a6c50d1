#pragma once

#include <algorithm>
#include <span>
#include <vector>

#include "penstock/case.hpp"

namespace penstock::resources {

struct ProductOffer {
  int product = 0;
  Direction direction = Direction::up;
  double most_mw = 0;
  bool operator==(const ProductOffer&) const = default;
};

std::vector<ProductOffer> product_offers(const Case& problem, std::span<const ReserveOffer> offers);

/// What a resource's room in one direction earns in one step: it goes to the best-paid products
/// first. An object keeps its storage from one step to the next.
class RoomValue {
 public:
  struct Slice {
    double price = 0;
    double mw = 0;
    int product = 0;
  };

  void assign(std::span<const ProductOffer> offers, Direction direction, const auto& price_of) {
    slices_.clear();
    for (const ProductOffer& offer : offers) {
      if (const double price = offer.direction == direction ? price_of(offer.product) : 0;
          price > 0) {
        slices_.insert(std::ranges::upper_bound(slices_, price, std::greater(), &Slice::price),
                       {price, offer.most_mw, offer.product});
      }
    }
  }

  /// Calls `take(slice, mw)` for each product that gets some of the room.
  void share(double room_mw, const auto& take) const {
    for (auto slice = slices_.begin(); slice != slices_.end() && room_mw > 0; ++slice) {
      take(*slice, std::min(room_mw, slice->mw));
      room_mw -= slice->mw;
    }
  }
  double earnings(double room_mw) const {
    double sum = 0;
    share(room_mw, [&](const Slice& slice, double mw) { sum += slice.price * mw; });
    return sum;
  }
  /// Earnings are the sum of `drop` * min(room, `end_mw`) over the calls of `bend(end_mw, drop)`.
  void for_each_bend(const auto& bend) const {
    double end_mw = 0;
    for (std::size_t k = 0; k < slices_.size(); ++k) {
      end_mw += slices_[k].mw;
      const double next_price = k + 1 < slices_.size() ? slices_[k + 1].price : 0;
      if (next_price < slices_[k].price) {
        bend(end_mw, slices_[k].price - next_price);
      }
    }
  }
  /// What the next MW of room would earn.
  double price_after(double room_mw) const {
    double price = 0;
    for_each_bend([&](double end_mw, double drop) { price += room_mw < end_mw ? drop : 0; });
    return price;
  }

 private:
  std::vector<Slice> slices_;
};

}  // namespace penstock::resources
