// Head, pumps, ramps and future cost, by the simplex and the interior-point methods. The optima
// come from HiGHS, or from the MILP, whose formulation shares nothing with the solver's.

#include <doctest/doctest.h>

#include <cmath>

#include "audit/accounts.hpp"
#include "audit/audit.hpp"
#include "generator/generate.hpp"
#include "milp/branch_and_cut.hpp"
#include "model/steps.hpp"
#include "penstock/files.hpp"
#include "penstock/solve.hpp"
#include "primal/interior/whole_water.hpp"
#include "support/files.hpp"
#include "support/random_cases.hpp"
#include "support/references.hpp"

namespace penstock {
namespace {

Result solve_on(const Case& problem, int threads = 1) {
  Options options;
  options.threads = threads;
  return solve(problem, options);
}

double total_spill(const Case& problem, const Result& result) {
  double total = 0;
  for (const auto& spills : model::accounts(problem, result.schedule.value()).reservoir_spill) {
    for (const double spill : spills) {
      total += spill;
    }
  }
  return total;
}

void add_rules(test::Dice& dice, int hours, Reservoir& lake) {
  const TurbinePoint top = lake.turbine.back();
  const double slope = top.mw / top.flow;
  if (dice.one_in(2)) {
    lake.head_planes = {
        {0, 1.1 * slope, 0, 0},
        {0.05 * top.mw, 0.7 * slope, 0.2 * top.mw / lake.maximum_volume, -0.05 * slope}};
  }
  if (dice.one_in(3)) {
    lake.release_ramp_limit = top.flow / 4;
  }
  std::vector<double> caps;
  for (int hour = 0; hour < hours; ++hour) {
    caps.push_back(top.mw * (dice.one_in(4) ? dice.whole(0, 9) / 10.0 : 1));
    lake.maximum_volume_by_step.push_back(lake.maximum_volume * dice.whole(7, 10) / 10);
    lake.minimum_release_by_step.push_back(lake.minimum_release * dice.whole(0, 2));
  }
  lake.maximum_mw = caps;
  lake.water_value = dice.whole(0, 8) * slope;
  lake.final_volume = 0.8 * lake.initial_volume;
}

/// Synthetic, with every rule of water. Some of its rivers remain networks.
Case hydro_system(int seed, int reservoirs, int hours) {
  test::Dice dice(seed);
  Case problem = generator::generate({.thermal_units = 4,
                                      .hydro_units = seed % 2,
                                      .reservoirs = reservoirs,
                                      .rivers = (reservoirs + 1) / 2,
                                      .hours = hours,
                                      .seed = static_cast<std::uint64_t>(seed)})
                     .problem;
  problem.unserved_price = 500;
  problem.reserve_shortfall_price = 100;
  std::vector<Reservoir>& lakes = problem.reservoirs;
  for (Reservoir& lake : lakes) {
    add_rules(dice, hours, lake);
  }
  if (dice.one_in(2)) {
    problem.pumps = {{"pump", "", lakes[1].name, lakes[0].name, 20, 0.5 * dice.whole(0, 2)}};
  }
  for (int count = dice.whole(0, 3); count > 0; --count) {
    FutureCut& cut = problem.future_cost.emplace_back(FutureCut{-3e6, {}});
    for (const Reservoir* lake : {&lakes.front(), &lakes.back()}) {
      cut.terms.push_back({lake->name, -1.0 * dice.whole(0, 20)});
      cut.cost -= cut.terms.back().per_volume * lake->initial_volume;
    }
  }
  return problem;
}

TEST_CASE("the bundled cases with head, pumps and future cost are solved") {
  for (const test::Reference& reference : test::references("water")) {
    CAPTURE(reference.file);
    const Result result = solve_on(reference.read());
    REQUIRE(result.cost.has_value() == reference.cost.has_value());
    if (reference.cost) {
      CHECK(*result.cost <= *reference.cost * 1.002);
      CHECK(result.lower_bound.value() <= *reference.cost + 0.01);
    }
  }
}

TEST_CASE("random hydro systems reach the MILP's optimum, with few reservoirs and with many") {
  for (int seed = 1; seed <= test::seed_count(16); ++seed) {
    CAPTURE(seed);
    const Case problem = hydro_system(seed, seed % 4 < 2 ? 4 : 10, 6);
    const milp::SearchResult exact = milp::branch_and_cut(problem);
    REQUIRE(exact.schedule);
    const Result result = solve_on(problem);
    const double operating = std::abs(result.cost.value() - result.future_cost);
    CHECK(result.lower_bound.value() <= exact.cost + 1e-3);
    CHECK(*result.cost <= exact.cost + 2e-3 * operating + 1e-3);
  }
}

TEST_CASE("with all the water free, grids, products and constraints are bounded and dispatched") {
  std::vector<Case> cases;
  for (const char* family : {"water", "grid", "markets"}) {
    for (const test::Reference& reference : test::references(family, {"-1.", "-2.", "-3."})) {
      if (reference.cost) {
        cases.push_back(model::in_steps(reference.read()));
      }
    }
  }
  REQUIRE(cases.size() >= 8);
  for (const Case& problem : cases) {
    CAPTURE(problem.name);
    const Result known = solve_on(problem);
    const resources::System system(problem);
    parallel::Crew crew({}, 1);
    primal::WholeWater whole(system, crew, [] { return false; });
    const auto relaxed = whole.relax(primal::Decisions(system.units()), {1e-5, 0}, unlimited);
    REQUIRE(relaxed);
    CHECK(relaxed->bound <= known.cost.value() + 1e-3);
    double dual_value = -unlimited;
    for (const Iteration& round : known.history) {
      dual_value = std::max(dual_value, round.dual_value);
    }
    CHECK(relaxed->bound >= dual_value - 1e-4 * std::abs(dual_value));
    const auto found = whole.dispatch(known.schedule->thermal_on, unlimited);
    REQUIRE((found && found->completed));
    const model::Audit audit = model::audit(problem, found->completed->schedule);
    CHECK(audit.faults.empty());
    CHECK(audit.cost <= *known.cost + 1e-3 * std::abs(*known.cost));
  }
}

TEST_CASE("where water rules, none is lost by holding it, and threads change no digit") {
  const Case problem =
      generator::generate({.thermal_units = 15, .hydro_units = 2, .reservoirs = 80, .hours = 36})
          .problem;
  const Result result = solve_on(problem);
  CHECK(result.status == Status::gap_reached);
  const Result threaded = solve_on(problem, 2);
  CHECK((threaded.schedule == result.schedule));
  CHECK(threaded.lower_bound == result.lower_bound);
}

TEST_CASE("a reservoir with room spills nothing, alone or among many") {
  Case problem = read_case(test::source_path("tests/cases/faults/needless-spill/case.json"));
  for (const int lakes : {1, 12}) {
    CAPTURE(lakes);
    problem.reservoirs.resize(lakes, Reservoir(problem.reservoirs.front()));
    for (int lake = 0; lake < lakes; ++lake) {
      problem.reservoirs[lake].name = "lake " + std::to_string(lake);
    }
    CHECK(total_spill(problem, solve_on(problem)) < 1e-5);
  }
}

TEST_CASE("the value of water is what it earns now, or else what it is worth later") {
  Case problem = test::empty_case(2);
  problem.demand_mw = {30, 30};
  problem.unserved_price = 50;
  Reservoir& lake = problem.reservoirs.emplace_back();
  lake.name = "lake";
  lake.maximum_volume = 100;
  lake.final_volume = 0;
  lake.turbine = {{0, 0}, {40, 80}};
  lake.water_value = 7;
  for (const auto& [volume, value, cost] :
       {std::array<double, 3>{80, 7, 7 * 30}, {10, 100, 7 * 10 + 50 * 40}}) {
    lake.initial_volume = volume;
    const Result result = solve_on(problem);
    CHECK(result.cost.value() == doctest::Approx(cost));
    CHECK(result.reservoir_water_values.at(0).at(0) == doctest::Approx(value));
  }
}

TEST_CASE("a day of Brazil is proven to 0.02% of its operating cost") {
  const auto path = test::shared_path("extended/water/brazil-1.json");
  if (!path) {
    return;
  }
  constexpr double optimum = -736'945'384.01;  // by HiGHS
  const Result result = solve_on(read_case(*path));
  CHECK(result.gap().value() < 2e-4);
  CHECK(result.lower_bound.value() <= optimum);
}

}  // namespace
}  // namespace penstock
