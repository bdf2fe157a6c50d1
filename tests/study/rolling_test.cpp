#include "study/horizon/rolling.hpp"

#include <doctest/doctest.h>

#include "audit/audit.hpp"
#include "generator/generate.hpp"
#include "model/validate.hpp"
#include "penstock/solve.hpp"
#include "study/horizon/hydro_share.hpp"
#include "study/horizon/schedule_steps.hpp"
#include "study/horizon/window.hpp"

namespace penstock::study {
namespace {

generator::Generated varied_system(int seed, int hours) {
  return generator::generate({.thermal_units = 8,
                              .hydro_units = 3,
                              .wind_farms = 1,
                              .reservoirs = 3,
                              .storage_units = 1,
                              .ties = 1,
                              .hours = hours,
                              .seed = static_cast<std::uint64_t>(seed)});
}

Result hours_of(const Schedule& schedule, Window window) {
  Result result;
  result.schedule = steps_of(schedule, window);
  return result;
}

/// Solves every window, and returns the stitched result.
Result roll_through(const Case& whole, int kept_hours, int look_ahead_hours) {
  RollingHorizon horizon(whole, kept_hours, look_ahead_hours);
  while (!horizon.is_finished()) {
    Options options;
    options.gap = 0.02;
    options.threads = 1;
    options.starting_multipliers = horizon.warm_start();
    const Case window = horizon.next_window();
    const Result result = solve(window, options);
    REQUIRE_MESSAGE(result.schedule, result.message);
    horizon.keep(result);
  }
  return horizon.stitched();
}

TEST_CASE("the rest of a schedule is feasible, at the same cost, from the state carried over") {
  for (int seed = 1; seed <= 12; ++seed) {
    CAPTURE(seed);
    const auto generated = varied_system(seed, 60);
    const int kept = seed;  // both shorter and longer than the rivers' delays
    RollingHorizon horizon(generated.problem, kept, 60);
    double cost_left = model::audit(generated.problem, generated.witness).cost;
    for (int begin = 0; begin < 60; begin += kept) {
      const Case window = horizon.next_window();
      REQUIRE(model::case_faults(window) == std::vector<std::string>());
      const Result rest = hours_of(generated.witness, {begin, 60});
      const model::Audit audit = model::audit(window, *rest.schedule);
      REQUIRE_MESSAGE(audit.faults.empty(), audit.faults.front());
      CHECK(audit.cost == doctest::Approx(cost_left).epsilon(1e-9));
      cost_left -= cost_of_first_steps(window, *rest.schedule, kept);
      horizon.keep(rest);
    }
    CHECK(horizon.stitched().schedule == generated.witness);
  }
}

TEST_CASE("solved windows with every kind of resource join into an audited schedule") {
  for (int seed = 1; seed <= 3; ++seed) {
    CAPTURE(seed);
    Case whole = varied_system(seed, 48).problem;
    whole.unserved_price = whole.surplus_price = whole.reserve_shortfall_price = Series(1e4);
    const Result stitched = roll_through(whole, 7 * seed, 6 * (seed - 1));
    CHECK_MESSAGE(stitched.schedule, stitched.message);
    CHECK_FALSE(stitched.lower_bound);
  }
}

TEST_CASE("a unit whose reserve was counted does not stop at the join") {
  const auto unit = [](const char* name, double minimum, double maximum, double hourly_cost) {
    ThermalUnit made;
    made.name = name;
    made.minimum_mw = made.initial_mw = minimum;
    made.maximum_mw = maximum;
    made.production = {{minimum, hourly_cost}, {maximum, hourly_cost + maximum}};
    made.initially_on = true;
    made.initial_hours_on = 1;
    return made;
  };
  Case whole;
  whole.hours = 3;
  whole.demand_mw = {50, 50, 50};
  whole.reserve_mw = std::vector<double>{40, 0, 0};
  whole.thermal = {unit("cheap", 0, 50, 0), unit("spare", 10, 60, 1000)};
  whole.thermal[1].shutdown_limit_mw = 10;  // so it holds no reserve in a last hour
  const Result stitched = roll_through(whole, 1, 0);
  REQUIRE_MESSAGE(stitched.schedule, stitched.message);
  CHECK(stitched.schedule->thermal_on[1][1] == 1);
}

TEST_CASE("a stitched schedule that breaks a rule is not kept") {
  const auto generated = varied_system(1, 24);
  RollingHorizon horizon(generated.problem, 24, 0);
  Result wrong = hours_of(generated.witness, {0, 24});
  wrong.schedule->thermal_mw[0][3] += 1;
  horizon.keep(wrong);
  CHECK_FALSE(horizon.stitched().schedule);
}

TEST_CASE("the warm start moves the multipliers on, and repeats their last day") {
  const auto generated = varied_system(1, 72);
  RollingHorizon horizon(generated.problem, 24, 12);
  CHECK_FALSE(horizon.warm_start());
  Result first = hours_of(generated.witness, {0, 36});
  for (int hour = 0; hour < 36; ++hour) {
    first.multipliers.energy.push_back(hour);
    first.multipliers.reserve.push_back(0);
  }
  horizon.keep(first);
  const std::vector<double> start = horizon.warm_start().value().energy;
  REQUIRE(start.size() == 36);
  CHECK((start[0] == 24 && start[11] == 35 && start[12] == 12 && start[35] == 35));
}

TEST_CASE("a target that a dry spell puts out of reach is lowered until the last window") {
  Case whole = varied_system(1, 4).problem;
  whole.reservoirs.resize(1);
  Reservoir& lake = whole.reservoirs[0];
  lake = {"lake", 0,  100,          50, {}, std::vector<double>{0, 0, 30, 30},
          10,     99, lake.turbine, "", 0,  {}};
  CHECK(RollingHorizon(whole, 2, 0).next_window().reservoirs[0].final_volume == 30);
  CHECK_FALSE(RollingHorizon(whole, 2, 2).next_window().reservoirs[0].final_volume);
}

TEST_CASE("a window takes its share of budgets, in amounts that the unit can use") {
  Case whole = varied_system(1, 72).problem;
  whole.hydro = {{"daily", 0.0, 50.0, {240, 480, 720}, 24, 0}};
  const HydroUnit part = cut_window(whole, {18, 60}).hydro[0];
  CHECK(part.energy_mwh == std::vector<double>{60, 480, 360});
  CHECK(part.first_period_hours == 6);

  const HydroUnit lumpy{"lumpy", 40.0, 50.0, {}, 0, 0};
  CHECK(energy_before(lumpy, {0, 24, 90}, 8, 1) == 40);  // a third would be below its minimum
  CHECK(energy_before(lumpy, {0, 24, 98}, 8, 1) == 48);  // 40 would leave an unusable 58
  CHECK(nearest_usable_energy(lumpy, {0, 24, 70}, 1) == 80);
}

TEST_CASE("every window of a valid case is valid") {
  Case whole = varied_system(2, 50).problem;
  whole.thermal[0].must_run = false;
  whole.thermal[0].must_run_periods = {{1, 5}};
  whole.thermal[0].must_not_run_periods = {{20, 30}};
  for (int begin = 0; begin < 50; ++begin) {
    const Case part = cut_window(whole, {begin, std::min(50, begin + 1 + begin % 29)});
    CHECK(model::case_faults(part) == std::vector<std::string>());
    CHECK(part.demand_mw[0] == whole.demand_mw[begin]);
  }
  const ThermalUnit inside = cut_window(whole, {24, 48}).thermal[0];
  CHECK(inside.must_not_run_periods == std::vector<Period>{{1, 6}});
  CHECK_FALSE(inside.initially_on);
}

}  // namespace
}  // namespace penstock::study
