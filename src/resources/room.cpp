#include "resources/room.hpp"

namespace penstock::resources {

std::vector<ProductOffer> product_offers(const Case& problem,
                                         std::span<const ReserveOffer> offers) {
  std::vector<ProductOffer> resolved;
  for (const auto& [name, most_mw] : offers) {
    const auto product = std::ranges::find(problem.reserve_products, name, &ReserveProduct::name);
    if (most_mw > 0) {
      resolved.push_back({static_cast<int>(product - problem.reserve_products.begin()),
                          product->direction, most_mw});
    }
  }
  std::ranges::sort(resolved, {}, &ProductOffer::product);
  return resolved;
}

}  // namespace penstock::resources
