#include <doctest/doctest.h>

#include <numeric>

#include "audit/audit.hpp"
#include "generator/generate.hpp"
#include "penstock/solve.hpp"
#include "primal/parts/fleet_parts.hpp"

namespace penstock::primal {
namespace {

Case large_fleet() {
  return generator::generate(
             {.thermal_units = 2400, .hydro_units = 60, .wind_farms = 3, .ties = 1, .hours = 12})
      .problem;
}

TEST_CASE("a large fleet is dealt out whole and evenly, unless more than two rows tie it") {
  Case problem = large_fleet();
  const std::vector<FleetPart> parts = deal_fleet(System(problem));
  REQUIRE(parts.size() == 8);
  std::vector<int> dealt;
  for (const FleetPart& part : parts) {
    CHECK(part.units.size() == 300);
    dealt.insert(dealt.end(), part.units.begin(), part.units.end());
  }
  std::ranges::sort(dealt);
  std::vector<int> all(problem.thermal.size());
  std::iota(all.begin(), all.end(), 0);
  CHECK(dealt == all);

  problem.reserve_products.push_back({"spin", Direction::up, 0.0, {}});
  CHECK(deal_fleet(System(problem)).empty());
}

TEST_CASE("the parts' schedules join into one that proves the gap, on any number of threads") {
  const Case problem = large_fleet();
  Options options;
  options.threads = 1;
  std::string last_phase;
  options.on_progress = [&](const Progress& progress) { last_phase = progress.phase; };
  const Result alone = solve(problem, options);
  REQUIRE(alone.status == Status::gap_reached);
  CHECK(last_phase == "repair");  // a dispatch of the whole would have led on to "search"
  CHECK(alone.gap().value() < 2e-4);
  CHECK(model::audit(problem, alone.schedule.value()).faults.empty());
  for (int hour = 0; hour < problem.hours; ++hour) {
    CHECK(alone.marginal_prices.energy[hour] ==
          doctest::Approx(alone.multipliers.energy[hour]).epsilon(0.05));
  }
  options.threads = 3;
  CHECK(solve(problem, options).schedule == alone.schedule);
}

}  // namespace
}  // namespace penstock::primal
