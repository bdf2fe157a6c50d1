// Holds the MILP against the audit on random units small enough to list all their schedules.

#include "milp/formulation.hpp"

#include <doctest/doctest.h>

#include <algorithm>
#include <random>

#include "audit/accounts.hpp"
#include "audit/audit.hpp"
#include "milp/branch_and_cut.hpp"

namespace penstock::milp {
namespace {

constexpr int hours = 5;
constexpr double step_mw = 10;
constexpr int states = 5;  // off, or on at 0 to 3 steps

class Dice {
 public:
  explicit Dice(unsigned seed) : engine_(seed) {}
  int roll(int least, int most) {
    return least + static_cast<int>(engine_() % static_cast<unsigned>(most - least + 1));
  }
  bool one_in(int count) { return roll(1, count) == 1; }
  double mw(int least, int most) { return step_mw * roll(least, most); }
  double limit(int least, int most) { return one_in(3) ? unlimited : mw(least, most); }
  std::vector<double> hourly(int least, int most) {
    std::vector<double> values(hours);
    std::generate(values.begin(), values.end(), [&] { return mw(least, most); });
    return values;
  }

 private:
  std::mt19937 engine_;
};

ThermalUnit random_unit(Dice& dice, Rules rules) {
  ThermalUnit unit;
  unit.name = "unit";
  const bool steady = !dice.one_in(3);
  unit.minimum_mw = steady ? Series(dice.mw(0, 1)) : Series(dice.hourly(0, 2));
  unit.maximum_mw = steady ? Series(3 * step_mw) : Series(dice.hourly(2, 3));
  for (int k = 0; k <= 3; ++k) {
    unit.production.push_back({k * step_mw, 200.0 * k + dice.roll(0, 190)});
  }
  unit.startup = {{dice.roll(1, 2), dice.mw(0, 5)}, {3, dice.mw(5, 10)}, {6, dice.mw(10, 20)}};
  unit.minimum_up_hours = dice.roll(2, 10) / 2.0;
  unit.minimum_down_hours = dice.roll(2, 6) / 2.0;
  unit.initially_on = dice.one_in(2);
  (unit.initially_on ? unit.initial_hours_on : unit.initial_hours_off) = dice.roll(1, 6);
  unit.initial_mw = unit.initially_on ? dice.mw(0, 3) : 0;
  unit.ramp_up_mw = dice.limit(1, 2);
  unit.ramp_down_mw = dice.limit(1, 2);
  unit.startup_limit_mw = dice.limit(0, 3);
  unit.shutdown_limit_mw = dice.limit(0, 3);
  unit.minimum_first_last_hour = dice.one_in(4);
  unit.provides_reserve = !dice.one_in(5);
  unit.ramps_limit_first_last_hour = !dice.one_in(3);
  unit.reserve_maximum_mw = rules == Rules::nepool ? dice.limit(0, 2) : unlimited;
  if (dice.one_in(4)) {
    const int hour = dice.roll(1, hours);
    (dice.one_in(2) ? unit.must_run_periods : unit.must_not_run_periods).push_back({hour, hour});
  }
  return unit;
}

/// Demand and reserve are soft, so that only the unit's own rules can refuse a schedule.
Case random_case(unsigned seed) {
  Dice dice(seed);
  Case problem;
  problem.hours = hours;
  problem.rules = dice.one_in(2) ? Rules::pglib : Rules::nepool;
  problem.demand_mw = dice.hourly(0, 4);
  problem.reserve_mw = dice.hourly(0, 2);
  problem.unserved_price = dice.hourly(1, 8);
  problem.surplus_price = dice.hourly(1, 3);
  problem.reserve_shortfall_price = dice.hourly(1, 3);
  problem.thermal.push_back(random_unit(dice, problem.rules));
  return problem;
}

/// Each digit of `code` is an hour's state.
Schedule decode(const Case& problem, int code) {
  Schedule schedule;
  schedule.thermal_on.resize(1);
  schedule.thermal_mw.resize(1);
  for (int t = 0; t < hours; ++t, code /= states) {
    const double mw = std::max(0, code % states - 1) * step_mw;
    schedule.thermal_on[0].push_back(code % states > 0 ? 1 : 0);
    schedule.thermal_mw[0].push_back(mw);
    schedule.unserved_mw.push_back(std::max(0.0, problem.demand_mw[t] - mw));
    schedule.surplus_mw.push_back(std::max(0.0, mw - problem.demand_mw[t]));
  }
  schedule.reserve_shortfall_mw.assign(hours, 0);
  const std::vector<double> held_mw = model::accounts(problem, schedule).reserve_mw;
  for (int t = 0; t < hours; ++t) {
    schedule.reserve_shortfall_mw[t] = std::max(0.0, problem.reserve_mw[t] - held_mw[t]);
  }
  return schedule;
}

/// Checks that the model admits each schedule that the audit does, at the same cost.
double cheapest_listed_schedule(const Case& problem) {
  double cheapest = unlimited;
  for (int code = 0; code < states * states * states * states * states; ++code) {
    const Schedule schedule = decode(problem, code);
    const model::Audit audit = model::audit(problem, schedule);
    if (audit.faults.empty()) {
      CAPTURE(code);
      const Formulation formulation(problem, &schedule);
      const std::vector<double> values = formulation.model().start();
      REQUIRE(formulation.model().violation(values) < 1e-9);
      REQUIRE(formulation.model().cost(values) == doctest::Approx(audit.cost));
      REQUIRE(formulation.schedule(values) == schedule);
      cheapest = std::min(cheapest, audit.cost);
    }
  }
  return cheapest;
}

TEST_CASE("the MILP of a random unit has the schedules and the optimum that listing finds") {
  for (unsigned seed = 1; seed <= 60; ++seed) {
    CAPTURE(seed);
    const Case problem = random_case(seed);
    const double cheapest = cheapest_listed_schedule(problem);
    const SearchResult result = branch_and_cut(problem);
    REQUIRE(result.finished);
    REQUIRE(result.infeasible == (cheapest == unlimited));
    if (!result.infeasible) {
      CHECK(result.cost == doctest::Approx(cheapest));
      CHECK(result.lower_bound.value_or(0) == doctest::Approx(cheapest));
    }
  }
}

}  // namespace
}  // namespace penstock::milp
