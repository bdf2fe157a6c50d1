// Steps, products, constraints, water systems, grids and scenarios, with values worked out by hand.

#include "audit/accounts.hpp"
#include "audit/audit.hpp"
#include "support/example.hpp"

namespace penstock::test {
namespace {

using Row = std::vector<double>;

struct Extended {
  Case problem = mixed_case();
  Schedule schedule = mixed_schedule();

  ThermalUnit& coal() { return problem.thermal[0]; }
  Reservoir& upper() { return problem.reservoirs[0]; }
  model::Accounts books() const { return model::accounts(problem, schedule); }
  void breaks(const std::string& words) const {
    check_mentions(model::audit(problem, schedule).faults, words);
  }
  void costs(double cost) const {
    const model::Audit audit = model::audit(problem, schedule);
    CHECK_MESSAGE(audit.faults.empty(), (audit.faults.empty() ? "" : audit.faults.front()));
    CHECK(audit.cost == doctest::Approx(cost).epsilon(1e-12));
  }

  /// The same power in half hours: durations and energies halve.
  void halve_steps() {
    problem.step_minutes = 30;
    problem.hydro[0].period_hours = 1;
    problem.hydro[0].energy_mwh = {10, 5};
    upper().delay_hours = 0;
    upper().delay_fraction = 0.4;
  }

  /// All supply at "a" and all demand at "c". The direct line takes two thirds of it.
  void add_triangle() {
    problem.buses = {{"a", 0}, {"b", 0}, {"c", problem.demand_mw}};
    problem.lines = {{"ab", "a", "b", 1, unlimited, unlimited, {}},
                     {"bc", "b", "c", 1, unlimited, unlimited, {}},
                     {"ca", "c", "a", 1, unlimited, unlimited, {}}};
    for (std::string* bus :
         {&coal().bus, &problem.hydro[0].bus, &problem.renewables[0].bus, &problem.storage[0].bus,
          &problem.exchanges[0].bus, &upper().bus, &problem.reservoirs[1].bus}) {
      *bus = "a";
    }
  }
};

}  // namespace

TEST_CASE_FIXTURE(Extended, "short steps scale costs, energies, ramps and durations") {
  halve_steps();
  costs(1200 + 90);
  CHECK(books().storage_level_mwh[0] == Row{12.5, 10, 10, 10});
  CHECK(books().storage_reserve_mw[0] == Row{10, 5, 10, 10});
  coal().ramp_up_mw = 60;
  coal().minimum_up_hours = 1.5;
  coal().initial_hours_off = 3;
  coal().initial_hours_off_fraction = 0.9;
  costs(1200 + 50);
  coal().ramp_up_mw = 39;
  breaks("step 2: ramp");
  coal().minimum_up_hours = 1.6;
  breaks("stops after 1.5 h, but its minimum up time is 2 h");
  problem.hydro[0].energy_mwh[0] += 0.00006;
  breaks("step 2: energy of hydro");
}

TEST_CASE_FIXTURE(Extended, "fuel prices by step, stops and renewables are paid for") {
  coal().cost_factor = Row{1, 2, 1, 1};
  coal().shutdown_cost = 7;
  problem.renewables[0].price = -1;
  costs(2490 + 800 + 7 - 26);
}

TEST_CASE_FIXTURE(Extended, "the optional rules at a run's ends lift just their own limits") {
  coal().shutdown_limit_mw = 65;
  CHECK(books().thermal_reserve_mw[0][2] == 5);
  coal().shutdown_limit_caps_reserve = false;
  CHECK(books().thermal_reserve_mw[0][2] == 40);
  coal().ramp_up_mw = 25;
  breaks("hour 1: output at the start");
  coal().ramp_limits_start_in_first_step = false;
  costs(2490);
  coal().shutdown_limit_mw = 30;
  coal().sudden_outages = true;
  breaks("hour 4: output before the stop");
  coal().must_not_run_periods = {{4, 4}};
  costs(2490);
  problem.storage[0].must_not_run_periods = {{3, 4}};
  CHECK(books().storage_reserve_mw[0] == Row{10, 5, 0, 0});
  problem.storage[0].must_not_run_periods = {{2, 2}};
  breaks("hour 2: output during an outage of storage");
}

TEST_CASE_FIXTURE(Extended, "products share a resource's room") {
  problem.reserve_products = {{"up", Direction::up, 20, {}}, {"down", Direction::down, 3, 10}};
  coal().reserve_offers = {{"up", 35}};
  coal().offline_reserves = {{"up", 20}};
  problem.renewables[0].reserve_offers = {{"down", 9}};
  schedule.reserves = {{ResourceKind::thermal, 0, 0, {20, 25, 20, 20}},
                       {ResourceKind::renewable, 0, 1, {3, 2, 3, 3}}};
  costs(2490 + 10);
  CHECK(books().thermal_reserve_mw[0] == Row{30, 5, 20, 0});
  CHECK(books().product_shortfall_mw[1] == Row{0, 1, 0, 0});
  schedule.reserves[0].mw = {19, 31, 36, 21};
  breaks("hour 1: the amount held of product \"up\"");
  breaks("hour 2: the products of thermal unit \"coal\" exceed its room upwards by 1.0");
  breaks("hour 3: product \"up\" of thermal unit \"coal\" is 36");
  breaks("hour 4: product \"up\" of thermal unit \"coal\" is 21");
  coal().must_not_run_periods = {{4, 4}};
  breaks("hour 4: the products of thermal unit \"coal\" exceed its room upwards by 21");
  schedule.reserves[1].mw[1] = 3;
  breaks("hour 2: the products of renewable unit \"wind\" exceed its room downwards");
  schedule.reserves.push_back(schedule.reserves[1]);
  breaks("holds product \"down\" twice");
  schedule.reserves.back().resource = 1;
  breaks("a resource or product that the case lacks");
}

TEST_CASE_FIXTURE(Extended, "a constraint sums by step or by block") {
  problem.constraints = {{"co2", {{ResourceKind::thermal, "coal", 1, 10, 100}}, 0, 0, 1000, {}}};
  Constraint& co2 = problem.constraints[0];
  CHECK(books().constraint_use[0] == Row{160, 80, 70, 0});
  co2.minimum = 1;
  breaks("hour 4: the sum of constraint \"co2\"");
  co2.price = 6;
  halve_steps();
  costs(1290 + 3);
  co2.period_hours = 1.5;
  co2.maximum = Row{200, 1};
  CHECK(books().constraint_use[0] == Row{205, 0});
  costs(1290 + 6 * (5 + 1));
}

TEST_CASE_FIXTURE(Extended, "head, pumps, limits by step and the future cost") {
  upper().water_value = 5;
  problem.future_cost = {{1000, {{"upper", -2}}}, {0, {{"lower", 1}}}};
  problem.pumps = {{"canal", "", "lower", "upper", 3, 0}};
  problem.reservoirs[1].final_volume = 0;
  schedule.pump_flow = {{0, 0, 0, 2}};
  costs(2490 + (1000 - 104) - 10);
  CHECK(model::audit(problem, schedule).future_cost == 886);
  upper().head_planes = {{0, 1, 0.02, -1}};
  CHECK(books().reservoir_spill[0][0] == doctest::Approx(0));
  upper().head_planes[0].mw = -1.02;
  breaks("hour 3: output of reservoir \"upper\"");
  upper().maximum_mw = Row{15, 15, 15, 9};
  breaks("hour 4: output of reservoir \"upper\"");
  upper().maximum_volume_by_step = {100, 49, 100, 100};
  breaks("hour 2: volume of reservoir \"upper\"");
  problem.reservoirs[1].release_ramp_limit = 5;
  breaks("hour 2: change of release");
  problem.pumps[0].mw_per_flow = 2;
  breaks("hour 4: supply is 12");
  schedule.pump_flow[0][0] = 4;
  breaks("hour 1: flow of pump \"canal\"");
}

TEST_CASE_FIXTURE(Extended, "lines keep their limits in every state, or pay for the worst") {
  add_triangle();
  CHECK(books().line_flow_mw[2][0] == doctest::Approx(-52));
  Line& direct = problem.lines[2];
  direct.limit_mw = 68;
  breaks("hour 2: line \"ca\" carries -69.333333 MW, 1.333333 MW over its limit");
  direct.emergency_limit_mw = 101;
  problem.lines[0].contingency = true;
  breaks("hour 2: without line \"ab\", line \"ca\" carries -104.000000 MW, 3.000000 MW over");
  direct.overload_price = 10;
  costs(2490 + 30 + 10);
  problem.lines[1].susceptance = -0.5;
  breaks("singular");
}

TEST_CASE_FIXTURE(Extended, "each island balances, and each bus has its own shortfall") {
  add_triangle();
  problem.lines.resize(1);
  problem.links = {{"dc", "b", "c", 100, 0}};
  schedule.link_mw = {{78, 100, 100, 16}};
  breaks("hour 2: supply less demand of the island of bus \"c\" is -4");
  schedule.bus_unserved_mw = {{}, {}, {0, 4, 2, 0}};
  schedule.bus_surplus_mw = {{0, 4, 2, 0}, {}, {}};
  breaks("hour 2: unserved energy of bus \"c\"");
  problem.unserved_price = 100;
  problem.surplus_price = 10;
  costs(2490 + 660);
  schedule.unserved_mw = {0, 4, 0, 0};
  breaks("hour 3: the stated total");
  schedule.bus_unserved_mw[1] = {1, 0, 0, 0};
  breaks("hour 1: unserved energy of bus \"b\"");
  schedule.link_mw[0][3] = -1;
  breaks("hour 4: flow of link \"dc\"");
}

TEST_CASE_FIXTURE(Extended, "scenarios share a commitment, and are weighed") {
  problem.scenarios = {{"cheap", 3, {}},
                       {"dear",
                        1,
                        {{"thermal_generators", "coal", "cost_factor", 2},
                         {"", "", "demand", Row{78, 104, 102, 36}}}}};
  schedule = {};
  schedule.scenarios = {mixed_schedule(), mixed_schedule()};
  breaks("scenario \"dear\": hour 4: supply");
  schedule.scenarios[1].thermal_on[0][3] = 1;
  schedule.scenarios[1].thermal_mw[0][3] = 20;
  breaks("scenario \"dear\": thermal unit \"coal\" has a commitment of its own");
  coal().fast_start = true;
  costs(0.75 * 2490 + 0.25 * 4790);

  const model::Auditor auditor(problem, 2);
  CHECK(auditor.audit(schedule).scenario_costs == Row{2490, 4790});
  const std::vector parts = {auditor.audit_scenario(0, schedule.scenarios[0], {}),
                             auditor.audit_scenario(1, schedule.scenarios[1], {})};
  CHECK(auditor.combine(parts).cost == auditor.audit(schedule).cost);
  CHECK(auditor.accounts(schedule.scenarios[1], 1).total_fuel_cost == 4200);
  schedule.scenarios.pop_back();
  breaks("1 of the case's 2 scenarios");
}

}  // namespace penstock::test
