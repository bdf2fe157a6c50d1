#include "exports/settlement.hpp"

#include <algorithm>
#include <numeric>

#include "resources/thermal/thermal.hpp"

namespace penstock::exports {
namespace {

template <class Value>
double total(std::span<const Value> hourly) {
  return std::accumulate(hourly.begin(), hourly.end(), 0.0);
}

double worth(std::span<const double> mw, const std::vector<double>& prices) {
  return std::inner_product(mw.begin(), mw.end(), prices.begin(), 0.0);
}

std::optional<Payment> pay(const Settlement& settlement, const Prices& prices) {
  if (prices.energy.empty() || prices.reserve.empty()) {
    return std::nullopt;
  }
  Payment payment;
  payment.revenue = worth(settlement.unit.power_mw, prices.energy) +
                    worth(settlement.unit.reserve_mw, prices.reserve);
  payment.uplift = std::max(0.0, settlement.cost - payment.revenue);
  return payment;
}

void add_lost_opportunities(const Case& problem, const Result& result,
                            std::vector<Settlement>& settlements) {
  resources::ThermalSolver solver;
  for (std::size_t i = 0; i < problem.thermal.size(); ++i) {
    const resources::ThermalModel unit(problem.thermal[i], problem.rules, problem.hours);
    Settlement& settlement = settlements[i];
    const auto add = [&](std::optional<Payment>& payment, const Prices& prices) {
      if (payment) {
        const double best_profit = -solver.solve(unit, prices).value;
        payment->lost_opportunity =
            std::max(0.0, best_profit - (payment->revenue - settlement.cost));
      }
    };
    add(settlement.at_marginal_prices, result.marginal_prices);
    add(settlement.at_multipliers, result.multipliers);
  }
}

}  // namespace

std::vector<Settlement> settle(const Case& problem, const Result& result,
                               const model::Accounts& accounts) {
  std::vector<Settlement> settlements;
  for (const UnitView& unit : unit_views(problem, result, accounts)) {
    Settlement& settlement = settlements.emplace_back();
    settlement.unit = unit;
    settlement.energy_mwh = total(unit.power_mw);
    if (!unit.on.empty()) {
      settlement.hours_on = total(unit.on);
      settlement.starts = total(unit.starts);
    }
    settlement.startup_cost = total(unit.startup_cost);
    settlement.cost = total(unit.running_cost) + settlement.startup_cost;
    settlement.at_marginal_prices = pay(settlement, result.marginal_prices);
    settlement.at_multipliers = pay(settlement, result.multipliers);
  }
  if (result.schedule) {
    add_lost_opportunities(problem, result, settlements);
  }
  return settlements;
}

}  // namespace penstock::exports
