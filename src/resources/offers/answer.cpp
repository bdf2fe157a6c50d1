#include "resources/offers/offer.hpp"
#include "resources/system.hpp"

namespace penstock::resources {
namespace {

/// Cost is convex in output, and bends only where a product's share of the room is full. No more
/// is offered than is wanted: a wind farm's whole room would swamp the product's subgradient.
double answer_with_products(const System& system, const Offer& offer, const SiteTable& prices,
                            SiteTable& given) {
  const Channels& channels = system.sites.channels;
  std::vector<ProductOffer> wanted = offer.products;
  RoomValue up;
  RoomValue down;
  double value = 0;
  for (int hour = 0; hour < prices.steps(); ++hour) {
    const auto price_of = [&](int k) { return prices(channels.product(k), hour, offer.site); };
    for (std::size_t k = 0; k < wanted.size(); ++k) {
      wanted[k].most_mw =
          std::min(offer.products[k].most_mw,
                   system.problem.reserve_products[wanted[k].product].amount_mw[hour]);
    }
    up.assign(wanted, Direction::up, price_of);
    down.assign(wanted, Direction::down, price_of);
    const double low = offer.low_mw[hour];
    const double high = offer.high_mw[hour];
    const double loss = offer.price[hour] - prices(Channels::output, hour, offer.site);
    double best_mw = low;
    double least = unlimited;
    const auto consider = [&](double mw) {
      const double cost = loss * mw - up.earnings(high - mw) - down.earnings(mw - low);
      best_mw = cost < least ? mw : best_mw;
      least = std::min(least, cost);
    };
    consider(low);
    consider(high);
    up.for_each_bend([&](double end_mw, double) { consider(std::max(low, high - end_mw)); });
    down.for_each_bend([&](double end_mw, double) { consider(std::min(high, low + end_mw)); });
    const auto give = [&](const RoomValue::Slice& slice, double mw) {
      given(channels.product(slice.product), hour, offer.site) += mw;
    };
    up.share(high - best_mw, give);
    down.share(best_mw - low, give);
    given(Channels::output, hour, offer.site) += best_mw;
    value += least;
  }
  return value;
}

double answer_plain(const Offer& offer, const SiteTable& prices, SiteTable& given) {
  const bool is_link = offer.from_site >= 0;
  double value = 0;
  for (int hour = 0; hour < prices.steps(); ++hour) {
    const double loss = offer.price[hour] -
                        offer.efficiency[hour] * prices(offer.channel, hour, offer.site) +
                        (is_link ? prices(offer.channel, hour, offer.from_site) : 0);
    if (const double mw = loss < 0 ? offer.high_mw[hour] : offer.low_mw[hour]; mw != 0) {
      value += loss * mw;
      given(offer.channel, hour, offer.site) += offer.efficiency[hour] * mw;
      if (is_link) {
        given(offer.channel, hour, offer.from_site) -= mw;
      }
    }
  }
  return value;
}

/// All buses together cannot spill more than there is, so only the cheapest does.
double answer_surplus(const std::vector<const Offer*>& offers, const SiteTable& prices,
                      SiteTable& given) {
  double value = 0;
  for (int hour = 0; hour < prices.steps() && !offers.empty(); ++hour) {
    const std::span<const double> energy = prices.at(Channels::output, hour);
    const Offer& offer =
        *std::ranges::min(offers, {}, [&](const Offer* one) { return energy[one->site]; });
    if (const double loss = offer.price[hour] - energy[offer.site]; loss > 0) {
      value += loss * offer.low_mw[hour];
      given(Channels::output, hour, offer.site) += offer.low_mw[hour];
    }
  }
  return value;
}

}  // namespace

double answer_offers(const System& system, const SiteTable& prices, SiteTable& given) {
  double value = 0;
  std::vector<const Offer*> surpluses;
  for (const Offer& offer : system.offers) {
    if (offer.is_aligned) {
      continue;
    }
    if (offer.source == Offer::Source::surplus) {
      surpluses.push_back(&offer);
    } else if (offer.products.empty()) {
      value += answer_plain(offer, prices, given);
    } else {
      value += answer_with_products(system, offer, prices, given);
    }
  }
  return value + answer_surplus(surpluses, prices, given);
}

}  // namespace penstock::resources
