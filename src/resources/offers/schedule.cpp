#include "resources/offers/schedule.hpp"

#include <algorithm>

namespace penstock::resources {
namespace {

HourlyTable zeros(std::size_t units, int hours) { return {units, std::vector<double>(hours, 0.0)}; }

/// A unit's share of the range of the offer that it is part of.
double share_of(const RenewableUnit& unit, const Offer& offer, int hour) {
  const double range = offer.high_mw[hour] - offer.low_mw[hour];
  return range > 0 ? (unit.maximum_mw[hour] - unit.minimum_mw[hour]) / range : 0;
}

void scale_series(Series& series, double factor) {
  std::vector<double> values = series.values();
  for (double& value : values) {
    value *= factor;
  }
  series = series.is_constant() ? Series(values[0]) : Series(std::move(values));
}

void add_hourly(std::vector<double>& sums, const std::vector<double>& values) {
  sums.resize(values.size());
  std::ranges::transform(sums, values, sums.begin(), std::plus());
}

}  // namespace

void clear_offers(const Case& problem, Schedule& schedule) {
  const auto if_priced = [&](const std::optional<Series>& price, std::size_t size) {
    return price ? size : 0;
  };
  schedule.renewable_mw = zeros(problem.renewables.size(), problem.hours);
  schedule.exchange_mw = zeros(problem.exchanges.size(), problem.hours);
  schedule.link_mw = zeros(problem.links.size(), problem.hours);
  schedule.unserved_mw.resize(if_priced(problem.unserved_price, problem.hours));
  schedule.surplus_mw.resize(if_priced(problem.surplus_price, problem.hours));
  schedule.reserve_shortfall_mw.resize(if_priced(problem.reserve_shortfall_price, problem.hours));
  schedule.bus_unserved_mw.resize(if_priced(problem.unserved_price, problem.buses.size()));
  schedule.bus_surplus_mw.resize(if_priced(problem.surplus_price, problem.buses.size()));
}

void write_offer(const System& system, const Offer& offer, int hour, double mw,
                 std::span<const double> product_mw, Schedule& schedule, Holdings& holdings) {
  const int member = offer.members.front();
  const auto add_at_bus = [&](std::vector<double>& total, HourlyTable& by_bus, double amount) {
    total[hour] += amount;
    if (!by_bus.empty() && amount != 0) {
      by_bus[member].resize(system.hours);
      by_bus[member][hour] = amount;
    }
  };
  switch (offer.source) {
    case Offer::Source::renewables:
      for (const int index : offer.members) {
        const RenewableUnit& unit = system.problem.renewables[index];
        const double share = share_of(unit, offer, hour);
        schedule.renewable_mw[index][hour] =
            tidy(std::clamp(unit.maximum_mw[hour] - share * (offer.high_mw[hour] - mw),
                            unit.minimum_mw[hour], unit.maximum_mw[hour]));
        for (int k = 0; k < std::ssize(product_mw); ++k) {
          holdings.add(ResourceKind::renewable, index, offer.products[k].product, hour,
                       share * product_mw[k]);
        }
      }
      break;
    case Offer::Source::imports:
    case Offer::Source::exports:
      schedule.exchange_mw[member][hour] += tidy(mw);
      break;
    case Offer::Source::link:
      schedule.link_mw[member][hour] = tidy(mw);
      break;
    case Offer::Source::unserved:
      add_at_bus(schedule.unserved_mw, schedule.bus_unserved_mw, tidy(mw));
      break;
    case Offer::Source::surplus:
      add_at_bus(schedule.surplus_mw, schedule.bus_surplus_mw, tidy(-mw));
      break;
    case Offer::Source::reserve_shortfall:
      schedule.reserve_shortfall_mw[hour] = tidy(mw);
      break;
    case Offer::Source::product:
      holdings.add(system.sites.all[offer.site].owner_kind, system.sites.all[offer.site].owner,
                   member, hour, mw);
      break;
  }
}

void copy_offers(const Case& whole, double share, Case& own) {
  own.unserved_price = whole.unserved_price;
  own.surplus_price = whole.surplus_price;
  own.reserve_shortfall_price = whole.reserve_shortfall_price;
  own.renewables = whole.renewables;
  for (RenewableUnit& unit : own.renewables) {
    scale_series(unit.minimum_mw, share);
    scale_series(unit.maximum_mw, share);
  }
  own.exchanges = whole.exchanges;
  for (Exchange& tie : own.exchanges) {
    scale_series(tie.import_maximum_mw, share);
    scale_series(tie.export_maximum_mw, share);
  }
}

void add_offered(const Schedule& own, Schedule& whole) {
  for (const auto table : {&Schedule::renewable_mw, &Schedule::exchange_mw}) {
    (whole.*table).resize((own.*table).size());
    for (std::size_t row = 0; row < (own.*table).size(); ++row) {
      add_hourly((whole.*table)[row], (own.*table)[row]);
    }
  }
  for (const auto series :
       {&Schedule::unserved_mw, &Schedule::surplus_mw, &Schedule::reserve_shortfall_mw}) {
    add_hourly(whole.*series, own.*series);
  }
}

}  // namespace penstock::resources
