#include "model/outages.hpp"
#include "resources/offers/offer.hpp"
#include "resources/system.hpp"

namespace penstock::resources {
namespace {

using Source = Offer::Source;

/// From zero to `limit_in(step)`, which may be negative.
Offer one_way(const System& system, Source source, int member, int site, const Series& price,
              const auto& limit_in) {
  Offer offer{source, {member}, site};
  offer.price = price;
  for (int hour = 0; hour < system.hours; ++hour) {
    offer.low_mw.push_back(std::min(0.0, limit_in(hour)));
    offer.high_mw.push_back(std::max(0.0, limit_in(hour)));
  }
  return offer;
}

/// Units are offered as one where sharing out in proportion to their ranges loses nothing: at one
/// site and price, and with products that only their ranges limit.
void add_renewables(const System& system, std::vector<Offer>& offers) {
  const Case& problem = system.problem;
  for (int index = 0; index < std::ssize(problem.renewables); ++index) {
    const RenewableUnit& unit = problem.renewables[index];
    Offer offer{Source::renewables, {}, system.sites.of(ResourceKind::renewable, index)};
    offer.price = unit.price;
    offer.products = product_offers(problem, unit.reserve_offers);
    double widest_mw = 0;
    for (int hour = 0; hour < system.hours; ++hour) {
      widest_mw = std::max(widest_mw, unit.maximum_mw[hour] - unit.minimum_mw[hour]);
    }
    bool joins = true;
    for (ProductOffer& product : offer.products) {
      joins = joins && product.most_mw >= widest_mw;
      product.most_mw = product.most_mw >= widest_mw ? system.capacity_mw : product.most_mw;
    }
    auto group = std::ranges::find_if(offers, [&](const Offer& other) {
      return joins && other.site == offer.site && other.price == offer.price &&
             other.products == offer.products;
    });
    if (group == offers.end()) {
      offer.low_mw.resize(system.hours);
      offer.high_mw.resize(system.hours);
      group = offers.insert(offers.end(), std::move(offer));
    }
    group->members.push_back(index);
    for (int hour = 0; hour < system.hours; ++hour) {
      group->low_mw[hour] += unit.minimum_mw[hour];
      group->high_mw[hour] += unit.maximum_mw[hour];
    }
  }
}

void add_ties_and_links(const System& system, std::vector<Offer>& offers) {
  const Case& problem = system.problem;
  for (int index = 0; index < std::ssize(problem.exchanges); ++index) {
    const Exchange& tie = problem.exchanges[index];
    const int site = system.sites.of(ResourceKind::exchange, index);
    offers.push_back(one_way(system, Source::imports, index, site, tie.import_price,
                             [&](int t) { return tie.import_maximum_mw[t]; }));
    offers.push_back(one_way(system, Source::exports, index, site, tie.export_price,
                             [&](int t) { return -tie.export_maximum_mw[t]; }));
  }
  const auto site_of = [&](const std::string& bus) {
    return system.sites.of_bus[system.grid->bus_index(bus)];
  };
  for (int index = 0; index < std::ssize(problem.links); ++index) {
    const Link& link = problem.links[index];
    Offer& offer =
        offers.emplace_back(one_way(system, Source::link, index, site_of(link.to), link.price,
                                    [&](int t) { return link.maximum_mw[t]; }));
    offer.from_site = site_of(link.from);
    offer.efficiency = link.efficiency;
    const Series& reverse = link.reverse_maximum_mw ? *link.reverse_maximum_mw : link.maximum_mw;
    for (int hour = 0; hour < system.hours; ++hour) {
      offer.low_mw[hour] = -reverse[hour];
      offer.high_mw[hour] = link.maximum_mw[hour];
    }
  }
}

void add_shortfalls(const System& system, std::vector<Offer>& offers) {
  const Case& problem = system.problem;
  for (int bus = 0; bus < system.grid->buses() && problem.unserved_price; ++bus) {
    Offer offer =
        one_way(system, Source::unserved, bus, system.sites.of_bus[bus], *problem.unserved_price,
                [&](int t) { return std::max(0.0, system.demand_at(bus, t)); });
    if (problem.buses.empty() || std::ranges::max(offer.high_mw) > 0) {
      offers.push_back(std::move(offer));
    }
  }
  if (problem.surplus_price) {
    std::vector<double> price(system.hours);
    for (int hour = 0; hour < system.hours; ++hour) {
      price[hour] = -(*problem.surplus_price)[hour];
    }
    for (int bus = 0; bus < system.grid->buses(); ++bus) {
      offers.push_back(one_way(system, Source::surplus, bus, system.sites.of_bus[bus], price,
                               [&](int) { return -system.capacity_mw; }));
    }
  }
  if (problem.reserve_shortfall_price) {
    offers.push_back(one_way(system, Source::reserve_shortfall, 0, 0,
                             *problem.reserve_shortfall_price,
                             [&](int t) { return problem.reserve_mw[t]; }));
    offers.back().channel = Channels::room;
  }
}

/// Rows of the pool, not the offers, hold these within the resource's room.
void add_products_of(const System& system, const Resource& resource, std::vector<Offer>& offers) {
  for (const ProductRoom& room : resource.product_rooms()) {
    for (const ProductOffer& offered : room.offers) {
      const double most_mw = std::min(offered.most_mw, system.capacity_mw);
      Offer& offer = offers.emplace_back(one_way(system, Source::product, offered.product,
                                                 room.site, 0.0, [&](int) { return most_mw; }));
      offer.channel = system.sites.channels.product(offered.product);
      for (const int step : room.steps_out) {
        offer.high_mw[step] = 0;
      }
    }
  }
}

bool is_aligned(const System& system, const Offer& offer) {
  const Site& site = system.sites.all[offer.site];
  return offer.is_reserve() || (offer.channel == Channels::output && offer.from_site < 0 &&
                                offer.products.empty() && site.weights.empty() &&
                                system.grid->lines() == 0 && system.grid->island_of(site.bus) == 0);
}

}  // namespace

double offered_capacity_mw(const Case& problem) {
  const auto largest = [](const Series& series) { return std::ranges::max(series.values()); };
  double mw = 0;
  for (const RenewableUnit& unit : problem.renewables) {
    mw += std::max(largest(unit.maximum_mw), -std::ranges::min(unit.minimum_mw.values()));
  }
  for (const Exchange& tie : problem.exchanges) {
    mw += largest(tie.import_maximum_mw) + largest(tie.export_maximum_mw);
  }
  for (const Link& link : problem.links) {
    mw += std::max(1.0, largest(link.efficiency)) *
          std::max(largest(link.maximum_mw), largest(link.reverse_maximum_mw.value_or(0.0)));
  }
  return mw;
}

double typical_offered_price(const Case& problem) {
  std::vector<double> prices;
  for (const RenewableUnit& unit : problem.renewables) {
    if (unit.price[0] != 0) {
      prices.push_back(std::abs(unit.price[0]));
    }
  }
  std::ranges::sort(prices);
  return prices.empty() ? 1 : prices[prices.size() / 2];
}

std::vector<Offer> offers_of(const System& system) {
  std::vector<Offer> offers;
  add_renewables(system, offers);
  add_ties_and_links(system, offers);
  add_shortfalls(system, offers);
  for (const auto& resource : system.resources) {
    add_products_of(system, *resource, offers);
  }
  for (Offer& offer : offers) {
    offer.is_aligned = is_aligned(system, offer);
  }
  return offers;
}

}  // namespace penstock::resources
