#include "model/steps.hpp"

#include "support/example.hpp"

namespace penstock::model {

TEST_CASE("durations become whole steps, each rounded its own way") {
  Case problem = test::mixed_case();
  problem.step_minutes = 20;
  ThermalUnit& coal = problem.thermal[0];
  coal.minimum_up_hours = 0.3333334;
  coal.minimum_down_hours = 0.7;
  coal.initial_hours_off_fraction = 0.6;
  coal.startup[1].lag_fraction = 0.1;
  problem.reservoirs[0].delay_fraction = 0.2;
  problem.constraints = {{"cap", {}, 2, 0, 1, {}}};

  const Case steps = in_steps(problem);
  CHECK(is_in_steps(steps));
  CHECK(steps.thermal[0].minimum_up_hours == 1);
  CHECK(steps.thermal[0].minimum_down_hours == 3);
  CHECK(steps.thermal[0].initial_hours_off == 13);
  CHECK(steps.thermal[0].startup[1].lag == 13);
  CHECK(steps.reservoirs[0].delay_hours == 4);
  CHECK(steps.hydro[0].period_hours == 6);
  CHECK(steps.constraints[0].period_hours == 6);
}

TEST_CASE("hourly cases change only where a duration has a fraction") {
  Case problem = test::mixed_case();
  CHECK(in_steps(problem) == problem);
  problem.thermal[0].startup[1].lag_fraction = 0.5;
  CHECK(in_steps(problem).thermal[0].startup[1] == StartupCost{5, 90});
}

TEST_CASE("energies, rates and prices follow the step, in scenarios too") {
  Case problem = test::mixed_case();
  problem.step_minutes = 15;
  problem.scenarios = {{"dry",
                        1,
                        {{"hydro_generators", "dam", "energy", 3},
                         {"exchanges", "tie", "import_price", 40},
                         {"reservoirs", "upper", "inflow", 7}}}};
  const Case steps = in_steps(problem);
  CHECK(steps.thermal[0].production[0] == CostPoint{20, 50});
  CHECK(steps.thermal[0].startup[0].cost == 50);
  CHECK(steps.storage[0].maximum_mwh == 120);
  CHECK(steps.reservoirs[0].initial_volume == 200);
  CHECK(steps.scenarios[0].variations[0].values == 12);
  CHECK(steps.scenarios[0].variations[1].values == 10);
  CHECK(steps.scenarios[0].variations[2].values == 7);
}

TEST_CASE("prices come back per hour, but for those of sums over periods") {
  Case problem;
  problem.step_minutes = 30;
  problem.constraints = {{"inertia", {}, 0, 0, 1, {}}, {"co2", {}, unlimited, 0, 1, {}}};
  const Prices hourly{{40}, {6}};
  Result result;
  result.marginal_prices = prices_per_step(problem, hourly);
  CHECK(result.marginal_prices == Prices{{20}, {3}});
  result.shadow_prices.constraints = {{5}, {-5}};
  restate_per_hour(problem, result);
  CHECK(result.marginal_prices == hourly);
  CHECK(result.shadow_prices.constraints == HourlyTable{{10}, {-5}});
}

}  // namespace penstock::model
