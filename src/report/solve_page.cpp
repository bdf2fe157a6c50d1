#include <algorithm>
#include <cmath>
#include <numeric>

#include "exports/settlement.hpp"
#include "model/budgets.hpp"
#include "model/names.hpp"
#include "report/page_data.hpp"
#include "report/pages.hpp"

namespace penstock::report {
namespace {

void add_prices(PageData& data, const char* key, const Prices& prices) {
  data.object(key, [&] { data.hourly("energy", prices.energy).hourly("reserve", prices.reserve); });
}

void add_payment(PageData& data, const char* key, const std::optional<exports::Payment>& payment) {
  data.object(key, [&] {
    if (payment) {
      data.number("revenue", payment->revenue).number("uplift", payment->uplift);
      data.number("lostOpportunity", payment->lost_opportunity);
    }
  });
}

void add_unit(PageData& data, const exports::Settlement& row) {
  const exports::UnitView& unit = row.unit;
  data.text("resource", unit.resource).text("name", unit.name);
  data.text("kind", unit.kind).text("fuel", unit.fuel);
  data.number("energy", row.energy_mwh).number("hoursOn", row.hours_on);
  data.number("starts", row.starts).number("cost", row.cost);
  add_payment(data, "marginal", row.at_marginal_prices);
  add_payment(data, "multipliers", row.at_multipliers);
  // An hour off is told from an hour on at 0 MW by having no value.
  std::vector<double> power(unit.power_mw.begin(), unit.power_mw.end());
  for (std::size_t t = 0; t < unit.on.size(); ++t) {
    power[t] = unit.on[t] != 0 ? power[t] : NAN;
  }
  data.hourly("power", row.hours_on == 0.0 ? std::span<const double>() : power);
  if (unit.resource == "storage") {
    data.hourly("level", unit.level_mwh);
  } else if (unit.resource == "reservoir") {
    data.hourly("volume", unit.volume).hourly("release", unit.release);
    data.hourly("spill", unit.spill).hourly("waterValue", unit.water_value);
  }
}

void add_hourly_sum(PageData& data, const char* key, const HourlyTable& table, int hours) {
  std::vector<double> sums(hours, 0.0);
  for (const std::vector<double>& row : table) {
    std::transform(row.begin(), row.end(), sums.begin(), sums.begin(), std::plus());
  }
  data.hourly(key, sums);
}

void add_budgets(PageData& data, const Case& problem, const HourlyTable& water_values) {
  struct Row {
    std::string_view unit;
    model::Budget budget;
    double value;
  };
  std::vector<Row> rows;
  for (std::size_t i = 0; i < problem.hydro.size(); ++i) {
    const auto budgets = model::energy_budgets(problem.hydro[i], problem.hours);
    for (std::size_t k = 0; k < budgets.size(); ++k) {
      const bool known = i < water_values.size() && k < water_values[i].size();
      rows.push_back({problem.hydro[i].name, budgets[k], known ? water_values[i][k] : NAN});
    }
  }
  data.list("budgets", rows, [&](const Row& row) {
    data.text("unit", row.unit).number("first", row.budget.begin + 1);
    data.number("last", row.budget.end).number("energy", row.budget.energy_mwh);
    data.number("value", row.value);
  });
}

void add_schedule(PageData& data, const Case& problem, const Result& result) {
  const Schedule& schedule = result.schedule.value();
  const model::Accounts accounts = model::accounts(problem, schedule);
  data.object("costs", [&] {
    data.number("fuel", accounts.total_fuel_cost).number("startup", accounts.total_startup_cost);
    data.number("trade", accounts.total_trade_cost);
    data.number("shortfall", accounts.total_shortfall_cost);
  });
  data.object("reserve", [&] {
    add_hourly_sum(data, "thermal", accounts.thermal_reserve_mw, problem.hours);
    add_hourly_sum(data, "hydro", accounts.hydro_reserve_mw, problem.hours);
    add_hourly_sum(data, "reservoir", accounts.reservoir_reserve_mw, problem.hours);
    add_hourly_sum(data, "storage", accounts.storage_reserve_mw, problem.hours);
    data.hourly("shortfall", schedule.reserve_shortfall_mw);
  });
  data.hourly("unserved", schedule.unserved_mw).hourly("surplus", schedule.surplus_mw);
  data.list("units", exports::settle(problem, result, accounts),
            [&](const exports::Settlement& row) { add_unit(data, row); });
  std::vector<double> capacities;
  for (const ThermalUnit& unit : problem.thermal) {
    const std::vector<double>& maxima = unit.maximum_mw.values();
    capacities.push_back(*std::max_element(maxima.begin(), maxima.end()));
  }
  data.hourly("capacities", capacities);
  add_budgets(data, problem, result.hydro_water_values);
}

/// The hours of least, middle and greatest demand.
std::vector<int> telling_hours(const Case& problem) {
  std::vector<int> hours(problem.hours);
  std::iota(hours.begin(), hours.end(), 0);
  std::stable_sort(hours.begin(), hours.end(),
                   [&](int a, int b) { return problem.demand_mw[a] < problem.demand_mw[b]; });
  return {hours.front(), hours[hours.size() / 2], hours.back()};
}

void add_history(PageData& data, const io::hdf5::StoredResult& stored) {
  const std::vector<Iteration>& history = stored.result.history;
  std::size_t k = 0;
  data.list("history", history, [&](const Iteration& round) {
    data.number("iteration", stored.iterations[k++]).number("dual", round.dual_value);
    data.number("cost", round.best_cost).number("step", round.step);
  });
  data.list("traces", telling_hours(stored.problem), [&](int hour) {
    std::vector<double> values;
    for (const Iteration& round : history) {
      values.push_back(round.multipliers.energy.empty() ? NAN : round.multipliers.energy[hour]);
    }
    data.number("hour", hour + 1).hourly("values", values);
  });
}

}  // namespace

std::string solve_page(const io::hdf5::StoredResult& stored, const std::string& title) {
  const Case& problem = stored.problem;
  const Result& result = stored.result;
  PageData data(title);
  data.text("start", problem.start).text("version", stored.program_version);
  data.text("method", model::name_of(stored.options.method));
  data.text("status", model::name_of(result.status)).text("message", result.message);
  data.number("cost", result.cost).number("bound", result.lower_bound).number("gap", result.gap());
  data.number("seconds", result.timing.total_seconds);
  data.number("ranks", result.timing.ranks).number("threads", result.timing.threads);
  std::vector<double> required_mw;
  for (int t = 0; t < problem.hours; ++t) {
    required_mw.push_back(problem.reserve_mw[t]);
  }
  data.hourly("demand", problem.demand_mw).hourly("requiredReserve", required_mw);
  add_prices(data, "marginal", result.marginal_prices);
  add_prices(data, "multipliers", result.multipliers);
  if (result.schedule) {
    add_schedule(data, problem, result);
  }
  add_history(data, stored);
  return data.finish({"commitment.js", "solve.js"});
}

}  // namespace penstock::report
