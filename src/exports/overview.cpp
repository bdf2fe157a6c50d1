#include "exports/overview.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <numeric>
#include <set>

#include "audit/rulebook.hpp"
#include "exports/congestion.hpp"
#include "study/horizon/rolling.hpp"

namespace penstock::exports {
namespace {

double sum_of(std::span<const double> values) {
  return std::accumulate(values.begin(), values.end(), 0.0);
}

std::vector<double> over_buses(const Case& problem, std::vector<double> total,
                               const HourlyTable& by_bus) {
  if (!problem.buses.empty() || total.empty()) {
    total.assign(problem.hours, 0.0);
  }
  for (const std::vector<double>& mw : by_bus) {
    std::transform(mw.begin(), mw.end(), total.begin(), total.begin(), std::plus());
  }
  return total;
}

double penalties(const Overview& overview) {
  double paid = 0;
  for (std::size_t k = 0; k < cost_parts.size(); ++k) {
    const auto total = cost_parts[k].total;
    if (total == &model::Accounts::total_shortfall_cost ||
        total == &model::Accounts::total_breach_cost ||
        total == &model::Accounts::total_overload_cost) {
      paid += overview.costs[k];
    }
  }
  return paid;
}

/// Less than this prints as 0.00.
constexpr double least_shown_dollars = 0.005;

}  // namespace

Shortfalls::Shortfalls(const Outcome& outcome) {
  const Case& problem = outcome.problem;
  const Schedule* schedule = outcome.schedule;
  if (schedule != nullptr && problem.unserved_price) {
    unserved_mw = over_buses(problem, schedule->unserved_mw, schedule->bus_unserved_mw);
  }
  if (schedule != nullptr && problem.surplus_price) {
    surplus_mw = over_buses(problem, schedule->surplus_mw, schedule->bus_surplus_mw);
  }
  if (problem.reserve_shortfall_price) {
    reserve_mw = outcome.accounts.reserve_shortfall_mw;
  }
}

void Risk::add(std::span<const double> mw, double probability) {
  for (auto* by_step : {&mean_mw, &most_mw, &chance_by_step}) {
    by_step->resize(mw.size());
  }
  bool happens = false;
  for (std::size_t t = 0; t < mw.size(); ++t) {
    if (mw[t] > model::rulebook::tolerance) {
      happens = true;
      mean_mw[t] += probability * mw[t];
      most_mw[t] = std::max(most_mw[t], mw[t]);
      chance_by_step[t] += probability;
    }
  }
  chance += happens ? probability : 0;
}

Overview::Overview(const Case& problem, const Result& result)
    : products(problem.reserve_products.size()), constraints(problem.constraints.size()) {
  std::set<int> congested;
  for_each_outcome(problem, result, Lines::if_overloaded, [&](const Outcome& outcome) {
    const model::Accounts& books = outcome.accounts;
    const double probability = outcome.probability;
    for (std::size_t k = 0; k < costs.size(); ++k) {
      costs[k] += probability * books.*cost_parts[k].total;
    }
    operating_cost += probability * books.operating_cost();
    future_cost += probability * books.future_cost;
    scenario_costs.push_back(books.total_cost());
    const Shortfalls shortfalls(outcome);
    unserved.add(shortfalls.unserved_mw, probability);
    surplus.add(shortfalls.surplus_mw, probability);
    reserve.add(shortfalls.reserve_mw, probability);
    add_markets(outcome);
    if (const auto rent = total_rent(outcome)) {
      congestion_rent = congestion_rent.value_or(0) + probability * *rent;
    }
    for (const BindingLimit& limit : outcome.priced.shadow_prices.limits) {
      congested.insert(limit.line);
    }
    for (const auto& overload : books.overloads) {
      if (overload.excess_mw >
          (worst_overload ? worst_overload->excess_mw : model::rulebook::tolerance)) {
        worst_overload = overload;
      }
    }
  });
  congested_lines = static_cast<int>(congested.size());
}

void Overview::add_markets(const Outcome& outcome) {
  const ShadowPrices& shadow = outcome.priced.shadow_prices;
  const int steps = outcome.problem.hours;
  for (std::size_t k = 0; k < products.size(); ++k) {
    products[k].shortfall.add(outcome.accounts.product_shortfall_mw[k], outcome.probability);
    if (const auto prices = row_of(shadow.products, k); !prices.empty()) {
      products[k].mean_price =
          products[k].mean_price.value_or(0) + outcome.probability * sum_of(prices) / steps;
    }
  }
  for (std::size_t k = 0; k < constraints.size(); ++k) {
    Rule& rule = constraints[k];
    const double weight =
        outcome.probability / (outcome.problem.constraints[k].period_hours > 0 ? 1 : steps);
    rule.use += weight * sum_of(outcome.accounts.constraint_use[k]);
    rule.breach += weight * sum_of(outcome.accounts.constraint_breach[k]);
    for (const double price : row_of(shadow.constraints, k)) {
      if (std::abs(price) >= std::abs(rule.peak_price.value_or(0))) {
        rule.peak_price = price;
      }
    }
  }
}

std::optional<double> telling_gap(const Result& result) {
  if (!result.gap() || std::abs(*result.cost - result.future_cost) >= least_shown_dollars) {
    return result.gap();
  }
  return *result.cost - *result.lower_bound < least_shown_dollars ? std::optional(0.0)
                                                                  : std::nullopt;
}

std::vector<std::string> advice(const Result& result, const Overview& overview) {
  constexpr double far_gap = 0.01;  // ten times the gap that is asked for by default
  if (result.status == Status::gap_reached || study::is_stitched(result) ||
      telling_gap(result).value_or(1) <= far_gap) {
    return {};
  }
  const double open = result.cost.value_or(0) - result.lower_bound.value_or(-unlimited);
  std::vector<std::string> lines = {
      fmt::format("The solve stopped {}. The schedule keeps every rule, but a much cheaper one may "
                  "exist.",
                  result.lower_bound ? "far from its bound" : "before it had a bound"),
      result.status == Status::time_limit ? "Try a longer --time-limit, or more threads or ranks."
      : result.status == Status::interrupted ? "Try letting it run for longer."
                                             : "Try more work, such as --effort 10."};
  if (penalties(overview) > open / 2) {
    lines.emplace_back(
        "Penalties make up much of the gap: a few MW decide it, so check that their prices are as "
        "high as you mean.");
  }
  lines.emplace_back(
      "To let a MILP solver go on from here: penstock export RESULT.h5 -o case.mps --start "
      "case.sol");
  return lines;
}

}  // namespace penstock::exports
