// A proof that an audited schedule contradicts is an internal error, and is never hidden.

#include "methods/monitor.hpp"

#include <doctest/doctest.h>

#include "io/case_file.hpp"
#include "methods/algorithm.hpp"
#include "methods/solving.hpp"
#include "support/files.hpp"

namespace penstock::methods {
namespace {

Case tiny_case() { return io::read_case(test::source_path("inputs/tiny.json")); }

TEST_CASE("a solver that overrates fuel by a hundredth is caught by its bound") {
  const Case problem = tiny_case();
  const auto run_with_fuel_at = [&](double factor) {
    Case misread = problem;
    for (ThermalUnit& unit : misread.thermal) {
      unit.cost_factor = factor;
    }
    Options options;
    options.gap = 0;
    parallel::Crew crew({}, 1);
    Monitor monitor(problem, options, {});
    resources::ScenarioSet scenarios(problem, misread, crew);
    make_automatic(problem, scenarios, options)->run(monitor);
  };
  CHECK_NOTHROW(run_with_fuel_at(1));
  CHECK_THROWS_WITH_AS(run_with_fuel_at(1.01), doctest::Contains("internal error: the lower bound"),
                       std::logic_error);
}

TEST_CASE("only rounding may put a bound above a cost, whichever comes first") {
  const Case problem = tiny_case();
  const Options options = test::on_one_thread();
  const Result known = solve(problem, options);
  const double cost = known.cost.value();
  Monitor monitor(problem, options, {});
  SUBCASE("rounding") {
    REQUIRE(monitor.offer(known));
    monitor.prove_bound(cost * (1 + 1e-9));
    CHECK(monitor.finish().lower_bound == cost);
  }
  SUBCASE("the schedule first") {
    REQUIRE(monitor.offer(known));
    CHECK_THROWS_AS(monitor.prove_infeasible("planted"), std::logic_error);
    CHECK_THROWS_AS(monitor.prove_bound(cost * (1 + 1e-5)), std::logic_error);
  }
  SUBCASE("the bound first") {
    monitor.prove_bound(cost * (1 + 1e-5));
    CHECK_THROWS_AS(monitor.offer(known), std::logic_error);
  }
  SUBCASE("the refusal first") {
    monitor.prove_infeasible("planted");
    CHECK_THROWS_AS(monitor.offer(known), std::logic_error);
  }
}

TEST_CASE("a schedule that the audit refuses is not kept, and the message says why") {
  const Case problem = tiny_case();
  const Options options = test::on_one_thread();
  Result broken = solve(problem, options);
  broken.schedule.value().thermal_mw[0][0] -= 1;
  Monitor monitor(problem, options, {});
  CHECK_FALSE(monitor.offer(broken));
  const Result result = monitor.finish();
  CHECK(result.status == Status::none_found);
  CHECK(result.rejected_schedules == 1);
  CHECK(take_rejections() == 1);
  CHECK(result.message.find("failed the audit") != std::string::npos);
}

}  // namespace
}  // namespace penstock::methods
