// The offers of the dispatch LP, and the rows and rare offers that join it as they are needed.

#include <cmath>

#include "primal/dispatch/dispatch.hpp"

namespace penstock::primal {
namespace {

using resources::Offer;

/// A pass adds at most so many to each step. Most of the others are settled by those.
constexpr int most_rows_per_pass = 5;
constexpr int most_offers_per_pass = 30;
/// Far below what the audit allows.
constexpr double overload_tolerance_mw = 2e-6;

}  // namespace

int Dispatch::add_offer_column(const Offer& offer, int hour, std::span<const lp::Entry> own) {
  const std::array<Gift, 2> gifts = {{{offer.site, offer.channel, hour, offer.efficiency[hour]},
                                      {offer.from_site, offer.channel, hour, -1}}};
  const lp::Range range{offer.low_mw[hour], offer.high_mw[hour]};
  if (offer.is_reserve()) {
    const lp::Entry entry{pool().reserve_row(hour), 1};
    return coupled_.add_column({}, {&entry, 1}, range, offer.price[hour]);
  }
  const double cost =
      offer.price[hour] +
      (offer.channel == Channels::output ? 0 : holding_cost(offer.site, offer.channel, hour));
  const int column =
      coupled_.add_column(std::span(gifts).first(offer.from_site < 0 ? 1 : 2), own, range, cost);
  if (offer.from_site >= 0) {
    links_[hour].push_back(
        {column, offer.efficiency[hour], false, false, offer.site, offer.from_site});
  } else if (offer.channel == Channels::output) {
    const bool takes_reserve =
        std::ranges::count(offer.products, Direction::up, &resources::ProductOffer::direction) > 0;
    coupled_.add_flexible(hour, {column, 1, takes_reserve, false, offer.site});
  }
  return column;
}

void Dispatch::add_offers() {
  for (int index = 0; index < std::ssize(system_->offers); ++index) {
    const Offer& offer = system_->offers[index];
    for (int hour = 0; !offer.is_rare() && hour < system_->hours; ++hour) {
      Taken& taken = taken_.emplace_back(Taken{index, hour});
      if (offer.products.empty() || offer.low_mw[hour] == offer.high_mw[hour]) {
        taken.column = add_offer_column(offer, hour, {});
        continue;
      }
      const int up_row = simplex().add_row(0, 2 * system_->capacity_mw);
      const int down_row = simplex().add_row(0, 2 * system_->capacity_mw);
      simplex().add_to_row(up_row, offer.high_mw[hour]);
      simplex().add_to_row(down_row, -offer.low_mw[hour]);
      const std::array<lp::Entry, 2> room = {{{up_row, -1}, {down_row, 1}}};
      taken.column = add_offer_column(offer, hour, room);
      taken.first_product =
          add_product_columns(offer.site, hour, offer.products, up_row, down_row, false);
      for (int k = 0; k < std::ssize(offer.products); ++k) {
        simplex().set_range(
            taken.first_product + k,
            {0, std::min(offer.products[k].most_mw, offer.high_mw[hour] - offer.low_mw[hour])});
      }
      if (flexible(hour).back().takes_reserve) {
        offer_rooms_[hour].push_back(up_row);
      }
    }
  }
}

std::vector<Dispatch::RareOffer> Dispatch::wanted_offers(std::span<const double> multipliers,
                                                         double& gain) const {
  if (!has_rare_offers_) {
    return {};
  }
  SiteTable prices = system_->site_table();
  pool().price(multipliers, prices);
  std::vector<std::vector<std::pair<double, int>>> by_hour(system_->hours);
  for (int index = 0; index < std::ssize(system_->offers); ++index) {
    const Offer& offer = system_->offers[index];
    const double side = offer.is_shortfall() ? 1 : -1;
    for (int hour = 0; offer.is_rare() && hour < system_->hours; ++hour) {
      const double rate = side * (prices(Channels::output, hour, offer.site) - offer.price[hour]);
      if (rate <= 0 || offer.low_mw[hour] == offer.high_mw[hour] ||
          rare_taken_.contains({index, hour})) {
        continue;
      }
      gain += rate * (offer.high_mw[hour] - offer.low_mw[hour]);
      if (rate > 1e-7 * system_->price_scale) {
        by_hour[hour].emplace_back(-rate, index);
      }
    }
  }
  std::vector<RareOffer> wanted;
  for (int hour = 0; hour < system_->hours; ++hour) {
    std::ranges::sort(by_hour[hour]);
    by_hour[hour].resize(std::min<std::size_t>(by_hour[hour].size(), most_offers_per_pass));
    for (const auto& [loss, offer] : by_hour[hour]) {
      wanted.push_back({offer, hour});
    }
  }
  return wanted;
}

void Dispatch::add_offers(std::span<const RareOffer> offers) {
  for (const auto& [offer, hour] : offers) {
    if (rare_taken_.emplace(offer, hour).second) {
      taken_.push_back({offer, hour, add_offer_column(system_->offers[offer], hour, {})});
    }
  }
}

bool Dispatch::add_rare_offers(std::span<const double> multipliers) {
  double gain = 0;
  const std::vector<RareOffer> wanted = wanted_offers(multipliers, gain);
  add_offers(wanted);
  return !wanted.empty();
}

SiteTable Dispatch::outputs() const {
  SiteTable given = system_->site_table();
  const int on = system_->sites.channels.on;
  coupled_.add_output_to(given);
  for (int unit = 0; unit < system_->units(); ++unit) {
    for (int hour = 0; hour < std::ssize(slots_[unit]); ++hour) {
      given(Channels::output, hour, system_->site_of_unit(unit)) += slots_[unit][hour].knee_mw;
      if (on != Channels::absent) {
        given(on, hour, system_->site_of_unit(unit)) += commitment_[unit][hour];
      }
    }
  }
  return given;
}

void Dispatch::start_from(const RowPrices& prices) {
  if (pool().can_grow()) {
    std::vector<couplings::RowId> ids;
    for (const RowPrices::Other& other : prices.others) {
      ids.push_back(other.row);
    }
    coupled_.add_rows(ids, outputs());
  }
  while (has_rare_offers_ && add_rare_offers(pool().numbered(prices))) {
  }
  coupled_.price_imbalance(prices, full_margin(*system_));
  is_sound_ = coupled_.start_from(prices);
}

bool Dispatch::enforce_all_rows(int threads) {
  bool grew = false;
  for (reoptimise(); is_sound_; reoptimise(), grew = true) {
    if (has_rare_offers_ && add_rare_offers(coupled_.duals())) {
      continue;
    }
    if (!pool().can_grow()) {
      break;
    }
    const SiteTable given = outputs();
    const std::vector<couplings::RowId> ids =
        pool().broken(given, {overload_tolerance_mw, most_rows_per_pass, threads});
    screening_work_ += 30LL * system_->hours * system_->grid->lines();
    if (ids.empty()) {
      break;
    }
    coupled_.add_rows(ids, given);
  }
  return grew;
}

double Dispatch::spare_offer_room_mw(int hour) const {
  double mw = 0;
  for (const int row : offer_rooms_[hour]) {
    mw += lp().activity(row);
  }
  return mw;
}

}  // namespace penstock::primal
