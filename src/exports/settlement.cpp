#include "exports/settlement.hpp"

#include <algorithm>
#include <numeric>

#include "model/steps.hpp"
#include "resources/thermal/thermal.hpp"

namespace penstock::exports {
namespace {

template <class Value>
double total(std::span<const Value> hourly) {
  return std::accumulate(hourly.begin(), hourly.end(), 0.0);
}

/// What one resource is offered, in $/MWh.
struct Tariff {
  std::span<const double> energy;
  std::span<const double> reserve;
  const HourlyTable& products;
};

Tariff marginal_tariff(const Outcome& outcome, const UnitView& unit) {
  return {unit.energy_price, outcome.priced.marginal_prices.reserve,
          outcome.priced.shadow_prices.products};
}

/// A result keeps the multipliers of energy and reserve alone, which must then be all there are.
Tariff multiplier_tariff(const Outcome& outcome, const UnitView& /*unit*/) {
  static const HourlyTable none;
  if (!outcome.problem.buses.empty() || !outcome.problem.reserve_products.empty()) {
    return {{}, {}, none};
  }
  return {outcome.multipliers.energy, outcome.multipliers.reserve, none};
}

std::optional<Payment> pay(const Outcome& outcome, const Settlement& settlement,
                           const Tariff& tariff) {
  if (tariff.energy.empty() || tariff.reserve.empty() ||
      tariff.products.size() != outcome.problem.reserve_products.size()) {
    return std::nullopt;
  }
  const auto worth = [&](std::span<const double> mw, std::span<const double> prices) {
    return std::inner_product(mw.begin(), mw.end(), prices.begin(), 0.0) * outcome.step_hours();
  };
  Payment payment;
  for (const HeldReserve* held : settlement.unit.products) {
    payment.for_products += worth(held->mw, tariff.products[held->product]);
  }
  payment.revenue = worth(settlement.unit.power_mw, tariff.energy) +
                    worth(settlement.unit.reserve_mw, tariff.reserve) + payment.for_products;
  payment.uplift = std::max(0.0, settlement.cost - payment.revenue);
  return payment;
}

resources::LocalPrices per_step(const Tariff& tariff, double step_hours) {
  const auto scaled = [&](std::span<const double> per_hour) {
    std::vector<double> prices;
    for (const double price : per_hour) {
      prices.push_back(price * step_hours);
    }
    return prices;
  };
  resources::LocalPrices prices;
  prices.energy = scaled(tariff.energy);
  prices.reserve = scaled(tariff.reserve);
  for (const auto& product : tariff.products) {
    prices.products.push_back(scaled(product));
  }
  return prices;
}

}  // namespace

std::vector<Settlement> settle(const Outcome& outcome) {
  std::vector<Settlement> settlements;
  for (const UnitView& unit : unit_views(outcome)) {
    Settlement& settlement = settlements.emplace_back();
    settlement.unit = unit;
    settlement.energy_mwh = total(unit.power_mw) * outcome.step_hours();
    if (!unit.on.empty()) {
      settlement.hours_on = total(unit.on) * outcome.step_hours();
      settlement.starts = total(unit.starts);
    }
    settlement.startup_cost = total(unit.startup_cost);
    settlement.shutdown_cost = total(unit.shutdown_cost);
    settlement.cost = total(unit.running_cost) + settlement.startup_cost + settlement.shutdown_cost;
    settlement.at_marginal_prices = pay(outcome, settlement, marginal_tariff(outcome, unit));
    settlement.at_multipliers = pay(outcome, settlement, multiplier_tariff(outcome, unit));
  }
  return settlements;
}

void add_lost_opportunities(const Outcome& outcome, std::vector<Settlement>& settlements) {
  const Case in_steps = model::in_steps(outcome.problem);
  resources::ThermalSolver solver;
  for (std::size_t i = 0; i < in_steps.thermal.size() && outcome.schedule != nullptr; ++i) {
    const resources::ThermalModel unit(in_steps.thermal[i], in_steps);
    Settlement& settlement = settlements[i];
    const auto add = [&](std::optional<Payment>& payment, const Tariff& tariff) {
      if (payment) {
        const double best_profit =
            -solver.answer(unit, per_step(tariff, outcome.step_hours())).value;
        payment->lost_opportunity =
            std::max(0.0, best_profit - (payment->revenue - settlement.cost));
      }
    };
    add(settlement.at_marginal_prices, marginal_tariff(outcome, settlement.unit));
    add(settlement.at_multipliers, multiplier_tariff(outcome, settlement.unit));
  }
}

}  // namespace penstock::exports
