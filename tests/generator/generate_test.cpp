#include "generator/generate.hpp"

#include <doctest/doctest.h>

#include <algorithm>
#include <array>
#include <map>

#include "audit/accounts.hpp"
#include "audit/audit.hpp"
#include "generator/parts.hpp"
#include "model/validate.hpp"
#include "penstock/error.hpp"

namespace penstock::generator {
namespace {

void check_feasible(const Recipe& recipe) {
  const Generated made = generate(recipe);
  INFO(made.problem.name);
  REQUIRE_NOTHROW(model::validate(made.problem));
  const model::Audit audit = model::audit(made.problem, whole_witness(made));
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

TEST_CASE("so is every case with short steps, markets, a grid, a water system or scenarios") {
  Random random(8, 0);
  const auto sometimes = [&](int most) { return random.chance(0.5) ? random.whole(1, most) : 0; };
  for (std::uint64_t seed = 0; seed < 120; ++seed) {
    Recipe recipe{random.whole(1, 30),
                  sometimes(3),
                  sometimes(3),
                  2 * sometimes(4),
                  0,
                  sometimes(1),
                  sometimes(1),
                  random.whole(1, seed % 8 == 0 ? 180 : 30),
                  seed};
    recipe.step_minutes = std::array{60, 60, 30, 20, 5}[random.whole(0, seed % 8 == 0 ? 2 : 4)];
    recipe.buses = sometimes(60);
    recipe.products = sometimes(20);
    recipe.constraints = sometimes(20);
    recipe.scenarios = sometimes(3);
    if (recipe.reservoirs > 0) {
      recipe.heads = random.chance(0.7);
      recipe.pumps = sometimes(2);
      recipe.cuts = sometimes(4);
    }
    check_feasible(recipe);
  }
}

TEST_CASE("some limits of lines and constraints cut off the merit order") {
  const Generated made = generate({.wind_farms = 3, .hours = 24, .buses = 100, .constraints = 4});
  const model::Accounts books = model::accounts(made.problem, cheap_schedule(made));
  CHECK(!books.overloads.empty());
  CHECK(books.overloads.size() < made.problem.lines.size());
  CHECK(std::ranges::max(books.constraint_breach[1]) > 0);
  CHECK(std::ranges::max(books.constraint_breach[2]) > 0);
}

TEST_CASE("160 reservoirs give most of the supply, and their future cost starts at zero") {
  const Generated made = generate({.reservoirs = 160, .hours = 24, .heads = true, .cuts = 20});
  CHECK(column_sum(made.witness.reservoir_mw, 12) > 0.5 * made.problem.demand_mw[12]);
  CHECK(std::abs(model::accounts(made.problem, made.witness).future_cost) < 0.01);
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
  CHECK_THROWS_AS(generate({.step_minutes = 7}), InputError);
  CHECK_THROWS_AS(generate({.pumps = 1}), InputError);
  CHECK_THROWS_AS(generate({.hours = 8760, .scenarios = 10'000}), InputError);
}

}  // namespace
}  // namespace penstock::generator
