#include "study/run/totals.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <functional>
#include <numeric>

#include "audit/accounts.hpp"
#include "model/curtailment.hpp"
#include "model/rules.hpp"
#include "model/scenarios.hpp"
#include "model/steps.hpp"
#include "study/horizon/constraint_share.hpp"
#include "study/horizon/schedule_steps.hpp"

namespace penstock::study {
namespace {

/// Adds up the first steps of each scenario, weighed by its probability.
class Tally {
 public:
  Tally(const Case& problem, int steps) : hours_(model::step_hours(problem)), steps_(steps) {}

  void add(const Case& plain, const Schedule& schedule, const Prices& prices, double weight) {
    weight_ = weight;
    add_energies(plain, schedule);
    for (int unit = 0; unit < std::ssize(plain.thermal); ++unit) {
      starts_ += weight * starts_of(plain, schedule, unit, {0, steps_});
    }
    for (const Constraint& constraint : plain.constraints) {
      // Without a period, the sum holds in each step, and its mean is what compares with its
      // limits.
      const double hours = constraint.period_hours == 0 ? hours_ * steps_ : 1;
      totals_.constraint_use[constraint.name] +=
          weight * use_of(in_hours(constraint), plain, schedule, {0, steps_}) / hours;
    }
    has_prices_ = has_prices_ && std::ssize(prices.energy) >= steps_;
    for (int step = 0; step < steps_ && has_prices_; ++step) {
      paid_ += weight * std::max(0.0, plain.demand_mw[step]) * prices.energy[step];
      demand_ += weight * std::max(0.0, plain.demand_mw[step]);
    }
  }

  Totals finish() {
    totals_.starts = starts_;
    if (has_prices_ && demand_ > 0) {
      totals_.mean_price = paid_ / demand_;
    }
    return totals_;
  }

 private:
  /// So that a start in a constraint by step counts for as long as its step lasts.
  Constraint in_hours(Constraint constraint) const {
    for (ConstraintTerm& term : constraint.terms) {
      term.start *= constraint.period_hours == 0 ? hours_ : 1;
    }
    return constraint;
  }

  double energy(const std::vector<double>& mw) const {
    return weight_ * hours_ * std::accumulate(mw.begin(), mw.begin() + steps_, 0.0);
  }

  void add_energies(const Case& plain, const Schedule& schedule) {
    auto& by_label = totals_.energy_mwh;
    for (std::size_t index = 0; index < plain.thermal.size(); ++index) {
      const ThermalUnit& unit = plain.thermal[index];
      const std::string& label = unit.fuel.empty() ? unit.kind : unit.fuel;
      by_label[label.empty() ? "thermal" : label] += energy(schedule.thermal_mw[index]);
    }
    for (const auto& [label, table] : {std::pair("hydro", &schedule.hydro_mw),
                                       {"renewable", &schedule.renewable_mw},
                                       {"storage", &schedule.storage_mw},
                                       {"exchange", &schedule.exchange_mw},
                                       {"reservoir", &schedule.reservoir_mw}}) {
      for (const auto& mw : *table) {
        by_label[label] += energy(mw);
      }
    }
    for (std::size_t index = 0; index < plain.pumps.size(); ++index) {
      by_label["pump"] -= plain.pumps[index].mw_per_flow * energy(schedule.pump_flow[index]);
    }
    for (std::size_t index = 0; index < plain.renewables.size(); ++index) {
      if (const std::string& fuel = plain.renewables[index].fuel; !fuel.empty()) {
        totals_.renewable_mwh[fuel] += energy(schedule.renewable_mw[index]);
      }
      std::vector<double> unused(steps_);
      for (int step = 0; step < steps_; ++step) {
        unused[step] =
            model::curtailed_mw(plain.renewables[index], step, schedule.renewable_mw[index][step]);
      }
      totals_.curtailed_mwh = totals_.curtailed_mwh.value_or(0) + energy(unused);
    }
  }

  double hours_;
  int steps_;
  double weight_ = 1;
  Totals totals_;
  double starts_ = 0;
  bool has_prices_ = true;
  double paid_ = 0;
  double demand_ = 0;
};

std::string ranges_of(const std::vector<bool>& is_in) {
  std::string text;
  for (std::size_t step = 0; step < is_in.size(); ++step) {
    const std::size_t first = step;
    while (step < is_in.size() && is_in[step]) {
      ++step;
    }
    if (step > first) {
      text += fmt::format("{}{}", text.empty() ? "" : " ", first + 1);
      text += step > first + 1 ? fmt::format("-{}", step) : "";
    }
  }
  return text;
}

const Schedule& scenario_schedule(const Result& result, std::size_t scenario) {
  return result.schedule->scenarios.empty() ? *result.schedule
                                            : result.schedule->scenarios[scenario];
}

/// The mean energy, and the steps in which any scenario falls short. `missing_mw` gives one
/// scenario's MW by step, or nothing if the case allows no such shortfall.
std::optional<Shortfall> shortfall_of(const Case& problem, int steps,
                                      const std::function<std::vector<double>(int)>& missing_mw) {
  const std::vector<double> weights = model::probabilities(problem);
  double mwh = 0;
  std::vector<bool> is_short(steps);
  for (int scenario = 0; scenario < std::ssize(weights); ++scenario) {
    const std::vector<double> mw = missing_mw(scenario);
    if (mw.empty()) {
      return std::nullopt;
    }
    for (int step = 0; step < steps; ++step) {
      if (mw[step] > model::tolerance) {
        mwh += weights[scenario] * model::step_hours(problem) * mw[step];
        is_short[step] = true;
      }
    }
  }
  return Shortfall{mwh, ranges_of(is_short)};
}

std::vector<double> missing_products_mw(const Case& plain, const Schedule& schedule) {
  std::vector<double> sum(plain.hours);
  for (const auto& mw : model::accounts_without_lines(plain, schedule).product_shortfall_mw) {
    std::ranges::transform(mw, sum, sum.begin(), std::plus());
  }
  return sum;
}

std::vector<double> overloads_mw(const Case& plain, const Schedule& schedule) {
  std::vector<double> sum(plain.hours);
  for (const auto& overload : model::accounts(plain, schedule).overloads) {
    sum[overload.step] += overload.excess_mw > model::tolerance ? overload.excess_mw : 0;
  }
  return sum;
}

void add_shortfalls(MemberRow& row, const Case& problem, const Result& result, int steps) {
  const auto stated = [&](std::vector<double> Schedule::*slack) {
    return shortfall_of(problem, steps,
                        [&](int scenario) { return scenario_schedule(result, scenario).*slack; });
  };
  const auto derived = [&](const auto& missing_mw) {
    return shortfall_of(problem, steps, [&](int scenario) {
      return missing_mw(model::scenario_case(problem, scenario),
                        scenario_schedule(result, scenario));
    });
  };
  row.unserved = stated(&Schedule::unserved_mw);
  row.surplus = stated(&Schedule::surplus_mw);
  row.reserve_shortfall = stated(&Schedule::reserve_shortfall_mw);
  if (std::ranges::any_of(problem.reserve_products, [](const ReserveProduct& product) {
        return product.shortfall_price.has_value();
      })) {
    row.product_shortfall = derived(missing_products_mw);
  }
  if (std::ranges::any_of(problem.lines,
                          [](const Line& line) { return line.overload_price.has_value(); })) {
    row.overload = derived(overloads_mw);
  }
}

}  // namespace

void add_totals(MemberRow& row, const Case& problem, const Result& result, int steps) {
  add_shortfalls(row, problem, result, steps);
  Tally tally(problem, steps);
  if (problem.scenarios.empty()) {
    tally.add(problem, *result.schedule, result.marginal_prices, 1);
  }
  const std::vector<double> weights = model::probabilities(problem);
  for (int scenario = 0; scenario < std::ssize(problem.scenarios); ++scenario) {
    tally.add(model::scenario_case(problem, scenario), scenario_schedule(result, scenario),
              result.scenarios.empty() ? Prices() : result.scenarios[scenario].marginal_prices,
              weights[scenario]);
  }
  row.totals = tally.finish();
  if (!problem.future_cost.empty() || result.future_cost != 0) {
    row.totals.future_cost = result.future_cost;
  }
}

}  // namespace penstock::study
