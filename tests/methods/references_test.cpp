// Whole solves against optima that another solver found, from a formulation of its own.

#include "support/references.hpp"

#include <doctest/doctest.h>

#include "methods/solving.hpp"
#include "support/plain_lp.hpp"

namespace penstock {
namespace {

void check_references(const std::vector<test::Reference>& references, double most_excess) {
  for (const test::Reference& reference : references) {
    CAPTURE(reference.file);
    const Result result = solve(reference.read(), test::on_one_thread());
    REQUIRE((result.status == Status::infeasible) == !reference.cost);
    if (reference.cost) {
      CAPTURE(result.cost.value());
      CAPTURE(result.lower_bound.value());
      CHECK(test::at_most(reference.bound, *result.cost));
      CHECK(test::at_most(*result.lower_bound, *reference.cost));
      CHECK(*result.cost <= *reference.cost + most_excess * std::abs(*reference.cost));
      CHECK(result.gap().value() <= 0.03);
    }
  }
}

TEST_CASE("every small case ends at its optimum") {
  for (const char* family : {"small/", "markets/", "grid/", "combined/"}) {
    check_references(test::references(family), 1e-3);
  }
}

TEST_CASE("cascades, hydro minimums, storage and penalties end near their optima") {
  check_references(test::references("hard/", {"cascade-24", "manyhydro-6", "soft-8", "soft-14",
                                              "storage-19", "hydro-38"}),
                   2e-3);
}

TEST_CASE("hydro plants that dwarf the thermal fleet, each with a high minimum, get a schedule") {
  const test::Reference reference = test::references("hard/hydro-1100").front();
  Options options = test::on_one_thread();
  options.gap = 0.05;
  const Result result = solve(reference.read(), options);
  CHECK(result.status == Status::gap_reached);
  CHECK(test::at_most(result.lower_bound.value(), reference.cost.value()));
}

Result solve_with_effort(const Case& problem, Method method, double effort) {
  Options options = test::on_one_thread(method);
  options.effort = effort;
  return solve(problem, options);
}

TEST_CASE("more effort never gives a dearer schedule or a lower bound") {
  int gains = 0;
  for (const auto& [file, method] : {std::pair("hard/storage-19", Method::automatic),
                                     {"hard/soft-11.", Method::subgradient},
                                     {"hard/manyhydro-9", Method::hydro_first},
                                     {"scenarios/small-scenarios-1.", Method::automatic}}) {
    CAPTURE(std::string(file));
    const Case problem = test::references(file).front().read();
    Result less = solve_with_effort(problem, method, 0.01);
    for (const double effort : {0.03, 0.1, 0.3, 0.5, 1.0, 2.0}) {
      CAPTURE(effort);
      Result more = solve_with_effort(problem, method, effort);
      CHECK(more.cost.value_or(unlimited) <= less.cost.value_or(unlimited));
      CHECK(more.lower_bound >= less.lower_bound);
      gains += more.gap() != less.gap() ? 1 : 0;
      less = std::move(more);
    }
  }
  CHECK(gains >= 5);
}

TEST_CASE("more effort costs nothing once the gap is proven") {
  const Case problem = test::references("hard/storage-19").front().read();
  const auto steps_at = [&](double effort) {
    int steps = 0;
    Options options = test::on_one_thread();
    options.effort = effort;
    options.on_progress = [&](const Progress&) { ++steps; };
    CHECK(solve(problem, options).status == Status::gap_reached);
    return steps;
  };
  CHECK(steps_at(1000) == steps_at(1));
}

}  // namespace
}  // namespace penstock
