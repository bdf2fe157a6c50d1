#include "exports/settlement.hpp"

#include <algorithm>
#include <cmath>
#include <numeric>

#include "model/calendar.hpp"
#include "model/steps.hpp"
#include "resources/thermal/thermal.hpp"

namespace penstock::exports {
namespace {

template <class Value>
double total(std::span<const Value> hourly) {
  return std::accumulate(hourly.begin(), hourly.end(), 0.0);
}

std::span<const double> within(Day day, std::span<const double> hourly) {
  return hourly.empty() ? hourly : hourly.subspan(day.begin, day.end - day.begin);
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
                           const std::vector<Day>& days, const Tariff& tariff) {
  if (tariff.energy.empty() || tariff.reserve.empty() ||
      tariff.products.size() != outcome.problem.reserve_products.size()) {
    return std::nullopt;
  }
  const UnitView& unit = settlement.unit;
  Payment payment;
  for (const Day day : days) {
    const auto worth = [&](std::span<const double> mw, std::span<const double> prices) {
      mw = within(day, mw);
      return outcome.step_hours() *
             std::inner_product(mw.begin(), mw.end(), prices.begin() + day.begin, 0.0);
    };
    double for_products = 0;
    for (const HeldReserve* held : unit.products) {
      for_products += worth(held->mw, tariff.products[held->product]);
    }
    payment.days.push_back({total(within(day, unit.running_cost)) +
                                total(within(day, unit.startup_cost)) +
                                total(within(day, unit.shutdown_cost)),
                            worth(unit.power_mw, tariff.energy) +
                                worth(unit.reserve_mw, tariff.reserve) + for_products});
    payment.for_products += for_products;
    payment.revenue += payment.days.back().revenue;
  }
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

std::vector<Day> days_of(const Case& problem) {
  constexpr std::int64_t minutes_in_day = 1440;
  const std::int64_t start = model::parse_clock_minute(problem.start).value_or(0);
  const std::int64_t past_midnight = (start % minutes_in_day + minutes_in_day) % minutes_in_day;
  const auto day_of = [&](int step) {
    return (past_midnight + std::llround(step * problem.step_minutes)) / minutes_in_day;
  };
  std::vector<Day> days;
  for (int t = 0; t < problem.hours; ++t) {
    if (t == 0 || day_of(t) != day_of(t - 1)) {
      days.push_back({t, t});
    }
    ++days.back().end;
  }
  return days;
}

double Payment::daily_uplift() const {
  return std::accumulate(days.begin(), days.end(), 0.0,
                         [](double sum, const DayPayment& day) { return sum + day.uplift(); });
}

std::vector<Settlement> settle(const Outcome& outcome) {
  const std::vector<Day> days = days_of(outcome.problem);
  std::vector<Settlement> settlements;
  for (const UnitView& unit : unit_views(outcome)) {
    Settlement& settlement = settlements.emplace_back();
    settlement.unit = unit;
    settlement.energy_mwh = total(unit.power_mw) * outcome.step_hours();
    if (!unit.curtailed_mw.empty()) {
      settlement.curtailed_mwh = total<double>(unit.curtailed_mw) * outcome.step_hours();
    }
    if (!unit.on.empty()) {
      settlement.hours_on = total(unit.on) * outcome.step_hours();
      settlement.starts = total(unit.starts);
    }
    settlement.startup_cost = total(unit.startup_cost);
    settlement.shutdown_cost = total(unit.shutdown_cost);
    settlement.cost = total(unit.running_cost) + settlement.startup_cost + settlement.shutdown_cost;
    settlement.at_marginal_prices = pay(outcome, settlement, days, marginal_tariff(outcome, unit));
    settlement.at_multipliers = pay(outcome, settlement, days, multiplier_tariff(outcome, unit));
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
