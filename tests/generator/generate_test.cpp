#include "generator/generate.hpp"

#include <doctest/doctest.h>

#include <algorithm>
#include <map>

#include "audit/audit.hpp"
#include "generator/random.hpp"
#include "model/validate.hpp"
#include "penstock/error.hpp"

namespace penstock::generator {
namespace {

void check_feasible(const Recipe& recipe) {
  const Generated made = generate(recipe);
  INFO(made.problem.name);
  REQUIRE_NOTHROW(model::validate(made.problem));
  const model::Audit audit = model::audit(made.problem, made.witness);
  CHECK((audit.faults.empty() ? std::string() : audit.faults[0]) == std::string());
  CHECK(std::ssize(made.problem.thermal) == recipe.thermal_units);
  CHECK(std::ssize(made.problem.reservoirs) == recipe.reservoirs);
}

TEST_CASE("every case is valid and has a schedule") {
  Random random(7, 0);
  for (std::uint64_t seed = 0; seed < 200; ++seed) {
    const bool tiny = seed % 2 == 0;
    check_feasible({random.whole(1, tiny ? 12 : 90), random.whole(0, 8), random.whole(0, 2),
                    random.whole(0, 12), 0, random.whole(0, 2), random.whole(0, 2),
                    random.whole(1, tiny ? 30 : 400), seed});
  }
  check_feasible({.thermal_units = 2000, .hydro_units = 200});
  check_feasible({.hours = 8784});
  check_feasible({.reservoirs = 40, .rivers = 1});
}

TEST_CASE("the seed alone chooses the case, and water leaves the fleet as it was") {
  CHECK(generate({}).problem == generate({}).problem);
  CHECK(generate({.seed = 2}).problem.demand_mw != generate({}).problem.demand_mw);
  CHECK(generate({.reservoirs = 4}).problem.thermal[20].production ==
        generate({}).problem.thermal[20].production);
}

TEST_CASE("the default week lies within the ranges of the paper's Table 1") {
  const Case problem = generate({}).problem;
  const auto [least, peak] = std::ranges::minmax(problem.demand_mw);
  const double reserve = std::ranges::max(problem.reserve_mw.values());
  CHECK((3149 <= peak && peak <= 3981));
  CHECK((2097 <= least && least <= 2570));
  CHECK((133 <= reserve && reserve <= 183));
}

TEST_CASE("rivers branch") {
  std::map<std::string, int> tributaries;
  const Case problem = generate({.reservoirs = 40}).problem;
  for (const Reservoir& lake : problem.reservoirs) {
    ++tributaries[lake.downstream];
  }
  CHECK(tributaries[""] == 5);
  CHECK(std::ranges::count_if(tributaries, [](const auto& lake) { return lake.second > 1; }) > 5);
}

TEST_CASE("a recipe beyond the limits is refused") {
  CHECK_THROWS_AS(generate({.thermal_units = 100'000, .hours = 100'000}), InputError);
  CHECK_THROWS_AS(generate({.thermal_units = 0}), InputError);
  CHECK_THROWS_AS(generate({.reservoirs = 2, .rivers = 3}), InputError);
}

}  // namespace
}  // namespace penstock::generator
