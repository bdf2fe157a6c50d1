#include "network/grid.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <numeric>
#include <utility>

#include "generator/parts.hpp"
#include "model/buses.hpp"
#include "model/fields.hpp"
#include "model/power_tables.hpp"
#include "network/screen.hpp"

namespace penstock::generator {
namespace {

/// With the rows of the lattice, this gives about 1.45 lines a bus, as MATPOWER's national grids
/// have.
constexpr double chance_of_a_cross_line = 0.4;
/// A few long, strong lines stand for a backbone at a higher voltage.
constexpr int backbone_spacing = 6;
constexpr double chance_of_a_load = 0.6;
/// Screening grows with the lines times the outages, so a larger grid lists only some.
constexpr std::size_t most_outages = 5'000;
constexpr double lowest_limit_mw = 20;
constexpr double emergency_share = 1.2;
// Limits as shares of the cheap schedule's flows. Tight lines are the busiest of those that the
// witness loads less; there is one for every `lines_for_a_tight_one`, up to `most_tight_lines`.
constexpr double roomy_share = 2;
constexpr double tight_share = 0.9;
constexpr std::size_t lines_for_a_tight_one = 50;
constexpr std::size_t most_tight_lines = 40;
/// Over the witness's own flows, so that more than that one schedule is feasible.
constexpr double witness_margin = 1.05;

/// Buses lie row by row on a square lattice. Each row is a chain, and its ends join the next row's.
void add_lines(Random& random, Case& problem) {
  const int count = static_cast<int>(problem.buses.size());
  const int width = static_cast<int>(std::ceil(std::sqrt(count)));
  const auto join = [&](int from, int to, double strength) {
    if (to < count) {
      Line& line = problem.lines.emplace_back();
      line.name = fmt::format("line_{}", problem.lines.size());
      line.from = problem.buses[from].name;
      line.to = problem.buses[to].name;
      line.susceptance = hundredths(strength * random.between(5, 30));
    }
  };
  for (int bus = 0; bus < count; ++bus) {
    const int column = bus % width;
    if (column + 1 < width) {
      join(bus, bus + 1, 1);
    }
    if (column == 0 || column + 1 == width || random.chance(chance_of_a_cross_line)) {
      join(bus, bus + width, 1);
    }
    if (column % backbone_spacing == 0 && bus / width % backbone_spacing == 0) {
      join(bus, bus + backbone_spacing * width, 2);
      join(bus, column + backbone_spacing < width ? bus + backbone_spacing : count, 2);
    }
  }
}

void share_demand(Random& random, Case& problem) {
  std::vector<double> weights{1};
  while (weights.size() < problem.buses.size()) {
    const double draw = random.between(0.2, 1);
    weights.push_back(random.chance(chance_of_a_load) ? draw * draw : 0);
  }
  const double total = std::accumulate(weights.begin(), weights.end(), 0.0);
  // Rounding the running sum keeps the total, and leaves no bus with a negative rest.
  std::vector<double> given(problem.hours);
  double weight_so_far = 0;
  for (std::size_t bus = 0; bus < weights.size(); ++bus) {
    if (weights[bus] == 0) {
      continue;
    }
    weight_so_far += weights[bus];
    std::vector<double> demand(problem.hours);
    for (int t = 0; t < problem.hours; ++t) {
      const double due = hundredths(problem.demand_mw[t] * weight_so_far / total);
      demand[t] = hundredths(due - std::exchange(given[t], due));
    }
    problem.buses[bus].demand_mw = std::move(demand);
  }
  problem.demand_mw = model::total_demand(problem);
}

/// The largest flow of each line over the steps.
struct PeakFlows {
  std::vector<double> intact;
  std::vector<double> in_any_state;
};

/// The screen's limits must be 0, so that the largest excess is the largest flow.
PeakFlows peak_flows(const Case& problem, const Schedule& schedule, const network::Grid& grid,
                     const network::Screen& screen) {
  const std::size_t steps = problem.hours;
  std::vector<double> injections;
  for (const Bus& bus : problem.buses) {
    for (int t = 0; t < problem.hours; ++t) {
      injections.push_back(-bus.demand_mw[t]);
    }
  }
  model::for_each_power_table(problem, schedule, [&](const auto& units, const HourlyTable& power) {
    for (std::size_t unit = 0; unit < units.size(); ++unit) {
      double* row = &injections[grid.bus_index(units[unit].bus) * steps];
      std::transform(power[unit].begin(), power[unit].end(), row, row, std::plus());
    }
  });
  PeakFlows peaks{std::vector<double>(problem.lines.size()), {}};
  const std::vector<double> flows = grid.flows(injections);
  for (std::size_t at = 0; at < flows.size(); ++at) {
    peaks.intact[at / steps] = std::max(peaks.intact[at / steps], std::abs(flows[at]));
  }
  peaks.in_any_state = peaks.intact;
  // Flows below the lowest limit set none.
  for (const auto& state : screen.worst(injections, lowest_limit_mw / roomy_share)) {
    double& peak = peaks.in_any_state[state.line];
    peak = std::max(peak, std::abs(state.flow_mw));
  }
  return peaks;
}

void set_limits(const PeakFlows& feasible, const PeakFlows& cheap, std::vector<Line>& lines) {
  std::vector<std::size_t> order(lines.size());
  std::iota(order.begin(), order.end(), 0);
  std::ranges::stable_sort(order, std::greater(), [&](std::size_t line) {
    // Whole MW, so that the last digits of the flows choose nothing.
    return std::round(cheap.in_any_state[line] - witness_margin * feasible.in_any_state[line]);
  });
  const std::size_t tight = std::min(most_tight_lines, lines.size() / lines_for_a_tight_one + 1);
  for (std::size_t rank = 0; rank < order.size(); ++rank) {
    const std::size_t line = order[rank];
    const auto limit = [&](double needed, double wanted) {
      return std::ceil(rank < tight ? std::max(witness_margin * needed, tight_share * wanted)
                                    : roomy_share * std::max(needed, wanted));
    };
    const double normal =
        std::max(lowest_limit_mw, limit(feasible.intact[line], cheap.intact[line]));
    lines[line].limit_mw = normal;
    lines[line].emergency_limit_mw =
        std::max(std::ceil(emergency_share * normal),
                 limit(feasible.in_any_state[line], cheap.in_any_state[line]));
  }
}

}  // namespace

void add_grid(const Recipe& recipe, const Schedule& cheap, Random random, Generated& made) {
  Case& problem = made.problem;
  for (int bus = 0; bus < recipe.buses; ++bus) {
    problem.buses.push_back({fmt::format("bus_{}", bus + 1), 0.0});
  }
  add_lines(random, problem);
  share_demand(random, problem);
  model::for_each_resource_group(problem, [&](auto& resources) {
    for (auto& resource : resources) {
      resource.bus = problem.buses[random.whole(0, recipe.buses - 1)].name;
    }
  });
  for (Line& line : problem.lines) {
    line.limit_mw = line.emergency_limit_mw = 0;
    line.contingency =
        random.chance(1.0 * most_outages / static_cast<double>(problem.lines.size()));
  }
  const network::Grid grid(problem);
  for (const int line : grid.passed_over()) {
    problem.lines[line].contingency = false;
  }
  const network::Screen screen(grid, problem);
  const PeakFlows feasible = peak_flows(problem, made.witness, grid, screen);
  set_limits(feasible, peak_flows(problem, cheap, grid, screen), problem.lines);
}

}  // namespace penstock::generator
