#include "model/diagnosis/totals.hpp"

#include <algorithm>

#include "model/fields.hpp"

namespace penstock::model {

Totals::Totals(const Case& problem)
    : all(problem.hours),
      hydro(problem.hours),
      most_of_product(problem.reserve_products.size(), std::vector(problem.hours, 0.0)),
      by_bus(problem.buses.size() * problem.hours),
      buses_(problem.buses),
      products_(problem.reserve_products) {
  for (const Constraint& constraint : problem.constraints) {
    for (std::size_t k = 0; k < constraint.terms.size() && !constraint.price; ++k) {
      constrained[{constraint.terms[k].kind, constraint.terms[k].resource}];
    }
  }
}

template <typename Unit>
void Totals::add(const Unit& unit, const Envelope& bounds, const Case& problem, Proofs& proofs) {
  if (!bounds.conflict.empty()) {
    proofs.add(bounds.conflict);
    return;
  }
  std::map<int, std::pair<double, double>> offers;  // by product: MW while on, and while off
  if constexpr (requires { unit.reserve_offers; }) {
    for (const ReserveOffer& offer : unit.reserve_offers) {
      offers[products_.find(offer.product)].first = offer.maximum_mw;
    }
  }
  if constexpr (requires { unit.offline_reserves; }) {
    for (const ReserveOffer& offer : unit.offline_reserves) {
      offers[products_.find(offer.product)].second = offer.maximum_mw;
    }
  }
  const bool spins = gives_spinning_reserve(unit);
  const int bus = buses_.find(unit.bus);
  for (int t = 0; t < problem.hours; ++t) {
    const Capability& can = bounds.hours[t];
    double up = 0;
    double down = 0;
    double offline = 0;
    for (const auto& [product, mw] : offers) {
      const bool is_up = problem.reserve_products[product].direction == Direction::up;
      (is_up ? up : down) += mw.first;
      offline += mw.second;
      most_of_product[product][t] +=
          std::max(std::min(mw.first, is_up ? can.most_room : can.most_room_down),
                   std::min(mw.second, can.most_room_offline));
    }
    const double with_products =
        spins ? can.most_with_room : std::min(can.most_with_room, can.most + up);
    Supply& sum = all[t];
    sum.least += can.least;
    sum.most += can.most;
    sum.most_reserve += spins ? can.most_room : 0;
    sum.most_with_reserve += spins ? can.most_with_room : can.most;
    sum.most_with_products +=
        offline > 0 ? std::max(with_products, std::min(offline, can.most_room_offline))
                    : with_products;
    sum.least_less_products += std::max(can.least_less_room, can.least - down);
    sum.most_rise += can.most_rise;
    sum.most_fall += can.most_fall;
    if constexpr (std::is_same_v<Unit, HydroUnit>) {
      hydro[t].least += can.least;
      hydro[t].most += can.most;
    }
    if (bus >= 0) {
      Interval& at_bus = by_bus[static_cast<std::size_t>(bus) * problem.hours + t];
      at_bus.least += can.least;
      at_bus.most += can.most;
    }
  }
  if (const auto kept = constrained.find({Schema<Unit>::kind, unit.name});
      kept != constrained.end()) {
    kept->second = bounds.hours;
  }
}

void Totals::add_thermal(const Case& problem, Proofs& proofs) {
  for (const auto& unit : problem.thermal) {
    add(unit, envelope(unit, problem, proofs.say), problem, proofs);
  }
}

void Totals::add_others(const Case& problem, Proofs& proofs) {
  const auto add_each = [&](const auto& units) {
    for (const auto& unit : units) {
      this->add(unit, envelope(unit, problem, proofs.say), problem, proofs);
    }
  };
  add_each(problem.hydro);
  add_each(problem.renewables);
  add_each(problem.storage);
  add_each(problem.exchanges);
  add_each(problem.pumps);
  const std::vector<Envelope> lakes = reservoir_envelopes(problem, proofs.say);
  for (std::size_t i = 0; i < lakes.size(); ++i) {
    add(problem.reservoirs[i], lakes[i], problem, proofs);
  }
}

std::vector<Interval> served_demand(const Case& problem) {
  std::vector<Interval> served;
  for (int t = 0; t < problem.hours; ++t) {
    const double demand = problem.demand_mw[t];
    double negative = problem.buses.empty() ? std::min(demand, 0.0) : 0;
    for (std::size_t bus = 0; bus < problem.buses.size() && problem.unserved_price; ++bus) {
      negative += std::min(problem.buses[bus].demand_mw[t], 0.0);
    }
    served.push_back(
        {problem.unserved_price ? negative : demand, problem.surplus_price ? unlimited : demand});
  }
  return served;
}

}  // namespace penstock::model
