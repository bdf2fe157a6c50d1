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

std::vector<couplings::RowId> Dispatch::broken_rows(double margin_mw) const {
  constexpr int most_rows_a_step = 12;  // each pass costs a whole solve
  return pool().can_grow() ? pool().broken(outputs(), {-margin_mw, most_rows_a_step, 1})
                           : std::vector<couplings::RowId>();
}

void Dispatch::add_rows(std::span<const couplings::RowId> ids) {
  if (!ids.empty()) {
    coupled_.add_rows(ids, outputs());
  }
}

}  // namespace penstock::primal
