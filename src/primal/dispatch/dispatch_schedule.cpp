// Reading a schedule out of the dispatch LP.

#include "primal/dispatch/dispatch.hpp"
#include "resources/kinds.hpp"

namespace penstock::primal {

Dispatch::Completed Dispatch::read_prices() const {
  Completed completed;
  completed.prices = prices();
  completed.shadow_prices = pool().report(coupled_.duals(), outputs(), completed.prices);
  completed.plans = plans();
  auto resource = system_->resources.begin();
  for (const resources::Plan& plan : completed.plans) {
    (*resource++)->write(plan, completed);
  }
  return completed;
}

Dispatch::Completed Dispatch::read_out() const {
  Completed completed = read_prices();
  Schedule& schedule = completed.schedule;
  resources::Holdings holdings(system_->hours);
  read_thermal(schedule, holdings);
  resources::clear_offers(system_->problem, schedule);
  std::vector<double> product_mw;
  for (const auto& [index, hour, column, first_product] : taken_) {
    const resources::Offer& offer = system_->offers[index];
    product_mw.resize(first_product < 0 ? 0 : offer.products.size());
    for (int k = 0; k < std::ssize(product_mw); ++k) {
      product_mw[k] = lp().value(first_product + k);
    }
    resources::write_offer(*system_, offer, hour, lp().value(column), product_mw, schedule,
                           holdings);
  }
  schedule.reserves = holdings.list();
  resources::tidy_up(*system_, completed);
  return completed;
}

void Dispatch::read_thermal(Schedule& schedule, resources::Holdings& holdings) const {
  schedule.thermal_on = commitment_;
  schedule.thermal_mw = HourlyTable(commitment_.size(), std::vector<double>(system_->hours));
  for (int unit = 0; unit < system_->units(); ++unit) {
    const ThermalModel& model = system_->unit(unit);
    for (int hour = 0; hour < system_->hours; ++hour) {
      const bool on = commitment_[unit][hour] != 0;
      schedule.thermal_mw[unit][hour] = on ? resources::tidy(output_mw(unit, hour)) : 0;
      const auto& offers = on ? model.products : model.offline_products;
      for (int k = 0; k < std::ssize(offers); ++k) {
        const Rooms& rooms = rooms_[unit][hour];
        holdings.add(ResourceKind::thermal, unit, offers[k].product, hour,
                     lp().value((on ? rooms.first_product : rooms.first_offline) + k));
      }
    }
  }
}

}  // namespace penstock::primal
