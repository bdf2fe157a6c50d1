#include <algorithm>
#include <numeric>

#include "audit/bookkeeping.hpp"
#include "audit/rulebook.hpp"

namespace penstock::model {
namespace {

double table_total(const HourlyTable& table) {
  double total = 0;
  for (const auto& row : table) {
    total += std::accumulate(row.begin(), row.end(), 0.0);
  }
  return total;
}

/// An empty row stands for zeros.
void add_row(std::vector<double>& sums, const std::vector<double>& row, double factor = 1) {
  for (std::size_t t = 0; t < row.size(); ++t) {
    sums[t] += factor * row[t];
  }
}

void pay_for_shortfall(const Case& problem, const std::optional<Series>& price,
                       const std::vector<double>& mw, Accounts& books) {
  const double hours = rulebook::Clock(problem).step_hours();
  for (int t = 0; price && t < std::ssize(mw); ++t) {
    books.shortfall_cost[t] += (*price)[t] * mw[t] * hours;
  }
}

void account_for_energy(const Evidence& given, Accounts& books) {
  const auto& [problem, wiring, schedule, threads] = given;
  books.supply_mw.assign(problem.hours, 0.0);
  books.injection_mw.assign(wiring.grid.island_of_bus.size(), books.supply_mw);
  for (const ResourceKind kind : all_resource_kinds) {
    const HourlyTable& output = output_mw(schedule, books, kind);
    for (int i = 0; i < std::ssize(output); ++i) {
      add_row(books.supply_mw, output[i]);
      if (!problem.buses.empty()) {
        add_row(books.injection_mw[wiring.bus(kind, i)], output[i]);
      }
    }
  }
  const auto take_slack = [&](std::size_t bus, const std::vector<double>& mw, bool unserved) {
    add_row(books.injection_mw[bus], mw, unserved ? 1 : -1);
    pay_for_shortfall(problem, unserved ? problem.unserved_price : problem.surplus_price, mw,
                      books);
  };
  if (problem.buses.empty()) {
    add_row(books.injection_mw[0] = books.supply_mw, problem.demand_mw, -1);
    take_slack(0, schedule.unserved_mw, true);
    take_slack(0, schedule.surplus_mw, false);
  }
  for (std::size_t bus = 0; bus < problem.buses.size(); ++bus) {
    for (int t = 0; t < problem.hours; ++t) {
      books.injection_mw[bus][t] -= problem.buses[bus].demand_mw[t];
    }
    if (!schedule.bus_unserved_mw.empty()) {
      take_slack(bus, schedule.bus_unserved_mw[bus], true);
    }
    if (!schedule.bus_surplus_mw.empty()) {
      take_slack(bus, schedule.bus_surplus_mw[bus], false);
    }
  }
  const double hours = rulebook::Clock(problem).step_hours();
  for (std::size_t i = 0; i < wiring.links.size(); ++i) {
    const Link& link = problem.links[i];
    for (int t = 0; t < problem.hours; ++t) {
      const double mw = schedule.link_mw[i][t];
      books.injection_mw[wiring.links[i].from][t] -= mw;
      books.injection_mw[wiring.links[i].to][t] += mw * link.efficiency[t];
      books.total_link_cost += mw * link.price[t] * hours;
    }
  }
}

std::vector<double> lack(const Series& required, std::vector<double> held) {
  for (int t = 0; t < std::ssize(held); ++t) {
    held[t] = std::max(0.0, required[t] - held[t]);
  }
  return held;
}

void account_for_reserves(const Case& problem, const Schedule& schedule, Accounts& books) {
  books.reserve_mw.assign(problem.hours, 0.0);
  books.product_mw.assign(problem.reserve_products.size(), books.reserve_mw);
  for (const auto* table : {&books.thermal_reserve_mw, &books.hydro_reserve_mw,
                            &books.storage_reserve_mw, &books.reservoir_reserve_mw}) {
    for (const auto& row : *table) {
      add_row(books.reserve_mw, row);
    }
  }
  books.reserve_shortfall_mw = lack(problem.reserve_mw, books.reserve_mw);
  pay_for_shortfall(problem, problem.reserve_shortfall_price, books.reserve_shortfall_mw, books);
  for (const HeldReserve& held : schedule.reserves) {
    add_row(books.product_mw[held.product], held.mw);
  }
  for (std::size_t k = 0; k < books.product_mw.size(); ++k) {
    const auto& product = problem.reserve_products[k];
    books.product_shortfall_mw.push_back(lack(product.amount_mw, books.product_mw[k]));
    pay_for_shortfall(problem, product.shortfall_price, books.product_shortfall_mw[k], books);
  }
}

void account_for_constraint(const Evidence& given, std::size_t index, Accounts& books) {
  const Constraint& constraint = given.problem.constraints[index];
  const double hours = rulebook::Clock(given.problem).step_hours();
  const bool sums_energy = constraint.period_hours > 0;
  const double weight = sums_energy ? hours : 1;
  std::vector<double> by_step(given.problem.hours, 0.0);
  for (std::size_t k = 0; k < constraint.terms.size(); ++k) {
    const ConstraintTerm& term = constraint.terms[k];
    const int i = given.wiring.term_resources[index][k];
    add_row(by_step, output_mw(given.schedule, books, term.kind)[i], term.output * weight);
    for (std::size_t t = 0; term.kind == ResourceKind::thermal && t < by_step.size(); ++t) {
      by_step[t] +=
          term.on * weight * given.schedule.thermal_on[i][t] + term.start * books.starts[i][t];
    }
  }
  auto& use = books.constraint_use.emplace_back();
  auto& breach = books.constraint_breach.emplace_back();
  for (const auto [begin, end] : rulebook::blocks(given.problem, constraint)) {
    const int block = static_cast<int>(use.size());
    const double sum = std::accumulate(by_step.begin() + begin, by_step.begin() + end, 0.0);
    use.push_back(sum);
    breach.push_back(
        std::max({0.0, constraint.minimum[block] - sum, sum - constraint.maximum[block]}));
    books.total_breach_cost +=
        constraint.price.value_or(0) * breach.back() * (sums_energy ? 1 : hours);
  }
}

double future_cost_of(const Evidence& given, const HourlyTable& volumes) {
  const auto& cuts = given.problem.future_cost;
  double cost = cuts.empty() ? 0 : -unlimited;
  for (std::size_t c = 0; c < cuts.size(); ++c) {
    double of_water = 0;
    for (std::size_t k = 0; k < cuts[c].terms.size(); ++k) {
      of_water += cuts[c].terms[k].per_volume * volumes[given.wiring.cut_reservoirs[c][k]].back();
    }
    cost = std::max(cost, cuts[c].cost + of_water);
  }
  for (std::size_t i = 0; i < volumes.size(); ++i) {
    const auto& lake = given.problem.reservoirs[i];
    cost -= lake.water_value * (volumes[i].back() - lake.initial_volume);
  }
  return cost;
}

}  // namespace

void account_for_system(const Evidence& given, Accounts& books) {
  books.shortfall_cost.assign(given.problem.hours, 0.0);
  account_for_energy(given, books);
  account_for_reserves(given.problem, given.schedule, books);
  for (std::size_t k = 0; k < given.problem.constraints.size(); ++k) {
    account_for_constraint(given, k, books);
  }
  books.total_fuel_cost = table_total(books.fuel_cost);
  books.total_startup_cost = table_total(books.startup_cost);
  books.total_shutdown_cost = table_total(books.shutdown_cost);
  books.total_renewable_cost = table_total(books.renewable_cost);
  books.total_storage_cost = table_total(books.storage_cost);
  books.total_trade_cost = table_total(books.trade_cost);
  books.total_shortfall_cost = table_total({books.shortfall_cost});
  books.future_cost = future_cost_of(given, books.reservoir_volume);
}

void account_for_lines(const Evidence& given, const flows::PowerFlow& grid, Accounts& books) {
  if (grid.is_singular()) {
    return;
  }
  books.line_flow_mw = grid.flows(books.injection_mw, given.threads);
  books.overloads = grid.overloads(books.line_flow_mw, given.threads);
  const double hours = rulebook::Clock(given.problem).step_hours();
  for (const auto& overload : books.overloads) {
    if (const auto& price = given.problem.lines[overload.line].overload_price) {
      books.total_overload_cost += (*price)[overload.step] * overload.excess_mw * hours;
    }
  }
}

}  // namespace penstock::model
