#include "dual/shortfalls.hpp"

namespace penstock::dual {
namespace {

using resources::Channels;
using resources::Offer;

/// Calls `visit(price, paid, most_mw)` for each.
void for_each_shortfall(const resources::System& system, const resources::SiteTable& prices,
                        int hour, const auto& visit) {
  for (const Offer& offer : system.offers) {
    if (offer.is_shortfall() && offer.high_mw[hour] > 0) {
      visit(offer.price[hour], prices(offer.channel, hour, offer.site), offer.high_mw[hour]);
    }
  }
  for (int index = 0; index < std::ssize(system.problem.reserve_products); ++index) {
    const ReserveProduct& product = system.problem.reserve_products[index];
    if (product.direction == Direction::up && product.shortfall_price) {
      // The first site is paid the product's multiplier less that of the room that it takes.
      visit((*product.shortfall_price)[hour],
            prices(system.sites.channels.product(index), hour, 0) + prices(Channels::room, hour, 0),
            product.amount_mw[hour]);
    }
  }
}

}  // namespace

bool nears_shortfall(const resources::System& system, const resources::SiteTable& prices,
                     int hour) {
  bool nears = false;
  for_each_shortfall(system, prices, hour, [&](double price, double paid, double) {
    nears = nears || paid >= price / 2;
  });
  return nears;
}

double shortfall_rebate(const resources::System& system, const resources::SiteTable& prices,
                        int hour, double cut_price) {
  double rebate = 0;
  for_each_shortfall(system, prices, hour, [&](double price, double paid, double most_mw) {
    rebate += most_mw * (std::max(0.0, paid + cut_price - price) - std::max(0.0, paid - price));
  });
  return rebate;
}

}  // namespace penstock::dual
