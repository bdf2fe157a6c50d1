#include "milp/branch_and_cut.hpp"

#include <doctest/doctest.h>

#include "io/case_file.hpp"
#include "support/files.hpp"
#include "support/references.hpp"

namespace penstock::milp {
namespace {

Case bundled_case(const std::string& file) {
  return io::read_case(test::source_path("tests/cases/" + file));
}

doctest::Approx about(double cost) { return doctest::Approx(cost).epsilon(2e-6); }

void check_optimum(const Case& problem, const SearchResult& best, double optimum) {
  CHECK(best.cost == about(optimum));
  CHECK(best.lower_bound.value_or(0) == about(optimum));

  const Formulation started(problem, &best.schedule.value());
  CHECK(started.model().violation(started.model().start()) < 1e-6);
  CHECK(started.model().cost(started.model().start()) == about(optimum));

  SearchOptions options;
  options.fixed = fixings_of(*best.schedule);
  CHECK(branch_and_cut(problem, options).cost == about(optimum));
}

void check_early_ends(const Case& problem, double optimum) {
  std::vector<SearchOptions> ways(3);
  ways[0].gap = 0.02;
  ways[1].node_limit = 3;
  ways[2].should_stop = [calls = 0]() mutable { return ++calls > 12; };
  for (const SearchOptions& options : ways) {
    const SearchResult result = branch_and_cut(problem, options);
    CHECK_FALSE(result.infeasible);
    CHECK(result.lower_bound.value_or(optimum) <= about(optimum));
    if (result.finished) {
      CHECK((1 - options.gap) * result.cost <= about(result.lower_bound.value_or(0)));
    }
  }
}

TEST_CASE("branch and cut finds the reference optimum, and keeps a valid bound if cut short") {
  std::vector<test::Reference> rows = test::references("edge");
  std::ranges::copy(
      test::references("small", {"-8.", "-10.", "-19.", "-22.", "-104.", "-107.", "-121."}),
      std::back_inserter(rows));
  REQUIRE(rows.size() >= 20);
  for (const test::Reference& row : rows) {
    CAPTURE(row.file);
    const Case problem = bundled_case(row.file);
    const SearchResult best = branch_and_cut(problem);
    CHECK(best.finished);
    CHECK(best.infeasible == !row.cost);
    if (row.cost) {
      check_optimum(problem, best, *row.cost);
      check_early_ends(problem, *row.cost);
    }
  }
}

TEST_CASE("branch and cut repeats itself, and keeps a start that it cannot beat") {
  const Case problem = bundled_case("small/small-22.json");
  const SearchResult best = branch_and_cut(problem);
  CHECK(branch_and_cut(problem).schedule == best.schedule);

  SearchOptions options;
  options.start = &best.schedule.value();
  const SearchResult proven = branch_and_cut(problem, options);
  CHECK(proven.finished);
  CHECK(proven.cost == about(best.cost));
  CHECK(proven.lower_bound.value_or(0) == about(best.cost));
  options.node_limit = 0;
  CHECK(branch_and_cut(problem, options).cost == about(best.cost));
}

TEST_CASE("a search that is stopped at once claims nothing") {
  SearchOptions options;
  options.should_stop = [] { return true; };
  const SearchResult result = branch_and_cut(bundled_case("small/small-1.json"), options);
  CHECK_FALSE(result.finished);
  CHECK_FALSE(result.infeasible);
}

TEST_CASE("fixings that leave no schedule are proven infeasible") {
  const Case problem = bundled_case("small/small-22.json");
  SearchOptions options;
  options.fixed.assign(problem.thermal.size(), std::vector(problem.hours, Fixing::off));
  CHECK(branch_and_cut(problem, options).infeasible);
}

}  // namespace
}  // namespace penstock::milp
