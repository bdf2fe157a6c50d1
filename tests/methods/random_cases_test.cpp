// Whole solves by every method, against the MILP's optimum.

#include "support/random_cases.hpp"

#include <doctest/doctest.h>

#include "audit/audit.hpp"
#include "generator/generate.hpp"
#include "io/case_file.hpp"
#include "methods/solving.hpp"
#include "milp/branch_and_cut.hpp"
#include "support/files.hpp"
#include "support/plain_lp.hpp"

namespace penstock {
namespace {

constexpr std::array every_method = {Method::automatic, Method::subgradient, Method::hydro_first};

/// `known_cost` is that of some schedule.
void check_schedule_and_bound(const Case& problem, const Result& result, double known_cost) {
  REQUIRE_MESSAGE(result.schedule.has_value(), result.message);
  const model::Audit audit = model::audit(problem, result.schedule.value());
  CHECK(audit.faults.empty());
  CHECK(audit.cost == result.cost);
  CAPTURE(known_cost);
  CAPTURE(result.lower_bound.value());
  CHECK(test::at_most(result.lower_bound.value(), known_cost));
}

TEST_CASE("every method gives a schedule and a true bound, or proves that there is none") {
  const int seeds = test::seed_count(60);
  int feasible = 0;
  for (int seed = 0; seed < seeds; ++seed) {
    CAPTURE(seed);
    test::Dice dice(seed);
    const Case problem = test::random_case(dice, seed % 10 == 0 ? 1 : dice.whole(2, 8), false);
    const milp::SearchResult best = milp::branch_and_cut(problem);
    REQUIRE(best.finished);
    feasible += best.infeasible ? 0 : 1;
    for (const Method method : every_method) {
      CAPTURE(method);
      const Result result = solve(problem, test::on_one_thread(method));
      if (best.infeasible) {
        CHECK(result.status == Status::infeasible);
        CHECK(!result.message.empty());
      } else {
        check_schedule_and_bound(problem, result, best.cost);
        CHECK(test::at_most(best.cost, result.cost.value()));
      }
    }
  }
  CHECK(feasible > seeds / 2);
  CHECK(feasible < seeds);
}

TEST_CASE("every method gives the optimum of each edge case") {
  for (const auto& file :
       std::filesystem::directory_iterator(test::source_path("tests/cases/edge"))) {
    CAPTURE(file.path().string());
    const Case problem = io::read_case(file.path());
    const milp::SearchResult best = milp::branch_and_cut(problem);
    for (const Method method : every_method) {
      CAPTURE(method);
      const Result result = solve(problem, test::on_one_thread(method));
      CHECK((result.status == Status::infeasible) == best.infeasible);
      CHECK((best.infeasible || test::nearly(result.cost.value_or(unlimited), best.cost)));
    }
  }
}

TEST_CASE("every method solves a month") {
  const generator::Generated month = generator::generate(
      {.thermal_units = 20, .hydro_units = 2, .wind_farms = 1, .ties = 1, .hours = 744});
  double cheapest = model::audit(month.problem, month.witness).cost;
  for (const Method method : every_method) {
    CAPTURE(method);
    const Result result = solve(month.problem, test::on_one_thread(method));
    check_schedule_and_bound(month.problem, result, cheapest);
    cheapest = std::min(cheapest, result.cost.value());
    CHECK(result.gap().value() < 0.03);
  }
}

}  // namespace
}  // namespace penstock
