#include "dual/knapsack.hpp"

namespace penstock::dual {
namespace {

using resources::Channels;
using resources::ProductOffer;

constexpr double safety_mw = 1e-3;  // more than the audit lets a schedule fall short by

/// The most that everything but running thermal units can give: as reserve, or as output and
/// reserve.
double others_mw(const resources::System& system, int hour, bool reserve_only) {
  double mw = 0;
  for (const resources::Offer& offer : system.offers) {
    const bool is_supply = offer.channel == resources::Channels::output && offer.from_site < 0 &&
                           !offer.is_shortfall();
    mw += !is_supply               ? 0
          : !reserve_only          ? offer.high_mw[hour]
          : offer.products.empty() ? 0
                                   : offer.high_mw[hour] - offer.low_mw[hour];
    if (const double gain = offer.efficiency[hour] - 1; gain != 0 && !reserve_only) {
      mw += std::max(gain * offer.low_mw[hour], gain * offer.high_mw[hour]);
    }
  }
  for (int unit = 0; unit < system.units(); ++unit) {
    mw += system.unit(unit).offline_mw.empty() ? 0 : system.unit(unit).offline_mw[hour];
  }
  for (const resources::Reach& reach : system.reaches) {
    mw += reach.high_mw[hour];
  }
  return mw;
}

/// A form, turned so that more is better.
class Weigher {
 public:
  Weigher(const resources::System& system, const couplings::Form& form, double side, int hour)
      : system_(system), form_(form), side_(side), hour_(hour) {}

  /// A start counts in every place: the subproblems take it that a place earns less than a middle
  /// hour only through its limits, and never more.
  double thermal(int index, int place) const {
    const resources::ThermalModel& model = system_.models[index];
    const resources::Stretch& limits = model.at(hour_);
    const int site = system_.site_of_model[index];
    const Channels& channels = system_.sites.channels;
    const double high_mw = std::max(limits.low_mw, limits.high_mw[place]);
    return most(Channels::output, site, limits.low_mw, high_mw) + most(channels.on, site, 1, 1) +
           most(channels.start, site, 0, 1) + products(model.products, site, model.largest_mw);
  }

  /// Shortfalls and surplus aside, which stay in the cut.
  double others() const {
    double mw = 0;
    for (const resources::Offer& offer : system_.offers) {
      if (offer.is_rare() || offer.is_aligned) {
        continue;
      }
      const double low_mw = offer.low_mw[hour_];
      const double high_mw = offer.high_mw[hour_];
      const double net = offer.efficiency[hour_] * weight(offer.channel, offer.site) -
                         (offer.from_site < 0 ? 0 : weight(offer.channel, offer.from_site));
      mw += std::max(net * low_mw, net * high_mw) +
            products(offer.products, offer.site, high_mw - low_mw);
    }
    for (int unit = 0; unit < system_.units(); ++unit) {
      const resources::ThermalModel& model = system_.unit(unit);
      mw += products(model.offline_products, system_.site_of_unit(unit), model.largest_mw);
    }
    for (const auto& [site, low_mw, high_mw] : system_.reaches) {
      mw += most(Channels::output, site, low_mw[hour_], high_mw[hour_]);
    }
    return mw;
  }

 private:
  double weight(int channel, int site) const { return side_ * form_.weight(channel, site); }
  double most(int channel, int site, double low, double high) const {
    const double each = weight(channel, site);
    return std::max(each * low, each * high);
  }
  double products(std::span<const ProductOffer> offers, int site, double room_mw) const {
    double mw = 0;
    for (const ProductOffer& offer : offers) {
      mw += most(system_.sites.channels.product(offer.product), site, 0,
                 std::min(offer.most_mw, room_mw));
    }
    return mw;
  }

  const resources::System& system_;
  const couplings::Form& form_;
  double side_;
  int hour_;
};

}  // namespace

Knapsacks::Knapsacks(const couplings::Pool& pool, const Tally& tally, int hour)
    : system_(pool.system()), hour_(hour), items_(system_.models.size()) {
  for (int unit = 0; unit < system_.units(); ++unit) {
    Item& item = items_[system_.model_of[unit]];
    item.copies += 1;
    for (int place = 0; place < 4; ++place) {
      item.units[place] += tally.share(unit, hour, place);
    }
    item.counted_on = item.units_on() > item.copies / 2;
  }
}

/// `most_mw(model, place)` is what one unit gives.
Knapsack Knapsacks::with(double need_mw, const auto& most_mw) const {
  Knapsack knapsack{items_, need_mw - safety_mw};
  for (int model = 0; model < std::ssize(items_); ++model) {
    for (int place = 0; place < 4; ++place) {
      knapsack.items[model].most_mw[place] = most_mw(model, place);
    }
  }
  return knapsack;
}

Knapsack Knapsacks::capacity(bool reserve_only) const {
  const Case& problem = system_.problem;
  double need_mw = (reserve_only ? 0 : problem.demand_mw[hour_]) + problem.reserve_mw[hour_];
  for (const ReserveProduct& product : problem.reserve_products) {
    need_mw += product.direction == Direction::up ? product.amount_mw[hour_] : 0;
  }
  return with(need_mw - others_mw(system_, hour_, reserve_only), [&](int index, int place) {
    const resources::ThermalModel& model = system_.models[index];
    const resources::Stretch& limits = model.at(hour_);
    const double mw = reserve_only ? limits.low_mw : limits.high_mw[place];
    return std::max(0.0, (reserve_only ? 0 : mw) + model.reserve_at(limits.reach_mw[place], mw));
  });
}

std::optional<Knapsack> Knapsacks::of_row(const couplings::Row& row, double side) const {
  const auto is_unbounded = [&](const couplings::Form::Part& part) {
    return part.channel == Channels::room || part.channel == system_.sites.channels.level;
  };
  if (row.end > row.begin() + 1 || std::ranges::any_of(row.form->parts, is_unbounded)) {
    return std::nullopt;
  }
  const Weigher weigher(system_, *row.form, side, hour_);
  return with((side > 0 ? row.lower : -row.upper) - weigher.others(),
              [&](int model, int place) { return weigher.thermal(model, place); });
}

}  // namespace penstock::dual
