// The screening of outages, against solving the grid afresh without each line.

#include <doctest/doctest.h>

#include <cmath>
#include <random>

#include "audit/flows/power_flow.hpp"

namespace penstock::test {
namespace {

using model::flows::Branch;
using model::flows::PowerFlow;
using model::flows::topology;

struct RandomGrid {
  static constexpr int steps = 9;
  int buses;
  std::vector<Branch> branches;
  std::vector<Line> lines;
  HourlyTable injections;

  /// A tree, or a ring, with a few more lines.
  RandomGrid(unsigned seed, int size, bool is_ring) : buses(size) {
    std::mt19937 random(seed);
    const auto draw = [&](int below) { return static_cast<int>(random() % below); };
    for (int bus = 1; bus < buses; ++bus) {
      branches.push_back({is_ring ? bus - 1 : draw(bus), bus, 1.0 + draw(20)});
    }
    branches.push_back({0, buses - 1, 2});
    for (int extra = 0; !is_ring && extra < buses / 3; ++extra) {
      const int from = draw(buses);
      branches.push_back(
          {from, (from + 1 + draw(buses - 1)) % buses, draw(8) == 0 ? -0.137 : 1.0 + draw(20)});
    }
    lines.resize(branches.size());
    injections.assign(buses, std::vector(steps, 0.0));
    for (int bus = 1; bus < buses; ++bus) {
      for (int t = 0; t < steps; ++t) {
        injections[0][t] -= injections[bus][t] = draw(101) - 50;
      }
    }
    const HourlyTable intact = flows_without(-1);
    for (std::size_t line = 0; line < lines.size(); ++line) {
      const double peak = std::abs(std::ranges::max(intact[line], {}, fabs));
      lines[line].limit_mw = draw(9) == 0 ? 0.9 * peak : unlimited;
      lines[line].emergency_limit_mw = draw(5) == 0 ? unlimited : peak + draw(60);
      lines[line].contingency = draw(is_ring ? 30 : 2) == 0;
    }
  }

  /// Empty if that splits the grid. Whatever the method, flows must obey the law of currents.
  HourlyTable flows_without(int lost) const {
    std::vector<Branch> rest = branches;
    if (lost >= 0) {
      rest.erase(rest.begin() + lost);
    }
    const auto shape = topology(buses, rest);
    if (shape.islands > 1) {
      return {};
    }
    const std::vector<Line> plain(rest.size());
    HourlyTable flows = PowerFlow(plain, rest, shape).flows(injections, 1);
    HourlyTable left = injections;
    for (std::size_t line = 0; line < rest.size(); ++line) {
      left[rest[line].from].back() -= flows[line].back();
      left[rest[line].to].back() += flows[line].back();
    }
    CHECK(std::ranges::all_of(left, [](const auto& mw) { return std::abs(mw.back()) < 1e-7; }));
    if (lost >= 0) {
      flows.insert(flows.begin() + lost, std::vector(steps, 0.0));
    }
    return flows;
  }

  HourlyTable excess_by_trying_all() const {
    HourlyTable excess(lines.size(), std::vector(steps, 0.0));
    for (int lost = -1; lost < std::ssize(lines); ++lost) {
      const auto flows = lost < 0 || lines[lost].contingency ? flows_without(lost) : HourlyTable();
      for (std::size_t line = 0; line < flows.size(); ++line) {
        const Series& limit = lost < 0 ? lines[line].limit_mw : lines[line].emergency_limit_mw;
        for (int t = 0; t < steps; ++t) {
          excess[line][t] = std::max(excess[line][t], std::abs(flows[line][t]) - limit[t]);
        }
      }
    }
    return excess;
  }
};

}  // namespace

TEST_CASE("the overloads found are those of solving each outage by itself") {
  int after_outages = 0;
  for (unsigned seed = 0; seed < 40; ++seed) {
    const bool is_ring = seed == 0;  // long enough to overflow an outage's list of shares
    const RandomGrid grid(seed, is_ring ? 400 : 3 + 2 * static_cast<int>(seed), is_ring);
    const PowerFlow power_flow(grid.lines, grid.branches, topology(grid.buses, grid.branches));
    const int threads = seed % 8 == 0 ? 2 : 1;
    HourlyTable error = grid.excess_by_trying_all();
    for (const auto& found :
         power_flow.overloads(power_flow.flows(grid.injections, threads), threads)) {
      error[found.line][found.step] -= found.excess_mw;
      after_outages += found.outage >= 0 ? 1 : 0;
    }
    for (const auto& row : error) {
      REQUIRE_MESSAGE(std::abs(std::ranges::max(row, {}, fabs)) < 1e-7, "seed ", seed);
    }
  }
  CHECK(after_outages > 1000);
}

TEST_CASE("susceptances that cancel at a bus need pivoting, and get it") {
  const std::vector<Branch> branches = {{0, 1, 1}, {1, 2, -1}, {2, 0, 1}};
  const std::vector<Line> lines(3);
  const PowerFlow grid(lines, branches, topology(3, branches));
  REQUIRE(!grid.is_singular());
  CHECK(grid.flows({{-6}, {6}, {0}}, 1) == HourlyTable{{0}, {6}, {6}});
}

}  // namespace penstock::test
