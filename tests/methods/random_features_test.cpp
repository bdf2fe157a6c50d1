// The whole model on random cases, against the MILP's optimum. Each kind of Lagrangian bound is
// also taken by itself, where no schedule caps it and no MILP ends the solve before it.

#include <doctest/doctest.h>

#include "audit/audit.hpp"
#include "methods/bounds_alone.hpp"
#include "methods/solving.hpp"
#include "model/steps.hpp"
#include "penstock/error.hpp"
#include "support/plain_lp.hpp"
#include "support/random_optima.hpp"

namespace penstock {
namespace {

void check_bound(double bound, const test::SolvedCase& known) {
  CAPTURE(bound);
  CAPTURE(known.best.cost);
  CHECK(test::at_most(bound, known.best.cost));
}

void check_audit(const test::SolvedCase& known, const Schedule& schedule) {
  const model::Audit audit = model::audit(known.problem, schedule);
  CHECK_MESSAGE(audit.faults.empty(), audit.faults.front());
  CAPTURE(audit.cost);
  CAPTURE(known.best.cost);
  CHECK(test::at_most(known.best.cost, audit.cost));
}

void check_result(const test::SolvedCase& known, const Result& result) {
  CAPTURE(result.message);
  CHECK((result.status == Status::infeasible) == known.best.infeasible);
  CHECK(result.schedule.has_value() == !known.best.infeasible);
  if (result.schedule) {
    check_audit(known, *result.schedule);
    check_bound(result.lower_bound.value(), known);
  }
}

/// Calls `bound_of` with each feasible case that has scenarios, or with each that has none. Returns
/// the mean share of the optimum by which the bounds fall short of it.
double check_bounds(bool with_scenarios, const std::function<double(const Case&)>& bound_of) {
  double shortfall = 0;
  int count = 0;
  for (const test::SolvedCase& known : test::random_optima()) {
    if (known.best.schedule && known.problem.scenarios.empty() != with_scenarios) {
      CAPTURE(known.seed);
      const double bound = bound_of(known.problem);
      check_bound(bound, known);
      shortfall += std::min(1.0, (known.best.cost - bound) / (1 + std::abs(known.best.cost)));
      ++count;
    }
  }
  return shortfall / count;
}

TEST_CASE("with any features, a solve gives the optimum and a true bound, or a true refusal") {
  std::size_t feasible = 0;
  for (const test::SolvedCase& known : test::random_optima()) {
    CAPTURE(known.seed);
    const Result result = solve(known.problem, test::on_one_thread());
    check_result(known, result);
    if (result.cost) {
      ++feasible;
      CHECK(result.status == Status::gap_reached);
    }
  }
  CHECK(feasible > test::random_optima().size() / 3);
  CHECK(feasible < test::random_optima().size());
}

TEST_CASE("with any features, the paper's methods answer truly or refuse by name") {
  for (const test::SolvedCase& known : test::random_optima()) {
    CAPTURE(known.seed);
    const Case& problem = known.problem;
    const Options options =
        test::on_one_thread(known.seed % 2 == 0 ? Method::subgradient : Method::hydro_first);
    const char* refused = !problem.scenarios.empty()          ? "scenarios"
                          : !problem.reserve_products.empty() ? "reserve_products"
                          : !problem.constraints.empty()      ? "constraints"
                          : !problem.buses.empty()            ? "buses"
                          : !problem.future_cost.empty()      ? "future_cost"
                                                              : nullptr;
    if (refused != nullptr) {
      CHECK_THROWS_WITH_AS(solve(problem, options), doctest::Contains(refused), InputError);
    } else {
      check_result(known, solve(problem, options));
    }
  }
}

TEST_CASE("with any features, cuts and branching come near the optimum and never pass it") {
  const auto bound_of = [](const Case& problem) {
    return test::BoundsAlone(problem).lagrangian(5e7).last;
  };
  CHECK(check_bounds(false, bound_of) < 0.081);
  CHECK(check_bounds(true, bound_of) < 0.03);
}

TEST_CASE("with any features, the relaxation gives a bound at every step") {
  const auto bound_of = [](const Case& problem) { return test::BoundsAlone(problem).relaxation(); };
  CHECK(check_bounds(false, bound_of) < 0.15);
  CHECK(check_bounds(true, bound_of) < 0.15);
}

// A solve passes over a candidate that the audit refuses, so only this shows a faulty dispatch.
TEST_CASE("with any features, the dispatch of the best commitment passes the audit") {
  int tried = 0;
  int optimal = 0;
  for (const test::SolvedCase& known : test::random_optima()) {
    if (!known.best.schedule || !known.problem.scenarios.empty()) {
      continue;
    }
    CAPTURE(known.seed);
    const Case in_steps = model::in_steps(known.problem);
    const resources::System system(in_steps);
    primal::Dispatch dispatch(system);
    dispatch.commit_first(known.best.schedule->thermal_on);
    dispatch.reoptimise();
    dispatch.enforce_all_rows();
    ++tried;
    if (const auto completed = dispatch.complete()) {
      check_audit(known, completed->schedule);
      const double cost = model::audit(known.problem, completed->schedule).cost;
      optimal += cost <= known.best.cost + 1e-4 * std::abs(known.best.cost) ? 1 : 0;
    }
  }
  CHECK(optimal >= 0.85 * tried);
}

}  // namespace
}  // namespace penstock
