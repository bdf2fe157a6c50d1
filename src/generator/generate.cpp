#include "generator/generate.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <numeric>
#include <utility>

#include "generator/parts.hpp"
#include "model/limits.hpp"
#include "penstock/error.hpp"

namespace penstock::generator {
namespace {

// Near the means of the paper's Table 1.
constexpr double peak_share_of_capacity = 0.78;
constexpr double reserve_share_of_demand = 0.047;

void require_within_limits(const Recipe& recipe) {
  const std::initializer_list<int> counts = {
      recipe.thermal_units, recipe.hydro_units, recipe.wind_farms, recipe.reservoirs,
      recipe.storage_units, recipe.ties,        recipe.pumps};
  if (recipe.thermal_units < 1 || recipe.hours < 1 || std::min(counts) < 0 ||
      std::min({recipe.buses, recipe.products, recipe.constraints, recipe.scenarios, recipe.cuts}) <
          0) {
    throw InputError("a case needs a thermal unit and an hour, and no count may be negative");
  }
  if (recipe.rivers > recipe.reservoirs) {
    throw InputError(fmt::format("{0} rivers need at least {0} reservoirs, not {1}", recipe.rivers,
                                 recipe.reservoirs));
  }
  if (recipe.step_minutes < 1 || 60 % recipe.step_minutes != 0) {
    throw InputError(fmt::format("steps of {} minutes do not divide an hour", recipe.step_minutes));
  }
  if (recipe.reservoirs == 0 && (recipe.heads || recipe.cuts > 0)) {
    throw InputError("heads and cuts of future cost need reservoirs");
  }
  const auto steps = static_cast<std::size_t>(recipe.hours) * (60 / recipe.step_minutes);
  const auto units = std::accumulate(counts.begin(), counts.end(), std::size_t{0});
  if (steps > model::limits::hours || units > model::limits::units ||
      units * steps > model::limits::unit_hours) {
    throw InputError(fmt::format("a case has at most {} units, {} steps and {} units times steps",
                                 model::limits::units, model::limits::hours,
                                 model::limits::unit_hours));
  }
  const auto require = [](std::size_t count, std::size_t limit, const char* what) {
    if (count > limit) {
      throw InputError(fmt::format("a case has at most {} {}, not {}", limit, what, count));
    }
  };
  require(recipe.buses, model::limits::buses, "buses");
  require(recipe.products, model::limits::reserve_products, "reserve products");
  require(recipe.constraints, model::limits::constraints, "constraints");
  require(recipe.scenarios, model::limits::scenarios, "scenarios");
  require(recipe.cuts, model::limits::future_cuts, "cuts of future cost");
  require(static_cast<std::size_t>(recipe.cuts) * recipe.reservoirs, model::limits::values,
          "cuts times reservoirs");
  require(std::size_t{3} * recipe.buses * steps, model::limits::grid_steps,
          "buses and lines times steps");
  require(std::size_t{2} * (recipe.products + recipe.constraints) * steps,
          model::limits::entry_steps, "offers and terms times steps");
  require((units + recipe.buses) * steps * recipe.scenarios, model::limits::scenario_unit_steps,
          "units and buses times steps times scenarios");
}

double firm_capacity(const Generated& made) {
  double capacity = column_sum(made.witness.reservoir_mw, 0);
  for (const ThermalUnit& unit : made.problem.thermal) {
    capacity += unit.production.back().mw;
  }
  for (const HydroUnit& unit : made.problem.hydro) {
    capacity += unit.maximum_mw[0];
  }
  return capacity;
}

/// Turns on the cheapest units in hour 0, with room to spare above `load_mw`.
void set_initial_state(std::vector<ThermalUnit>& fleet, double load_mw) {
  for (const std::size_t index : merit_order(fleet)) {
    ThermalUnit* unit = &fleet[index];
    if (load_mw > 0 || unit->must_run) {
      unit->initially_on = true;
      unit->initial_hours_on = 12 + std::exchange(unit->initial_hours_off, 0);
      unit->initial_mw = tenths(unit->maximum_mw[0] * (unit->must_run ? 0.95 : 0.75));
      load_mw -= unit->initial_mw;
    }
  }
}

/// In the witness every unit runs whenever it may.
std::vector<std::uint8_t> available_hours(const ThermalUnit& unit, int hours) {
  std::vector<std::uint8_t> on(hours, 1);
  for (const Period& outage : unit.must_not_run_periods) {
    std::fill(on.begin() + outage.first - 1, on.begin() + outage.last, 0);
  }
  return on;
}

struct OutputRange {
  double low = 0;
  double high = 0;
};

OutputRange output_range(const ThermalUnit& unit, const std::vector<std::uint8_t>& on,
                         const std::vector<double>& power, int hour, int per_hour) {
  if (on[hour] == 0) {
    return {};
  }
  const double low = unit.minimum_mw[hour];
  const bool first = !(hour == 0 ? unit.initially_on : on[hour - 1] != 0);
  const bool last = hour + 1 < std::ssize(on) && on[hour + 1] == 0;
  if (first || last) {
    return {low, unit.minimum_first_last_hour ? low : unit.maximum_mw[hour]};
  }
  const double before = hour == 0 ? unit.initial_mw : power[hour - 1];
  // Outputs are rounded to tenths, so a short step's ramp is rounded down to them.
  const auto in_step = [&](double ramp) {
    return per_hour == 1 ? ramp : std::floor(10 * ramp / per_hour) / 10;
  };
  return {std::max(low, before - in_step(unit.ramp_down_mw)),
          std::min(unit.maximum_mw[hour], before + in_step(unit.ramp_up_mw))};
}

/// Loads every unit to the same share of its range, so that together they come near `wanted_mw`.
/// Returns the reserve that they then hold.
double load_fleet(const std::vector<ThermalUnit>& fleet, int hour, int per_hour, double wanted_mw,
                  Schedule& witness) {
  std::vector<OutputRange> ranges;
  OutputRange total;
  for (std::size_t index = 0; index < fleet.size(); ++index) {
    ranges.push_back(output_range(fleet[index], witness.thermal_on[index],
                                  witness.thermal_mw[index], hour, per_hour));
    total.low += ranges.back().low;
    total.high += ranges.back().high;
  }
  const double room = total.high - total.low;
  const double share = room > 0 ? std::clamp((wanted_mw - total.low) / room, 0.0, 0.95) : 0;
  double reserve = 0;
  for (std::size_t index = 0; index < fleet.size(); ++index) {
    const auto [low, high] = ranges[index];
    const double mw = witness.thermal_mw[index][hour] = tenths(low + share * (high - low));
    if (witness.thermal_on[index][hour] != 0) {
      reserve += std::min(fleet[index].maximum_mw[hour] - mw, fleet[index].reserve_maximum_mw);
    }
  }
  return reserve;
}

/// Demand and reserve follow the load shape as far as the witness can, so they can be met.
void set_requirements(const std::vector<double>& load, int per_hour, Generated& made) {
  Case& problem = made.problem;
  Schedule& witness = made.witness;
  const double peak_mw = peak_share_of_capacity * firm_capacity(made);
  const auto water_mw = [&](int hour) {
    return column_sum(witness.hydro_mw, hour) + column_sum(witness.reservoir_mw, hour);
  };
  set_initial_state(problem.thermal, peak_mw * load[0] - water_mw(0));
  for (const ThermalUnit& unit : problem.thermal) {
    witness.thermal_on.push_back(available_hours(unit, problem.hours));
    witness.thermal_mw.emplace_back(problem.hours);
  }
  std::vector<double> reserve;
  for (int hour = 0; hour < problem.hours; ++hour) {
    const double held =
        load_fleet(problem.thermal, hour, per_hour, peak_mw * load[hour] - water_mw(hour), witness);
    const double demand = tenths(column_sum(witness.thermal_mw, hour) + water_mw(hour));
    problem.demand_mw.push_back(demand);
    reserve.push_back(tenths(std::min(reserve_share_of_demand * demand, held)));
  }
  problem.reserve_mw = reserve;
}

/// The witness's plants give the same output in every scenario, and so no more than in the driest.
void allow_for_dry_scenarios(Schedule& witness) {
  constexpr double rounding_of_inflows = 0.01;
  for (auto& row : witness.reservoir_mw) {
    for (double& mw : row) {
      mw = std::floor((1 - inflow_spread - rounding_of_inflows) * mw);
    }
  }
}

void add_couplings(const Recipe& recipe, Generated& made) {
  if (recipe.products > 0) {
    add_products(recipe, made);
  }
  if (recipe.constraints > 0 || recipe.buses > 0) {
    const Schedule cheap = cheap_schedule(made);
    add_constraints(recipe, cheap, made);
    if (recipe.buses > 0) {
      add_grid(recipe, cheap, Random(recipe.seed, 10), made);
    }
  }
}

}  // namespace

double column_sum(const HourlyTable& table, int step) {
  double sum = 0;
  for (const auto& row : table) {
    sum += row[step];
  }
  return sum;
}

Generated generate(const Recipe& recipe) {
  require_within_limits(recipe);
  Generated made;
  made.problem.name =
      fmt::format("synthetic-{}x{}-seed-{}", recipe.thermal_units, recipe.hours, recipe.seed);
  made.problem.start = "2024-01-01T00:00";
  made.problem.hours = recipe.hours;
  made.problem.rules = Rules::nepool;
  const std::vector<double> load = load_shape(recipe.hours, Random(recipe.seed, 0));
  made.problem.thermal = thermal_fleet(recipe, Random(recipe.seed, 1));
  add_hydro(recipe, Random(recipe.seed, 2), made);
  add_wind(recipe, Random(recipe.seed, 3), made);
  add_rivers(recipe, Random(recipe.seed, 4), made);
  add_storage(recipe, Random(recipe.seed, 5), made);
  add_ties(recipe, load, Random(recipe.seed, 6), made);
  const int per_hour = 60 / recipe.step_minutes;
  if (per_hour > 1) {
    split_hours(per_hour, made);
  }
  if (recipe.scenarios > 0) {
    allow_for_dry_scenarios(made.witness);
  }
  set_requirements(interpolated(load, per_hour), per_hour, made);
  if (recipe.heads) {
    add_heads(recipe, Random(recipe.seed, 7), made);
  }
  add_pumps(recipe, Random(recipe.seed, 8), made);
  if (recipe.cuts > 0) {
    add_future_cost(recipe, Random(recipe.seed, 9), made);
  }
  add_couplings(recipe, made);
  if (recipe.scenarios > 0) {
    add_scenarios(recipe, Random(recipe.seed, 11), made);
  }
  return made;
}

}  // namespace penstock::generator
