#include <doctest/doctest.h>

#include "milp/branch_and_cut.hpp"

namespace penstock::milp {
namespace {

/// Whatever the other resources do not supply is imported at these prices.
Case importing_case(std::vector<double> demand_mw, std::vector<double> prices) {
  Case problem;
  problem.hours = static_cast<int>(demand_mw.size());
  problem.demand_mw = std::move(demand_mw);
  problem.exchanges.push_back({"tie", 1000, std::move(prices), 0, 0});
  return problem;
}

TEST_CASE("a full store cannot burn energy by pumping and generating at once") {
  Case problem = importing_case({10}, {-50});
  problem.storage.push_back({"store", 100, 100, 0.5, 0, 20, 20, {}});
  CHECK(branch_and_cut(problem).cost == doctest::Approx(-500));
}

TEST_CASE("a hydro budget with a short first block keeps to its minimum") {
  Case problem = importing_case({20, 20, 20}, {1, 10, 100});
  problem.hydro.push_back({"dam", 15, 20, {15, 30}, 2, 1});
  CHECK(branch_and_cut(problem).cost == doctest::Approx(5 * (1 + 10 + 100)));
}

TEST_CASE("water under way arrives in the order of its release") {
  Case problem = importing_case({50, 50, 50}, {100, 10, 1});
  Reservoir lower;
  lower.name = "lower";
  lower.turbine = {{0, 0}, {50, 50}};
  Reservoir upper = lower;
  upper.name = "upper";
  upper.downstream = "lower";
  upper.delay_hours = 2;
  upper.initial_release = std::vector<double>{30, 5};
  problem.reservoirs = {lower, upper};
  CHECK(branch_and_cut(problem).cost == doctest::Approx(20 * 100 + 45 * 10 + 50));
}

}  // namespace
}  // namespace penstock::milp
