// The dispatch LP as a model for an interior-point method.

#include "primal/dispatch/dispatch.hpp"

namespace penstock::primal {

void Dispatch::leave_out_thermal() {
  for (int unit = 0; unit < system_->units(); ++unit) {
    const ThermalModel& model = system_->unit(unit);
    simplex().add_to_objective(-switching_costs(model, commitment_[unit]));
    for (const Rooms& rooms : rooms_[unit]) {
      if (rooms.first_offline >= 0) {
        open_products(rooms.first_offline, model.offline_products, 0);
      }
    }
  }
  for (const Taken& taken : taken_) {
    const resources::Offer& offer = system_->offers[taken.offer];
    simplex().set_unit_cost(taken.column, offer.price[taken.hour]);
    for (int k = 0; taken.first_product >= 0 && k < std::ssize(offer.products); ++k) {
      simplex().set_unit_cost(taken.first_product + k, 0);
    }
  }
}

void Dispatch::take_rare_offers() {
  for (int index = 0; index < std::ssize(system_->offers); ++index) {
    const resources::Offer& offer = system_->offers[index];
    for (int hour = 0; offer.is_rare() && hour < system_->hours; ++hour) {
      if (offer.low_mw[hour] < offer.high_mw[hour] && rare_taken_.emplace(index, hour).second) {
        taken_.push_back({index, hour, add_offer_column(offer, hour, {})});
      }
    }
  }
}

std::vector<couplings::RowId> Dispatch::broken_rows(const SiteTable* further,
                                                    double margin_mw) const {
  constexpr int most_rows_a_step = 12;  // each pass costs a whole solve
  if (!pool().can_grow()) {
    return {};
  }
  SiteTable given = outputs();
  for (int hour = 0; further != nullptr && hour < system_->hours; ++hour) {
    const std::span<double> sums = given.at(Channels::output, hour);
    std::ranges::transform(sums, further->at(Channels::output, hour), sums.begin(), std::plus());
  }
  return pool().broken(given, {-margin_mw, most_rows_a_step, 1});
}

void Dispatch::add_rows(std::span<const couplings::RowId> ids) {
  if (!ids.empty()) {
    coupled_.add_rows(ids, outputs());
  }
}

}  // namespace penstock::primal
