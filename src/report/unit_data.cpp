#include <algorithm>
#include <cmath>
#include <map>

#include "audit/rulebook.hpp"
#include "exports/overview.hpp"
#include "exports/settlement.hpp"
#include "report/solve_data.hpp"

namespace penstock::report {
namespace {

void add_payment(PageData& data, const char* key, const std::optional<exports::Payment>& payment) {
  data.object(key, [&] {
    if (payment) {
      data.number("revenue", payment->revenue).number("uplift", payment->uplift);
      data.number("lostOpportunity", payment->lost_opportunity);
      data.number("dailyUplift",
                  payment->days.size() > 1 ? std::optional(payment->daily_uplift()) : std::nullopt);
    }
  });
}

void add_unit(PageData& data, const exports::Settlement& row) {
  const exports::UnitView& unit = row.unit;
  data.text("resource", unit.resource).text("name", unit.name);
  data.text("kind", unit.kind).text("fuel", unit.fuel).text("bus", unit.bus);
  data.number("energy", row.energy_mwh).number("hoursOn", row.hours_on);
  data.number("starts", row.starts).number("cost", row.cost);
  data.text("area", unit.area).number("curtailed", row.curtailed_mwh);
  add_payment(data, "marginal", row.at_marginal_prices);
  add_payment(data, "multipliers", row.at_multipliers);
  // A step off is told from a step on at 0 MW by having no value.
  std::vector<double> power(unit.power_mw.begin(), unit.power_mw.end());
  for (std::size_t t = 0; t < unit.on.size(); ++t) {
    power[t] = unit.on[t] != 0 ? power[t] : NAN;
  }
  data.hourly("power", row.hours_on == 0.0 ? std::span<const double>() : power);
  if (unit.resource == "storage") {
    data.hourly("level", unit.level_mwh);
  }
}

void add_hourly_sum(PageData& data, const char* key, const HourlyTable& table, int hours) {
  std::vector<double> sums(hours, 0.0);
  for (const std::vector<double>& row : table) {
    std::transform(row.begin(), row.end(), sums.begin(), sums.begin(), std::plus());
  }
  data.hourly(key, sums);
}

/// By step, of each fuel.
void add_curtailment(PageData& data, const std::vector<exports::Settlement>& units) {
  std::map<std::string_view, std::vector<double>> by_fuel;
  for (const exports::Settlement& row : units) {
    if (row.curtailed_mwh > 0.0) {
      const std::vector<double>& mw = row.unit.curtailed_mw;
      std::vector<double>& sums = by_fuel[row.unit.fuel];
      sums.resize(mw.size());
      std::ranges::transform(mw, sums, sums.begin(), std::plus());
    }
  }
  data.list("curtailment", by_fuel,
            [&](const auto& entry) { data.text("fuel", entry.first).hourly("mw", entry.second); });
}

void add_budgets(PageData& data, const Case& problem, const HourlyTable& water_values) {
  struct Row {
    std::string_view unit;
    model::rulebook::Block block;
    double energy_mwh;
    double value;
  };
  std::vector<Row> rows;
  for (std::size_t i = 0; i < problem.hydro.size(); ++i) {
    const auto budgets = model::rulebook::blocks(problem, problem.hydro[i]);
    for (std::size_t k = 0; k < budgets.size(); ++k) {
      const bool known = i < water_values.size() && k < water_values[i].size();
      rows.push_back({problem.hydro[i].name, budgets[k], problem.hydro[i].energy_mwh[k],
                      known ? water_values[i][k] : NAN});
    }
  }
  data.list("budgets", rows, [&](const Row& row) {
    data.text("unit", row.unit).number("first", row.block.begin + 1);
    data.number("last", row.block.end).number("energy", row.energy_mwh);
    data.number("value", row.value);
  });
}

}  // namespace

void add_units(PageData& data, const exports::Outcome& outcome) {
  const Case& problem = outcome.problem;
  const model::Accounts& accounts = outcome.accounts;
  const exports::Shortfalls shortfalls(outcome);
  data.object("reserve", [&] {
    add_hourly_sum(data, "thermal", accounts.thermal_reserve_mw, problem.hours);
    add_hourly_sum(data, "hydro", accounts.hydro_reserve_mw, problem.hours);
    add_hourly_sum(data, "reservoir", accounts.reservoir_reserve_mw, problem.hours);
    add_hourly_sum(data, "storage", accounts.storage_reserve_mw, problem.hours);
    data.hourly("shortfall", shortfalls.reserve_mw);
  });
  data.hourly("unserved", shortfalls.unserved_mw).hourly("surplus", shortfalls.surplus_mw);
  std::vector<exports::Settlement> units = exports::settle(outcome);
  exports::add_lost_opportunities(outcome, units);
  data.list("units", units, [&](const exports::Settlement& row) { add_unit(data, row); });
  add_curtailment(data, units);
  std::vector<double> capacities;
  for (const ThermalUnit& unit : problem.thermal) {
    const std::vector<double>& maxima = unit.maximum_mw.values();
    capacities.push_back(*std::max_element(maxima.begin(), maxima.end()));
  }
  data.hourly("capacities", capacities);
  add_budgets(data, problem, outcome.priced.hydro_water_values);
}

}  // namespace penstock::report
