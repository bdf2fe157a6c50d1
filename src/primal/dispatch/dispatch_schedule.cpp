// Reading a schedule out of the dispatch LP.

#include <cmath>
#include <map>
#include <tuple>

#include "primal/dispatch/dispatch.hpp"

namespace penstock::primal {
namespace {

using Source = resources::Offer::Source;

HourlyTable zeros(std::size_t units, int hours) { return {units, std::vector<double>(hours, 0.0)}; }

/// A unit's share of the range of the offer that it is part of.
double share_of(const RenewableUnit& unit, const resources::Offer& offer, int hour) {
  const double range = offer.high_mw[hour] - offer.low_mw[hour];
  return range > 0 ? (unit.maximum_mw[hour] - unit.minimum_mw[hour]) / range : 0;
}

void make_room_for_offers(const Case& problem, Schedule& schedule) {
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

}  // namespace

/// What resources hold for products, in the order that a Schedule asks for.
class Dispatch::Holdings {
 public:
  explicit Holdings(int hours) : hours_(hours) {}

  void add(ResourceKind kind, int resource, int product, int hour, double mw) {
    if (tidy(mw) > 0) {
      mw_.try_emplace({kind, resource, product}, hours_).first->second[hour] += tidy(mw);
    }
  }
  std::vector<HeldReserve> list() const {
    std::vector<HeldReserve> held;
    for (const auto& [key, mw] : mw_) {
      held.push_back({std::get<0>(key), std::get<1>(key), std::get<2>(key), mw});
    }
    return held;
  }

 private:
  int hours_;
  std::map<std::tuple<ResourceKind, int, int>, std::vector<double>> mw_;
};

double Dispatch::tidy(double value) { return std::round(value * 1e9) / 1e9 + 0.0; }

Dispatch::Completed Dispatch::read_out() const {
  Completed completed;
  read_prices(completed);
  Schedule& schedule = completed.schedule;
  Holdings holdings(system_->hours);
  read_thermal(schedule, holdings);
  make_room_for_offers(system_->problem, schedule);
  for (const Taken& taken : taken_) {
    read_offer(taken, schedule, holdings);
  }
  schedule.reserves = holdings.list();
  read_water(completed);
  return completed;
}

void Dispatch::read_thermal(Schedule& schedule, Holdings& holdings) const {
  schedule.thermal_on = commitment_;
  schedule.thermal_mw = zeros(commitment_.size(), system_->hours);
  for (int unit = 0; unit < system_->units(); ++unit) {
    const ThermalModel& model = system_->unit(unit);
    for (int hour = 0; hour < system_->hours; ++hour) {
      const bool on = commitment_[unit][hour] != 0;
      schedule.thermal_mw[unit][hour] = on ? tidy(output_mw(unit, hour)) : 0;
      const auto& offers = on ? model.products : model.offline_products;
      for (int k = 0; k < std::ssize(offers); ++k) {
        const Rooms& rooms = rooms_[unit][hour];
        holdings.add(ResourceKind::thermal, unit, offers[k].product, hour,
                     lp().value((on ? rooms.first_product : rooms.first_offline) + k));
      }
    }
  }
}

void Dispatch::read_offer(const Taken& taken, Schedule& schedule, Holdings& holdings) const {
  const resources::Offer& offer = system_->offers[taken.offer];
  const int hour = taken.hour;
  const int member = offer.members.front();
  const double mw = lp().value(taken.column);
  const auto add_at_bus = [&](std::vector<double>& total, HourlyTable& by_bus, double amount) {
    total[hour] += amount;
    if (!by_bus.empty() && amount != 0) {
      by_bus[member].resize(system_->hours);
      by_bus[member][hour] = amount;
    }
  };
  switch (offer.source) {
    case Source::renewables:
      for (const int index : offer.members) {
        const RenewableUnit& unit = system_->problem.renewables[index];
        const double share = share_of(unit, offer, hour);
        schedule.renewable_mw[index][hour] =
            tidy(std::clamp(unit.maximum_mw[hour] - share * (offer.high_mw[hour] - mw),
                            unit.minimum_mw[hour], unit.maximum_mw[hour]));
        for (int k = 0; taken.first_product >= 0 && k < std::ssize(offer.products); ++k) {
          holdings.add(ResourceKind::renewable, index, offer.products[k].product, hour,
                       share * lp().value(taken.first_product + k));
        }
      }
      break;
    case Source::imports:
    case Source::exports:
      schedule.exchange_mw[member][hour] += tidy(mw);
      break;
    case Source::link:
      schedule.link_mw[member][hour] = tidy(mw);
      break;
    case Source::unserved:
      add_at_bus(schedule.unserved_mw, schedule.bus_unserved_mw, tidy(mw));
      break;
    case Source::surplus:
      add_at_bus(schedule.surplus_mw, schedule.bus_surplus_mw, tidy(-mw));
      break;
    case Source::reserve_shortfall:
      schedule.reserve_shortfall_mw[hour] = tidy(mw);
      break;
    case Source::water_product:
      holdings.add(system_->sites.all[offer.site].owner_kind, system_->sites.all[offer.site].owner,
                   member, hour, mw);
      break;
  }
}

}  // namespace penstock::primal
