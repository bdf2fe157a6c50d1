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
#include "resources/river/interior.hpp"
#include "resources/river/systems.hpp"
#include "support/files.hpp"
#include "support/random_cases.hpp"
#include "support/references.hpp"

namespace penstock {
namespace {

double total_spill(const Case& problem, const Result& result) {
  double total = 0;
  for (const auto& spills : model::accounts(problem, result.schedule.value()).reservoir_spill) {
    for (const double spill : spills) {
      total += spill;
    }
  }
  return total;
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

TEST_CASE("random hydro systems with inflow scenarios reach the MILP's optimum") {
  for (int seed = 1; seed <= test::seed_count(4); ++seed) {
    CAPTURE(seed);
    const Case problem = hydro_system(seed, 8, 4, 3);
    const milp::SearchResult exact = milp::branch_and_cut(problem);
    REQUIRE(exact.schedule);
    const Result result = solve_on(problem);
    CHECK(result.lower_bound.value() <= exact.cost + 1e-3);
    CHECK(result.cost.value() <=
          exact.cost + 2e-3 * std::abs(*result.cost - result.future_cost) + 1e-3);
  }
}

/// The same case with `factor` times as many units to the same water, and another zero of the
/// future cost.
Case restated(Case problem, double factor, double zero) {
  const auto times = [&](std::vector<double> values) {
    for (double& value : values) {
      value *= factor;
    }
    return values;
  };
  for (Reservoir& lake : problem.reservoirs) {
    for (double* amount : {&lake.minimum_volume, &lake.maximum_volume, &lake.initial_volume,
                           &lake.final_volume.value(), &lake.minimum_release, &lake.maximum_release,
                           &lake.release_ramp_limit}) {
      *amount *= factor;
    }
    for (Series* flow : {&lake.inflow, &lake.initial_release}) {
      *flow = flow->is_constant() ? Series(factor * (*flow)[0]) : Series(times(flow->values()));
    }
    lake.maximum_volume_by_step = times(lake.maximum_volume_by_step);
    lake.minimum_release_by_step = times(lake.minimum_release_by_step);
    lake.water_value /= factor;
    for (TurbinePoint& point : lake.turbine) {
      point.flow *= factor;
    }
    for (HeadPlane& plane : lake.head_planes) {
      plane = {plane.mw, plane.per_flow / factor, plane.per_volume / factor,
               plane.per_spill / factor};
    }
  }
  for (Pump& pump : problem.pumps) {
    pump.maximum_flow *= factor;
    pump.mw_per_flow /= factor;
  }
  if (problem.future_cost.empty()) {
    problem.future_cost = {{0, {}}};
  }
  for (FutureCut& cut : problem.future_cost) {
    cut.cost += zero;
    for (VolumeCost& term : cut.terms) {
      term.per_volume /= factor;
    }
  }
  return problem;
}

TEST_CASE("the bound holds, and stays near, in any unit of water and for any zero of future cost") {
  for (int seed = 1; seed <= test::seed_count(4); ++seed) {
    const Case plain = hydro_system(seed, 10, 6);
    const double optimum = milp::branch_and_cut(plain).cost;
    for (const auto& [factor, zero] : {std::pair(0.0036, 0.0), {3600, -3e10}, {1, 1e11}}) {
      INFO("seed ", seed, ", factor ", factor);
      const Result result = solve_on(restated(plain, factor, zero));
      const double operating = std::abs(result.cost.value() - result.future_cost);
      CHECK(result.lower_bound.value() - zero <= optimum + 1e-3);
      // At such a zero the MILP's verdicts do not count, and the LP's last digits remain.
      const double digits = std::max(1e-3, 1e-13 * std::abs(zero));
      CHECK(*result.lower_bound - zero >= optimum - 2e-3 * operating - digits);
      CHECK(*result.cost - zero <= optimum + 2e-3 * operating + 1e-3);
    }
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
    Interior interior(problem);
    primal::Relaxation::Solution relaxed{.shares = {}, .can_refine = true};
    while (relaxed.can_refine) {
      relaxed = interior.relaxation.solve({}, {1e-5, 0}, unlimited);
    }
    REQUIRE(relaxed.shares);
    CHECK(relaxed.bound <= known.cost.value() + 1e-3);
    // The bound is the Lagrangian's, in which a product may take room that a ramp does not leave.
    const double shortfall = problem.reserve_products.empty() ? 1e-4 : 2e-2;
    CHECK(relaxed.bound >=
          interior.relaxation.part(0)->prices.cost - shortfall * std::abs(relaxed.bound));
    const auto found = interior.dispatch(known.schedule->thermal_on, 1e-5);
    REQUIRE(found.completed);
    const model::Audit audit = model::audit(problem, found.completed->schedule);
    CHECK(audit.faults.empty());
    primal::Dispatch by_simplex(interior.scenarios.system(0));
    by_simplex.commit_first(known.schedule->thermal_on);
    by_simplex.enforce_all_rows();
    CHECK(found.cost == doctest::Approx(by_simplex.cost()).epsilon(1e-6));
    CHECK(audit.cost <= model::audit(problem, by_simplex.complete().value().schedule).cost +
                            1e-3 * std::abs(*known.cost));
  }
}

TEST_CASE("where water rules, none is lost by holding it, and threads change no digit") {
  const Case problem =
      generator::generate({.thermal_units = 35, .hydro_units = 2, .reservoirs = 80, .hours = 24})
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

TEST_CASE("a day of Brazil is proven to 0.02% of its operating cost" *
          doctest::test_suite(test::needs_data)) {
  const auto path = test::shared_path("extended/water/brazil-1.json");
  if (!path) {
    return;
  }
  constexpr double optimum = -736'945'384.01;  // by HiGHS
  Options options;
  options.threads = 1;
  options.gap = 2e-4;
  const Result result = solve(read_case(*path), options);
  CHECK(result.gap().value() < 2e-4);
  CHECK(result.lower_bound.value() <= optimum);
}

}  // namespace
}  // namespace penstock
