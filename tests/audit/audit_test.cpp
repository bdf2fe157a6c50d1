#include "audit/audit.hpp"

#include <cmath>

#include "audit/accounts.hpp"
#include "support/example.hpp"

namespace penstock::test {
namespace {

struct Audited {
  Case problem = mixed_case();
  Schedule schedule = mixed_schedule();
  ThermalUnit& coal = problem.thermal[0];

  /// Then starts afresh.
  void breaks(const std::string& words) {
    check_mentions(model::audit(problem, schedule).faults, words);
    const Case sound = mixed_case();
    problem = sound;  // a copy, which leaves `coal` where it is
    schedule = mixed_schedule();
  }
  bool passes() const { return model::audit(problem, schedule).faults.empty(); }
  std::vector<double> coal_reserve() const {
    return model::accounts(problem, schedule).thermal_reserve_mw[0];
  }
};

using Hourly = std::vector<double>;

}  // namespace

TEST_CASE_FIXTURE(Audited, "a sound schedule passes, and its accounts are as worked out by hand") {
  CHECK(passes());
  CHECK(model::audit(problem, schedule).cost == 2490);
  const auto books = model::accounts(problem, schedule);
  CHECK(books.fuel_cost[0] == Hourly{500, 800, 600, 0});
  CHECK(books.startup_cost[0] == Hourly{90, 0, 0, 0});
  CHECK(books.starts[0] == std::vector<std::uint8_t>{1, 0, 0, 0});
  CHECK(books.trade_cost[0] == Hourly{0, 300, 300, -100});
  CHECK(books.storage_level_mwh[0] == Hourly{15, 10, 10, 10});
  CHECK(books.storage_reserve_mw[0] == Hourly{10, 5, 9, 9});
  CHECK(books.hydro_reserve_mw[0] == Hourly{10, 30, 20, 30});
  CHECK(books.reservoir_volume[1] == Hourly{20, 20, 20, 20});
  CHECK(books.reservoir_spill[1] == Hourly{0, 0, 6, 0});
  CHECK(books.reserve_mw == Hourly{78, 70, 77, 44});
}

TEST_CASE_FIXTURE(Audited, "thermal reserve follows the rules in force") {
  coal.ramp_up_mw = 35;
  coal.shutdown_limit_mw = 65;
  CHECK(coal_reserve() == Hourly{5, 15, 5, 0});
  coal.ramps_limit_first_last_hour = false;
  CHECK(coal_reserve() == Hourly{50, 15, 5, 0});
  problem.rules = Rules::nepool;
  coal.reserve_maximum_mw = 45;
  CHECK(coal_reserve() == Hourly{45, 30, 40, 0});
  coal.provides_reserve = false;
  CHECK(coal_reserve() == Hourly{0, 0, 0, 0});
}

TEST_CASE_FIXTURE(Audited, "the audit catches each breach of a thermal unit's rules") {
  coal.maximum_mw = 69.999;
  breaks("hour 2: output of thermal unit \"coal\"");
  coal.minimum_mw = Hourly{20, 20, 61, 20};
  breaks("hour 3: output of thermal");
  schedule.thermal_mw[0][3] = 1;
  breaks("hour 4: output while off");
  schedule.thermal_on[0][1] = 2;
  breaks("neither on nor off");
  coal.minimum_up_hours = 3.1;
  breaks("stops after 3 h, but its minimum up time is 4 h");
  coal.minimum_down_hours = 5;
  breaks("starts after 4 h");
  coal.ramp_up_mw = 19;
  breaks("hour 2: ramp");
  coal.ramp_down_mw = 9;
  breaks("hour 3: ramp");
  coal.startup_limit_mw = 49;
  breaks("hour 1: output at the start");
  coal.shutdown_limit_mw = 59;
  breaks("hour 4: output before the stop");
  coal.minimum_first_last_hour = true;
  breaks("hour 1: output at the start");
  coal.minimum_first_last_hour = true;
  breaks("hour 4: output before the stop");
  coal.must_run = true;
  breaks("hour 4: thermal unit \"coal\" must run");
  coal.must_run_periods = {{4, 4}};
  breaks("must run");
  coal.must_not_run_periods = {{2, 2}};
  breaks("hour 2: thermal unit \"coal\" must not run");
}

TEST_CASE_FIXTURE(Audited, "the initial state binds the first hour") {
  const auto begin_on = [&](double mw) {
    coal.initially_on = true;
    coal.initial_hours_on = 1;
    coal.initial_hours_off = 0;
    coal.initial_mw = mw;
  };
  begin_on(100);
  coal.ramp_down_mw = 45;
  breaks("hour 1: ramp");
  begin_on(100);
  coal.shutdown_limit_mw = 90;
  schedule.thermal_on[0][0] = 0;
  breaks("hour 1: output before the stop");
}

TEST_CASE_FIXTURE(Audited, "ramps bound a run's ends under pglib rules only") {
  coal.ramp_up_mw = 25;
  breaks("output at the start");
  coal.ramp_down_mw = 25;
  breaks("output before the stop");
  coal.ramp_up_mw = coal.ramp_down_mw = 25;
  coal.ramps_limit_first_last_hour = false;
  CHECK(passes());
  coal.ramps_limit_first_last_hour = true;
  problem.rules = Rules::nepool;
  CHECK(passes());
}

TEST_CASE_FIXTURE(Audited, "the audit catches each breach by the other resources") {
  problem.hydro[0].minimum_mw = 11;
  breaks("hour 3: output of hydro");
  problem.hydro[0].maximum_mw = 19;
  breaks("hour 1: output of hydro");
  problem.hydro[0].energy_mwh[1] = 11;
  breaks("hour 4: energy of hydro");
  problem.hydro[0].first_period_hours = 3;
  breaks("hour 3: energy of hydro");
  problem.renewables[0].minimum_mw = 5;
  breaks("hour 2: output of renewable");
  problem.renewables[0].maximum_mw = 9;
  breaks("hour 3: output of renewable");
  problem.storage[0].pump_maximum_mw = 9;
  breaks("hour 1: output of storage");
  problem.storage[0].maximum_mw = 4;
  breaks("hour 2: output of storage");
  problem.storage[0].maximum_mwh = 14;
  breaks("hour 1: level of storage");
  schedule.storage_mw[0][2] = 9.5;
  breaks("hour 3: level of storage");
  problem.storage[0].efficiency = 0.4;
  breaks("final level");
  problem.storage[0].final_mwh = 11;
  breaks("final level");
  problem.exchanges[0].import_maximum_mw = 9;
  breaks("hour 2: flow of exchange");
  problem.exchanges[0].export_maximum_mw = 4;
  breaks("hour 4: flow of exchange");
}

TEST_CASE_FIXTURE(Audited, "the audit catches each breach by a river") {
  problem.reservoirs[1].minimum_release = 5;
  breaks("hour 1: release of reservoir \"lower\"");
  problem.reservoirs[1].maximum_release = 9;
  breaks("hour 2: release");
  schedule.reservoir_mw[1][0] = 2.1;
  breaks("hour 1: output of reservoir \"lower\"");
  schedule.reservoir_release[1][1] = 31;
  breaks("hour 2: volume");
  problem.reservoirs[0].initial_release = 45;
  breaks("hour 1: volume of reservoir \"lower\"");
  problem.reservoirs[0].final_volume = 51;
  breaks("final volume of reservoir \"upper\"");
  problem.reservoirs[0].delay_hours = 2;
  breaks("final volume of reservoir \"lower\"");
  problem.reservoirs[0].delay_hours = 2;
  problem.reservoirs[0].initial_release = Hourly{4, 10};
  CHECK(passes());
}

TEST_CASE_FIXTURE(Audited, "demand and reserve are hard unless they have a price") {
  problem.demand_mw[1] += 0.001;
  breaks("hour 2: supply");
  problem.demand_mw[1] -= 0.001;
  breaks("hour 2: supply");
  problem.reserve_mw = 45;
  breaks("hour 4: spinning reserve");
  const auto fall_short = [&] {
    problem.demand_mw = {80, 101, 102, 16};
    problem.reserve_mw = 45;
    schedule.unserved_mw = {2, 0, 0, 0};
    schedule.surplus_mw = {0, 3, 0, 0};
    schedule.reserve_shortfall_mw = {0, 0, 0, 1};
  };
  for (const char* words : {"unserved energy", "surplus", "reserve shortfall"}) {
    fall_short();
    breaks(words);
  }
  fall_short();
  problem.unserved_price = 1000;
  problem.surplus_price = 100;
  problem.reserve_shortfall_price = 10;
  CHECK(passes());
  CHECK(model::audit(problem, schedule).cost == 2490 + 2310);
  schedule.unserved_mw[2] = schedule.surplus_mw[2] = -1;
  breaks("hour 3: unserved energy");
}

TEST_CASE_FIXTURE(Audited, "a schedule of the wrong shape is a fault, not a crash") {
  schedule.thermal_on.clear();
  breaks("commitment for 0 of the case's 1 thermal units");
  schedule.reservoir_release[1].pop_back();
  breaks("3 values for 4 hours");
  schedule.hydro_mw[0][1] = std::nan("");
  breaks("not a finite number");
  schedule.surplus_mw = {0};
  breaks("1 values for 4 hours");
}

}  // namespace penstock::test
