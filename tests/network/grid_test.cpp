#include "network/grid.hpp"

#include <doctest/doctest.h>

#include <algorithm>
#include <cmath>
#include <random>

#include "network/screen.hpp"
#include "penstock/error.hpp"

namespace penstock::network {
namespace {

void add_line(Case& problem, int from, int to, double susceptance) {
  while (std::ssize(problem.buses) <= std::max(from, to)) {
    problem.buses.push_back({"b" + std::to_string(problem.buses.size()), 0.0});
  }
  problem.lines.push_back({"l" + std::to_string(problem.lines.size()),
                           problem.buses[from].name,
                           problem.buses[to].name,
                           susceptance,
                           unlimited,
                           unlimited,
                           {},
                           true});
}

/// Long and thin, so that many factors are small. It has islands, bridges, parallel lines, negative
/// susceptances and limits of every kind.
Case random_grid(std::mt19937& random, int buses, int steps) {
  const auto pick = [&](int count) { return static_cast<int>(random() % count); };
  Case problem;
  problem.hours = steps;
  for (int bus = 1; bus < buses; ++bus) {
    for (int k = pick(30) == 0 ? 0 : 1 + pick(3); k > 0; --k) {
      const double size = std::exp(pick(4000) / 1000.0);
      add_line(problem, bus, std::max(0, bus - 1 - pick(5)), pick(12) == 0 ? -size : size);
    }
  }
  for (auto& line : problem.lines) {
    std::vector<double> changing(steps);
    std::ranges::generate(changing, [&] { return pick(300); });
    line.limit_mw = pick(4) == 0 ? unlimited : pick(300);
    line.emergency_limit_mw = pick(4) == 0   ? Series(changing)
                              : pick(4) == 0 ? unlimited
                                             : pick(400);
    line.contingency = pick(3) != 0;
  }
  return problem;
}

std::vector<double> random_injections(std::mt19937& random, const Case& problem) {
  std::vector<double> injections(problem.buses.size() * problem.hours);
  std::ranges::generate(injections,
                        [&] { return static_cast<double>(random() % 20001) / 100 - 100; });
  return injections;
}

Case without_line(Case problem, int line) {
  problem.lines[line].to = problem.lines[line].from;
  return problem;
}

TEST_CASE("a triangle with a spur shares flow as worked by hand") {
  Case problem;
  add_line(problem, 0, 1, 1);
  add_line(problem, 1, 2, 1);
  add_line(problem, 0, 2, 2);
  add_line(problem, 2, 3, 5);
  problem.buses.push_back({"alone", 0.0});
  const Grid grid(problem);
  CHECK(grid.islands() == 2);
  CHECK(grid.island_of(grid.bus_index("alone")) == 1);
  CHECK(grid.outages() == std::vector{0, 1, 2});
  CHECK(grid.passed_over() == std::vector{3});
  const auto flows = grid.flows(std::vector{100.0, 0.0, 0.0, -100.0, 7.0});
  const std::vector expected{20.0, 20.0, 80.0, 100.0};
  for (int line = 0; line < 4; ++line) {
    CHECK(flows[line] == doctest::Approx(expected[line]));
  }
  CHECK(grid.shift_factors(2)[3] == doctest::Approx(-0.8));
  CHECK(grid.shift_factors(2, 0)[3] == doctest::Approx(-1));
  CHECK(grid.outage_factor(0, 2) == doctest::Approx(1));
  CHECK(grid.outage_factor(3, 2) == 0);
  CHECK_THROWS_AS(grid.bus_index("b"), InputError);
  CHECK(Grid(Case{}).buses() == 1);
}

TEST_CASE("susceptances that cancel are refused, intact and after an outage") {
  Case problem;
  add_line(problem, 0, 1, 0.1);
  add_line(problem, 0, 1, 0.2);
  add_line(problem, 0, 1, -0.3);
  CHECK_THROWS_WITH_AS(Grid{problem}, doctest::Contains("bus \"b1\" cancel"), InputError);
  problem.lines[2].susceptance = -(0.1 + 0.2);
  CHECK_THROWS_WITH_AS(Grid{problem}, doctest::Contains("bus \"b1\" cancel"), InputError);
  add_line(problem, 0, 1, 4);
  const Grid grid(problem);
  CHECK_THROWS_WITH_AS(Screen(grid, problem), doctest::Contains("without line \"l3\""), InputError);
}

TEST_CASE("a bus whose susceptances add up to zero is no obstacle") {
  Case problem;
  add_line(problem, 0, 1, 2);
  add_line(problem, 1, 2, -2);
  for (const double flow : Grid(problem).flows(std::vector{5.0, 0.0, -5.0})) {
    CHECK(flow == doctest::Approx(5));
  }
}

TEST_CASE("flows balance at every bus, and shift factors give the same flows") {
  std::mt19937 random(1);
  for (int trial = 0; trial < 10; ++trial) {
    const int steps = 1 + 2 * trial;
    const Case problem = random_grid(random, 30, steps);
    const Grid grid(problem);
    const auto injections = random_injections(random, problem);
    const auto flows = grid.flows(injections);
    auto left_over = injections;
    const auto weighted = grid.weighted_shift_factors(flows, steps);
    auto unweighted = weighted;
    double worst = 0;
    for (int line = 0; line < grid.lines(); ++line) {
      const auto factors = grid.shift_factors(line);
      for (int t = 0; t < steps; ++t) {
        double flow = flows[line * steps + t];
        left_over[grid.ends(line).from * steps + t] -= flow;
        left_over[grid.ends(line).to * steps + t] += flow;
        for (int bus = 0; bus < grid.buses(); ++bus) {
          flow -= factors[bus] * injections[bus * steps + t];
          unweighted[bus * steps + t] -= factors[bus] * flows[line * steps + t];
        }
        worst = std::max(worst, std::abs(flow));
      }
      const bool splits = Grid(without_line(problem, line)).islands() > grid.islands();
      CHECK(grid.topology().is_bridge[line] == splits);
    }
    for (int k = 0; k < std::ssize(left_over); ++k) {
      const bool is_reference = grid.reference_of(grid.island_of(k / steps)) == k / steps;
      worst = std::max({worst, is_reference ? 0 : std::abs(left_over[k]), std::abs(unweighted[k])});
    }
    CHECK(worst < 1e-7);
  }
}

TEST_CASE("the screen finds what a power flow of each damaged grid finds, on any layout") {
  std::mt19937 random(2);
  int found_after_small_factors = 0;
  for (int trial = 0; trial < 12; ++trial) {
    const int steps = 1 + 3 * (trial % 7);
    Case problem = random_grid(random, 5 + 6 * trial, steps);
    if (trial % 3 == 1) {  // so that some lines are cleared without their factors
      for (int k = 0; k < std::ssize(problem.lines); ++k) {
        problem.lines[k].susceptance = std::abs(problem.lines[k].susceptance);
        problem.lines[k].emergency_limit_mw = 100 + 12 * k;
      }
    }
    const Grid grid(problem);
    const auto injections = random_injections(random, problem);
    const double threshold = trial % 2 == 0 ? 1e-3 : -25;
    std::vector<double> excess(grid.lines() * steps, threshold);
    auto states = grid.outages();
    states.push_back(intact);
    for (const int outage : states) {
      const auto flows =
          Grid(outage == intact ? problem : without_line(problem, outage)).flows(injections);
      for (int k = 0; k < std::ssize(flows); ++k) {
        const Line& line = problem.lines[k / steps];
        const Series& limit = outage == intact ? line.limit_mw : line.emergency_limit_mw;
        if (k / steps != outage) {
          excess[k] = std::max(excess[k], std::abs(flows[k]) - limit[k % steps]);
        }
      }
    }

    const Screen screen(grid, problem);
    const auto overloads = screen.worst(injections, threshold);
    std::vector<double> screened(excess.size(), threshold);
    double worst = 0;
    for (const auto& overload : overloads) {
      screened[overload.line * steps + overload.step] = overload.excess_mw();
      const auto factors = grid.shift_factors(overload.line, overload.outage);
      double flow = 0;
      for (int bus = 0; bus < grid.buses(); ++bus) {
        flow += factors[bus] * injections[bus * steps + overload.step];
      }
      worst = std::max(worst, std::abs(flow - overload.flow_mw));
      if (overload.outage != intact) {
        const double share = std::abs(grid.outage_factor(overload.line, overload.outage));
        found_after_small_factors += share > 0 && share < 0.01 ? 1 : 0;
      }
    }
    for (std::size_t k = 0; k < excess.size(); ++k) {
      worst = std::max(worst, std::abs(excess[k] - screened[k]));
    }
    CHECK(worst < 1e-5);

    std::vector<Overload> merged;
    for (int part = 0; part < 3; ++part) {
      const auto found = Screen(grid, problem).worst(injections, threshold, part, 3, 2);
      merged.insert(merged.end(), found.begin(), found.end());
    }
    sort_overloads(merged);
    CHECK(merged == overloads);
    CHECK(screen.worst(injections, threshold) == overloads);
  }
  CHECK(found_after_small_factors > 0);
}

}  // namespace
}  // namespace penstock::network
