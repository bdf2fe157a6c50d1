#include <doctest/doctest.h>

#include "audit/audit.hpp"
#include "milp/search.hpp"
#include "support/plain_lp.hpp"
#include "support/random_optima.hpp"

namespace penstock::milp {
namespace {

TEST_CASE("plunges with nothing held find Cbc's optimum, and nothing where there is none") {
  for (const test::SolvedCase& known : test::random_optima()) {
    CAPTURE(known.seed);
    Search search(known.problem, {}, {});
    // A plunge may only bring to light the limits of some lines, which the next then keeps.
    for (int count = 0; count < 12; ++count) {
      search.solve_part({}, 2e7);
    }
    REQUIRE(search.best().has_value() == !known.best.infeasible);
    CHECK_FALSE(search.lower_bound().has_value());
    if (search.best()) {
      CHECK(model::audit(known.problem, search.best_schedule()).faults.empty());
      CHECK(search.best_cost() == doctest::Approx(known.best.cost).epsilon(1e-4));
    }
  }
}

}  // namespace
}  // namespace penstock::milp
