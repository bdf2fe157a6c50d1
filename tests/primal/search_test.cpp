#include <doctest/doctest.h>

#include "generator/generate.hpp"
#include "penstock/solve.hpp"
#include "primal/search/construction.hpp"
#include "primal/search/local_search.hpp"
#include "primal/search/own_space.hpp"
#include "support/plain_systems.hpp"

namespace penstock::primal {
namespace {

Dispatch dispatch_of(const System& system, const Commitment& commitment) {
  Dispatch dispatch(system);
  dispatch.commit_first(commitment);
  dispatch.enforce_all_rows();
  return dispatch;
}

TEST_CASE("the search swaps two units where neither gains by moving alone") {
  // Either meets the demand, and together their minimums exceed it.
  const Case problem = test::one_bus({80, 80, 80}, {test::plain_unit("dear", 50, 100, 30),
                                                    test::plain_unit("cheap", 50, 100, 20)});
  const System system(problem);
  Dispatch dispatch = dispatch_of(system, {{1, 1, 1}, {0, 0, 0}});
  const RowPrices centre(Prices{std::vector(3, 20.0), std::vector(3, 0.0)});
  OwnSpace space(dispatch, centre);
  Descent(space).descend({0, 3}, 0, 3, false);
  REQUIRE(dispatch.cost() == doctest::Approx(3 * 80 * 30));

  LocalSearch(space, 800, 1).explore({0, 3}, 3'000'000);
  CHECK(dispatch.commitment() == Commitment{{0, 0, 0}, {1, 1, 1}});
  CHECK(dispatch.cost() == doctest::Approx(3 * 80 * 20));
}

TEST_CASE("the search mends a dear schedule, never ends dearer, and follows its seed") {
  for (const std::uint64_t seed : {1, 2, 3}) {
    CAPTURE(seed);
    const generator::Generated made =
        generator::generate({.thermal_units = 20, .hydro_units = 2, .hours = 24, .seed = seed});
    const Result best = solve(made.problem);
    const System system(made.problem);
    const Dispatch start = dispatch_of(system, made.witness.thermal_on);
    const double excess = start.cost() - best.cost.value();
    REQUIRE(excess > 0.01 * best.cost.value());
    const auto searched = [&](Dispatch dispatch, double hourly_gap) {
      const RowPrices centre(best.multipliers);
      OwnSpace space(dispatch, centre);
      LocalSearch(space, hourly_gap, seed).explore({0, 24}, 10'000'000);
      return dispatch;
    };
    const double small_gap = 1e-3 * best.cost.value() / 24;
    const Dispatch mended = searched(start, small_gap);
    CHECK(mended.total_imbalance_mw() < balanced_mw);
    CHECK(mended.cost() - best.cost.value() < 0.1 * excess);
    CHECK(searched(start, small_gap).commitment() == mended.commitment());
    // So wide a gap lets it wander far uphill.
    CHECK(searched(mended, 100 * small_gap).cost() <= mended.cost() * (1 + 1e-9));
  }
}

TEST_CASE("construction starts the unit that a line calls for, and names what it cannot mend") {
  Case problem = test::triangle();
  const Prices prices{std::vector(2, 10.0), std::vector(2, 0.0)};
  const auto constructed = [&](const System& system) {
    Dispatch dispatch = dispatch_of(system, {{1, 1}, {0, 0}});
    construct(dispatch, prices, [] { return false; });
    return dispatch;
  };
  SUBCASE("enough behind the line") {
    const System system(problem);
    CHECK(constructed(system).cost() == doctest::Approx(2 * (60 * 10 + 40 * 50)));
  }
  SUBCASE("too little") {
    problem.thermal[1] = test::plain_unit("near", 0, 10, 50, 0, "c");
    const System system(problem);
    CHECK(describe_imbalance(constructed(system))
              .ends_with("hour 2: line 'ac' is overloaded by 20 MW"));
  }
}

}  // namespace
}  // namespace penstock::primal
