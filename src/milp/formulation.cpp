#include "milp/formulation.hpp"

#include <algorithm>
#include <string>

namespace penstock::milp {
namespace {

Schedule idle_schedule(const Case& problem) {
  const std::vector<double> zeros(problem.hours, 0.0);
  Schedule idle;
  idle.thermal_on.assign(problem.thermal.size(), std::vector<std::uint8_t>(problem.hours, 0));
  idle.thermal_mw.assign(problem.thermal.size(), zeros);
  idle.hydro_mw.assign(problem.hydro.size(), zeros);
  idle.renewable_mw.assign(problem.renewables.size(), zeros);
  idle.storage_mw.assign(problem.storage.size(), zeros);
  idle.exchange_mw.assign(problem.exchanges.size(), zeros);
  idle.reservoir_mw.assign(problem.reservoirs.size(), zeros);
  idle.reservoir_release = idle.reservoir_mw;
  return idle;
}

Block block_of(const char* kind, std::size_t index, const std::string& name) {
  return {kind + std::to_string(index + 1), name};
}

std::vector<double> evaluate(const Hourly& hourly, std::span<const double> values) {
  std::vector<double> numbers;
  numbers.reserve(hourly.size());
  for (const Expression& expression : hourly) {
    numbers.push_back(expression.evaluate(values));
  }
  return numbers;
}

HourlyTable evaluate(const std::vector<Hourly>& units, std::span<const double> values) {
  HourlyTable table;
  table.reserve(units.size());
  for (const Hourly& hourly : units) {
    table.push_back(evaluate(hourly, values));
  }
  return table;
}

/// What reservoir `index` gains in each hour: inflow and arrivals, less its own release.
Hourly water_gained(const Case& problem, std::size_t index, const std::vector<Hourly>& releases) {
  const Reservoir& lake = problem.reservoirs[index];
  Hourly gain;
  for (int t = 0; t < problem.hours; ++t) {
    gain.push_back(lake.inflow[t] - releases[index][t]);
  }
  for (std::size_t i = 0; i < problem.reservoirs.size(); ++i) {
    const Reservoir& upper = problem.reservoirs[i];
    if (upper.downstream.empty() || upper.downstream != lake.name) {
      continue;
    }
    for (int t = 0; t < problem.hours; ++t) {
      gain[t] += t < upper.delay_hours ? Expression(upper.initial_release[t])
                                       : releases[i][t - upper.delay_hours];
    }
  }
  return gain;
}

}  // namespace

Fixings fixings_of(const Schedule& schedule) {
  Fixings fixed;
  for (const auto& hourly : schedule.thermal_on) {
    fixed.emplace_back();
    for (const std::uint8_t on : hourly) {
      fixed.back().push_back(on != 0 ? Fixing::on : Fixing::off);
    }
  }
  return fixed;
}

Formulation::Formulation(const Case& problem, const Schedule* start, const Fixings& fixed)
    : supply_mw_(problem.hours), reserve_mw_(problem.hours) {
  const Schedule idle = start == nullptr ? idle_schedule(problem) : Schedule();
  const Schedule& from = start == nullptr ? idle : *start;
  const auto add_all = [&](const char* kind, const auto& units, auto add, const HourlyTable& mw) {
    std::vector<Hourly> outputs;
    for (std::size_t i = 0; i < units.size(); ++i) {
      model_.begin_block(block_of(kind, i, units[i].name));
      outputs.push_back(accept(add(model_, units[i], mw[i])));
    }
    return outputs;
  };
  add_thermal_units(problem, from, fixed);
  hydro_mw_ = add_all("hydro", problem.hydro, add_hydro, from.hydro_mw);
  renewable_mw_ = add_all("renewable", problem.renewables, add_renewable, from.renewable_mw);
  storage_mw_ = add_all("storage", problem.storage, add_storage, from.storage_mw);
  // Not "exchange": the LP format reads a leading "e" as an exponent.
  exchange_mw_ = add_all("tie", problem.exchanges, add_exchange, from.exchange_mw);
  add_reservoirs(problem, from);
  add_system_rows(problem, from);
}

Schedule Formulation::schedule(std::span<const double> values) const {
  Schedule result{.thermal_on = {},
                  .thermal_mw = evaluate(thermal_mw_, values),
                  .hydro_mw = evaluate(hydro_mw_, values),
                  .renewable_mw = evaluate(renewable_mw_, values),
                  .storage_mw = evaluate(storage_mw_, values),
                  .exchange_mw = evaluate(exchange_mw_, values),
                  .reservoir_mw = evaluate(reservoir_mw_, values),
                  .reservoir_release = evaluate(reservoir_release_, values),
                  .unserved_mw = evaluate(unserved_mw_, values),
                  .surplus_mw = evaluate(surplus_mw_, values),
                  .reserve_shortfall_mw = evaluate(reserve_shortfall_mw_, values)};
  for (std::size_t i = 0; i < thermal_on_.size(); ++i) {
    std::vector<std::uint8_t>& on = result.thermal_on.emplace_back();
    for (std::size_t t = 0; t < thermal_on_[i].size(); ++t) {
      on.push_back(thermal_on_[i][t].evaluate(values) > 0.5 ? 1 : 0);
      result.thermal_mw[i][t] = on.back() != 0 ? result.thermal_mw[i][t] : 0;
    }
  }
  return result;
}

void Formulation::add_thermal_units(const Case& problem, const Schedule& start,
                                    const Fixings& fixed) {
  for (std::size_t i = 0; i < problem.thermal.size(); ++i) {
    model_.begin_block(block_of("thermal", i, problem.thermal[i].name));
    const UnitRules rules(problem, problem.thermal[i]);
    Commitment commitment = add_commitment(
        model_, rules, fixed.empty() ? std::span<const Fixing>() : fixed[i], start.thermal_on[i]);
    thermal_mw_.push_back(accept(add_thermal_output(model_, rules, commitment, problem.reserve_mw,
                                                    start.thermal_on[i], start.thermal_mw[i])));
    thermal_on_.push_back(std::move(commitment.on));
  }
}

void Formulation::add_reservoirs(const Case& problem, const Schedule& start) {
  const std::vector<Reservoir>& lakes = problem.reservoirs;
  for (std::size_t i = 0; i < lakes.size(); ++i) {
    model_.begin_block(block_of("reservoir", i, lakes[i].name));
    reservoir_release_.push_back(add_releases(model_, lakes[i], start.reservoir_release[i]));
  }
  const std::vector<double> start_values = model_.start();
  for (std::size_t i = 0; i < lakes.size(); ++i) {
    model_.begin_block(block_of("reservoir", i, lakes[i].name));
    const Hourly gain = water_gained(problem, i, reservoir_release_);
    reservoir_mw_.push_back(
        accept(add_reservoir(model_, lakes[i], reservoir_release_[i], gain,
                             evaluate(gain, start_values), start.reservoir_mw[i])));
  }
}

void Formulation::add_system_rows(const Case& problem, const Schedule& start) {
  model_.begin_block({"system", problem.name});
  for (int t = 0; t < problem.hours; ++t) {
    const auto slack = [&](std::string_view quantity, const std::optional<Series>& price,
                           double most_mw, const std::vector<double>& start_mw, Hourly& columns) {
      if (!price) {
        return Expression();
      }
      columns.push_back(model_.continuous({quantity, t}, 0, std::max(0.0, most_mw),
                                          start_mw.empty() ? 0 : start_mw[t]));
      model_.add_cost((*price)[t], columns.back());
      return columns.back();
    };
    const double demand = problem.demand_mw[t];
    const Expression unserved =
        slack("unserved", problem.unserved_price, demand, start.unserved_mw, unserved_mw_);
    const Expression surplus =
        slack("surplus", problem.surplus_price, unlimited, start.surplus_mw, surplus_mw_);
    const Expression shortfall =
        slack("reserve_shortfall", problem.reserve_shortfall_price, unlimited,
              start.reserve_shortfall_mw, reserve_shortfall_mw_);
    model_.equal({"demand", t}, supply_mw_[t] + unserved - surplus, demand);
    if (problem.reserve_mw[t] > 0) {
      model_.at_least({"reserve", t}, reserve_mw_[t] + shortfall, problem.reserve_mw[t]);
    }
  }
}

Hourly Formulation::accept(Offer offer) {
  for (std::size_t t = 0; t < offer.output_mw.size(); ++t) {
    supply_mw_[t] += offer.output_mw[t];
  }
  for (std::size_t t = 0; t < offer.reserve_mw.size(); ++t) {
    reserve_mw_[t] += offer.reserve_mw[t];
  }
  return std::move(offer.output_mw);
}

}  // namespace penstock::milp
