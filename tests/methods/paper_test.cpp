// The paper's two methods.

#include <doctest/doctest.h>

#include "generator/generate.hpp"
#include "io/case_file.hpp"
#include "methods/paper/mean_hydro.hpp"
#include "methods/paper/repair.hpp"
#include "methods/paper/start.hpp"
#include "methods/solving.hpp"
#include "support/plain_lp.hpp"
#include "support/process.hpp"
#include "support/random_cases.hpp"
#include "support/references.hpp"

namespace penstock::paper {
namespace {

ThermalUnit linear_unit(const std::string& name, double low, double high, double fixed,
                        double rate) {
  ThermalUnit unit;
  unit.name = name;
  unit.minimum_mw = low;
  unit.maximum_mw = high;
  unit.production = {{low, fixed + rate * low}, {high, fixed + rate * high}};
  unit.initial_hours_off = 10;
  return unit;
}

void check_values(const std::vector<double>& values, const std::vector<double>& expected) {
  CHECK(std::ranges::equal(values, expected, test::nearly));
}

TEST_CASE("multipliers start at the marginal costs of a priority list, after hydro") {
  Case problem = test::empty_case(3);
  problem.demand_mw = {50, 130, 190};
  // By full-load rate the third unit is last, though its block is the cheapest.
  problem.thermal = {linear_unit("a", 10, 100, 0, 10), linear_unit("b", 10, 100, 0, 20),
                     linear_unit("c", 10, 100, 5000, 5)};
  check_values(initial_multipliers(resources::System(problem), {}).energy, {10, 20, 20});
  problem.reserve_mw = std::vector<double>{0, 0, 20};
  check_values(initial_multipliers(resources::System(problem), {}).energy, {10, 20, 10});
  problem.hydro = {{"h", 0, 40, {40}}};
  const Prices prices = initial_multipliers(resources::System(problem), {});
  check_values(prices.energy, {10, 10, 10});
  check_values(prices.reserve, {0, 0, 0});
}

TEST_CASE("peak shaving levels the load as far as the maximum lets it") {
  Case problem = test::empty_case(4);
  problem.demand_mw = {100, 200, 150, 140};
  problem.hydro = {{"h", 0, 40, {70}}};
  check_values(shave_peaks(resources::System(problem))[0], {0, 40, 20, 10});
  problem.hydro[0].minimum_mw = 15;
  check_values(shave_peaks(resources::System(problem))[0], {0, 40 - 25.0 / 6, 20 - 5.0 / 6, 15});
}

TEST_CASE("one repair starts a turbine for the hour, the other keeps a steam unit on") {
  Case problem = test::empty_case(5);
  problem.demand_mw = {120, 120, 120, 80, 80};
  problem.thermal = {linear_unit("base", 0, 100, 0, 10), linear_unit("steam", 10, 50, 0, 12),
                     linear_unit("turbine", 10, 50, 0, 14)};
  problem.thermal[1].minimum_up_hours = 2;
  problem.thermal[1].startup = {{1, 100}};
  const resources::System system(problem);
  const Prices multipliers{std::vector(5, 11.0), std::vector(5, 0.0)};
  using Hourly = std::vector<std::uint8_t>;
  for (const Fleet fleet : {Fleet::turbines, Fleet::steam}) {
    primal::Dispatch dispatch(system);
    dispatch.commit(0, Hourly(5, 1));
    dispatch.commit(1, Hourly{1, 1, 0, 0, 0});
    dispatch.price_imbalance(multipliers, dear_margin(system));
    REQUIRE(dispatch.solve());
    REQUIRE(repair(dispatch, fleet, multipliers, [] { return false; }));
    const std::uint8_t by_steam = fleet == Fleet::steam ? 1 : 0;
    CHECK(dispatch.commitment()[1] == Hourly{1, 1, by_steam, 0, 0});
    CHECK(dispatch.commitment()[2] == (by_steam != 0 ? Hourly(5) : Hourly{0, 0, 1, 0, 0}));
  }
}

TEST_CASE("Method 2 keeps hydro where peak shaving put it, yet bounds the whole problem") {
  const Case week = generator::generate({}).problem;
  const Result coordinated = solve(week, test::on_one_thread(Method::subgradient));
  const Result shaved = solve(week, test::on_one_thread(Method::hydro_first));
  CHECK(coordinated.gap().value() < 0.005);
  CHECK(coordinated.cost.value() < shaved.cost.value());
  CHECK(shaved.lower_bound.value() < coordinated.cost.value());
  const HourlyTable expected = shave_peaks(resources::System(week));
  for (std::size_t unit = 0; unit < expected.size(); ++unit) {
    check_values(shaved.schedule.value().hydro_mw[unit], expected[unit]);
  }
}

TEST_CASE("on the utility weeks Method 1 is within 0.5% on average, and cheaper than Method 2" *
          doctest::test_suite(test::needs_data)) {
  double gaps = 0;
  for (const std::string month : {"aug", "feb", "mar", "apr"}) {
    const auto path = test::shared_path("cases/utility-" + month + ".json");
    if (!path) {
      return;
    }
    const Case week = io::read_case(*path);
    const Result result = solve(week, test::on_one_thread(Method::subgradient));
    gaps += result.gap().value();
    CHECK(result.cost.value() < solve(week, test::on_one_thread(Method::hydro_first)).cost.value());
  }
  CHECK(gaps / 4 <= 0.005);
}

TEST_CASE("Method 1 commits units rather than pay very high penalties") {
  const test::Reference reference = test::references("hard/soft-11.").front();
  const Result result = solve(reference.read(), test::on_one_thread(Method::subgradient));
  CHECK(result.cost.value() < 1.1 * reference.cost.value());
}

TEST_CASE("the paper's methods stop when asked, and keep their best schedule") {
  const Case problem = generator::generate({.thermal_units = 20, .hours = 48}).problem;
  for (const Method method : {Method::subgradient, Method::hydro_first}) {
    Options options = test::on_one_thread(method);
    options.gap = 0;
    std::optional<double> first_cost;
    options.on_progress = [&](const Progress& now) {
      first_cost = first_cost ? first_cost : now.best_cost;
    };
    options.should_stop = [&] { return first_cost.has_value(); };
    const Result stopped = solve(problem, options);
    CHECK(stopped.status == Status::interrupted);
    CHECK(stopped.cost.value() <= first_cost.value());

    options.should_stop = {};
    CHECK(solve(problem, options).history.size() > stopped.history.size());
    options.time_limit_seconds = 0;
    const Result late = solve(problem, options);
    CHECK(late.status == Status::none_found);
    CHECK(late.history.size() == 1);
  }
}

TEST_CASE("every method gives the same digits on any layout, also with more ranks than units" *
          doctest::skip(!test::has_mpi())) {
  const test::TempFolder folder;
  const std::string mixed = folder / "mixed.json";
  const std::string lone = folder / "lone.json";
  const std::string schedule = folder / "schedule.json";
  io::write_case(mixed, generator::generate({.thermal_units = 30,
                                             .hydro_units = 3,
                                             .wind_farms = 1,
                                             .reservoirs = 2,
                                             .storage_units = 1,
                                             .ties = 1,
                                             .hours = 36})
                            .problem);
  Case problem = test::empty_case(2);
  problem.demand_mw = {20, 40};
  problem.thermal = {linear_unit("only", 10, 50, 100, 12)};
  io::write_case(lone, problem);
  for (const std::string method : {"auto", "subgradient", "hydro-first"}) {
    CAPTURE(method);
    const auto answer = [&](const std::string& file, int ranks, const std::string& threads) {
      const test::Finished run = test::run_penstock(
          {"solve", file, "--method", method, "--threads", threads, "--schedule", schedule}, ranks);
      REQUIRE_MESSAGE(run.exit_code == 0, run.err);
      return test::file_bytes(schedule);
    };
    const std::string alone = answer(mixed, 0, "1");
    CHECK(answer(mixed, 0, "3") == alone);
    CHECK(answer(mixed, 2, "2") == alone);
    CHECK(answer(mixed, 3, "1") == alone);
    CHECK(answer(lone, 3, "1") == answer(lone, 0, "1"));
  }
}

}  // namespace
}  // namespace penstock::paper
