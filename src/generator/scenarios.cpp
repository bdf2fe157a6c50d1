#include "model/scenarios.hpp"

#include <fmt/format.h>

#include <algorithm>

#include "generator/parts.hpp"
#include "model/steps.hpp"

namespace penstock::generator {
namespace {

// The largest errors of the forecasts: of demand as a share of it, of wind as a share of its peak.
constexpr double demand_spread = 0.06;
constexpr double wind_spread = 0.4;
/// On a grid only the largest loads are uncertain, which keeps the file small.
constexpr std::size_t most_uncertain_buses = 20;
// $/MWh, far enough above the dearest turbine to be a last resort.
constexpr double unserved_price = 2000;
constexpr double surplus_price = 300;
constexpr double reserve_shortfall_price = 500;

/// From -1 to 1 in each step. It begins at 0, and remembers for most of a day.
std::vector<double> forecast_errors(const Case& problem, Random& random) {
  const double hours = model::step_hours(problem);
  std::vector<double> errors;
  double error = 0;
  for (int t = 0; t < problem.hours; ++t) {
    const double shock = std::sqrt(hours) * random.between(-0.25, 0.25);
    errors.push_back(error = std::clamp((1 - 0.05 * hours) * error + shock, -1.0, 1.0));
  }
  return errors;
}

std::vector<const Bus*> largest_loads(const std::vector<Bus>& buses) {
  std::vector<const Bus*> loads;
  for (const Bus& bus : buses) {
    if (!bus.demand_mw.is_constant()) {
      loads.push_back(&bus);
    }
  }
  std::ranges::stable_sort(loads, std::greater(), [](const Bus* bus) { return bus->demand_mw[0]; });
  loads.resize(std::min(loads.size(), most_uncertain_buses));
  std::ranges::sort(loads);
  return loads;
}

std::vector<double> erring_demand(std::vector<double> demand, const std::vector<double>& errors) {
  for (std::size_t t = 0; t < demand.size(); ++t) {
    demand[t] = hundredths(demand[t] * (1 + demand_spread * errors[t]));
  }
  return demand;
}

void vary_wind(const Case& problem, Random& random, Scenario& scenario) {
  const std::vector<double> weather = forecast_errors(problem, random);
  for (const RenewableUnit& farm : problem.renewables) {
    const double peak = std::ranges::max(farm.maximum_mw.values());
    std::vector<double> mw = forecast_errors(problem, random);
    for (int t = 0; t < problem.hours; ++t) {
      const double error = wind_spread * peak * (0.6 * weather[t] + 0.4 * mw[t]);
      mw[t] = tenths(std::clamp(farm.maximum_mw[t] + error, 0.0, peak));
    }
    scenario.variations.push_back({std::string(model::Schema<RenewableUnit>::group), farm.name,
                                   "power_output_maximum", std::move(mw)});
  }
}

void vary_inflows(const Case& problem, Random& random, Scenario& scenario) {
  const double wetness = 1 + random.between(-inflow_spread, inflow_spread);
  for (const Reservoir& lake : problem.reservoirs) {
    std::vector<double> inflow = lake.inflow.values();
    for (double& flow : inflow) {
      flow = hundredths(wetness * flow);
    }
    scenario.variations.push_back(
        {std::string(model::Schema<Reservoir>::group), lake.name, "inflow", std::move(inflow)});
  }
}

/// The witness leaves a change of demand unserved, or in surplus, where it arises.
void absorb(const Series& planned, const Series& actual, std::vector<double>& unserved,
            std::vector<double>& surplus) {
  for (int t = 0; t < std::ssize(unserved); ++t) {
    unserved[t] += std::max(0.0, actual[t] - planned[t]);
    surplus[t] += std::max(0.0, planned[t] - actual[t]);
  }
}

}  // namespace

void add_scenarios(const Recipe& recipe, Random random, Generated& made) {
  Case& problem = made.problem;
  problem.unserved_price = unserved_price;
  problem.surplus_price = surplus_price;
  problem.reserve_shortfall_price = reserve_shortfall_price;
  for (ThermalUnit& unit : problem.thermal) {
    unit.fast_start = unit.kind == "turbine";
  }
  const std::vector<const Bus*> loads = largest_loads(problem.buses);
  for (int number = 0; number < recipe.scenarios; ++number) {
    Scenario scenario{fmt::format("scenario_{}", number + 1), 1, {}};
    const std::vector<double> errors = forecast_errors(problem, random);
    if (problem.buses.empty()) {
      scenario.variations.push_back({"", "", "demand", erring_demand(problem.demand_mw, errors)});
    }
    vary_wind(problem, random, scenario);
    vary_inflows(problem, random, scenario);
    for (const Bus* bus : loads) {
      scenario.variations.push_back({std::string(model::Schema<Bus>::group), bus->name, "demand",
                                     erring_demand(bus->demand_mw.values(), errors)});
    }
    problem.scenarios.push_back(std::move(scenario));
  }
}

Schedule whole_witness(const Generated& made) {
  const Case& problem = made.problem;
  if (problem.scenarios.empty()) {
    return made.witness;
  }
  const std::vector<double> zeros(problem.hours);
  Schedule whole;
  for (int s = 0; s < model::scenario_count(problem); ++s) {
    const Case plain = model::scenario_case(problem, s);
    Schedule& own = whole.scenarios.emplace_back(made.witness);
    own.reservoir_release = passing_releases(plain);
    own.unserved_mw = own.surplus_mw = own.reserve_shortfall_mw = zeros;
    if (plain.buses.empty()) {
      absorb(problem.demand_mw, plain.demand_mw, own.unserved_mw, own.surplus_mw);
    }
    for (std::size_t bus = 0; bus < plain.buses.size(); ++bus) {
      const Series& planned = problem.buses[bus].demand_mw;
      const Series& actual = plain.buses[bus].demand_mw;
      absorb(planned, actual, own.unserved_mw, own.surplus_mw);
      absorb(planned, actual, own.bus_unserved_mw.emplace_back(zeros),
             own.bus_surplus_mw.emplace_back(zeros));
    }
  }
  return whole;
}

}  // namespace penstock::generator
