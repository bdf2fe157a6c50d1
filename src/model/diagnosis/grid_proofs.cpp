#include <algorithm>
#include <cmath>
#include <numeric>

#include "model/diagnosis/proofs.hpp"
#include "model/rules.hpp"

namespace penstock::model {
namespace {

/// Each limit that is tried costs a solve and a sort of the buses. Those furthest over come first,
/// and a limit that no dispatch can keep is far over in most.
constexpr std::size_t most_limits_tried = 32;

/// Bounds on what buses put into their lines, taking the two ends of a link to be unrelated.
class Injections {
 public:
  Injections(const Case& problem, const Totals& totals, const network::Grid& grid)
      : steps_(problem.hours),
        of_bus_(totals.by_bus),
        of_island_(static_cast<std::size_t>(grid.islands()) * steps_) {
    for (const Link& link : problem.links) {
      const Series& back = link.reverse_maximum_mw ? *link.reverse_maximum_mw : link.maximum_mw;
      const int from = grid.bus_index(link.from);
      const int to = grid.bus_index(link.to);
      for (int t = 0; t < steps_; ++t) {
        widen(of_bus_[place(from, t)], -link.maximum_mw[t], back[t]);
        widen(of_bus_[place(to, t)], -back[t] * link.efficiency[t],
              link.maximum_mw[t] * link.efficiency[t]);
      }
    }
    for (int bus = 0; bus < grid.buses(); ++bus) {
      for (int t = 0; t < steps_; ++t) {
        const double demand = problem.buses[bus].demand_mw[t];
        Interval& mw = of_bus_[place(bus, t)];
        widen(mw, problem.surplus_price ? -unlimited : -demand,
              problem.unserved_price ? -std::min(demand, 0.0) : -demand);
        widen(of_island_[place(grid.island_of(bus), t)], mw.least, mw.most);
      }
    }
  }

  std::size_t place(int row, int t) const { return static_cast<std::size_t>(row) * steps_ + t; }
  Interval of_bus(int bus, int t) const { return of_bus_[place(bus, t)]; }
  Interval of_island(int island, int t) const { return of_island_[place(island, t)]; }

 private:
  static void widen(Interval& mw, double least, double most) {
    mw.least += least;
    mw.most += most;
  }

  int steps_;
  std::vector<Interval> of_bus_;
  std::vector<Interval> of_island_;
};

/// Balanced injections within the bounds: each bus gives up the same part of its range.
std::vector<double> even_dispatch(const Injections& bounds, const network::Grid& grid, int steps) {
  const auto range = [&](int bus, int t) {
    const Interval mw = bounds.of_bus(bus, t);
    return std::min(mw.most - mw.least, bounds.of_island(grid.island_of(bus), t).most);
  };
  std::vector<double> ranges(static_cast<std::size_t>(grid.islands()) * steps, 0.0);
  for (int bus = 0; bus < grid.buses(); ++bus) {
    for (int t = 0; t < steps; ++t) {
      ranges[bounds.place(grid.island_of(bus), t)] += range(bus, t);
    }
  }
  std::vector<double> injections;
  for (int bus = 0; bus < grid.buses(); ++bus) {
    const int island = grid.island_of(bus);
    for (int t = 0; t < steps; ++t) {
      const double all = ranges[bounds.place(island, t)];
      const double part = all > 0 ? bounds.of_island(island, t).most / all : 0;
      injections.push_back(bounds.of_bus(bus, t).most - part * range(bus, t));
    }
  }
  return injections;
}

/// By step, the least flow in the direction of `overload` that any balanced injections give.
std::vector<double> least_flow(const network::Overload& overload, const Injections& bounds,
                               const network::Grid& grid, int steps) {
  std::vector<double> factors = grid.shift_factors(overload.line, overload.outage);
  const int island = grid.island_of(grid.ends(overload.line).from);
  std::vector<int> buses;
  for (int bus = 0; bus < grid.buses(); ++bus) {
    factors[bus] *= overload.flow_mw < 0 ? -1 : 1;
    if (grid.island_of(bus) == island) {
      buses.push_back(bus);
    }
  }
  std::ranges::stable_sort(buses, std::greater<>(), [&](int bus) { return factors[bus]; });
  std::vector<double> flow(steps, 0.0);
  std::vector<double> spare(steps);
  for (int t = 0; t < steps; ++t) {
    spare[t] = std::max(0.0, bounds.of_island(island, t).most);
  }
  for (const int bus : buses) {
    for (int t = 0; t < steps; ++t) {
      const Interval mw = bounds.of_bus(bus, t);
      const double given_up = std::min(spare[t], mw.most - mw.least);
      spare[t] -= given_up;
      flow[t] += factors[bus] * (mw.most - given_up);
    }
  }
  return flow;
}

/// The worst overload of each hard line, worst first.
std::vector<network::Overload> worst_by_line(const Case& problem,
                                             std::vector<network::Overload> overloads) {
  std::ranges::stable_sort(overloads, {}, [](const network::Overload& overload) {
    return overload.limit_mw / std::abs(overload.flow_mw);
  });
  std::vector<bool> is_listed(problem.lines.size(), false);
  std::vector<network::Overload> worst;
  for (const auto& overload : overloads) {
    if (!problem.lines[overload.line].overload_price && !is_listed[overload.line] &&
        worst.size() < most_limits_tried) {
      is_listed[overload.line] = true;
      worst.push_back(overload);
    }
  }
  return worst;
}

}  // namespace

void prove_islands(const Case& problem, const Totals& totals, const network::Grid& grid,
                   Proofs& proofs) {
  const Injections bounds(problem, totals, grid);
  std::vector<int> sizes(grid.islands(), 0);
  HourlyTable demand(grid.islands(), std::vector(problem.hours, 0.0));
  for (int bus = 0; bus < grid.buses(); ++bus) {
    ++sizes[grid.island_of(bus)];
    for (int t = 0; t < problem.hours; ++t) {
      demand[grid.island_of(bus)][t] += problem.buses[bus].demand_mw[t];
    }
  }
  for (int island = 0; island < grid.islands(); ++island) {
    const std::string first = in_quotes(problem.buses[grid.reference_of(island)].name);
    const std::string name =
        sizes[island] == 1 ? fmt::format("bus {}, which has no line,", first)
                           : fmt::format("the island of bus {} ({} buses)", first, sizes[island]);
    const std::vector<double>& load = demand[island];
    proofs.report(
        name + " cannot meet its demand", [&](int t) { return -bounds.of_island(island, t).most; },
        [&](int t) {
          const double most = load[t] + bounds.of_island(island, t).most;
          return fmt::format(
              "demand is {} MW, and {}", amount(load[t]),
              std::abs(most) <= tolerance
                  ? "it has no supply"
                  : fmt::format("its resources and links give at most {} MW", amount(most)));
        });
    proofs.report(
        name + " cannot take its must-run output",
        [&](int t) { return bounds.of_island(island, t).least; },
        [&](int t) {
          return fmt::format("demand is {} MW, and its resources and links give at least {} MW",
                             amount(load[t]), amount(load[t] + bounds.of_island(island, t).least));
        });
  }
}

// A limit that no dispatch can keep is broken by this one too, so only its overloads are tried.
void prove_lines(const Case& problem, const Totals& totals, const network::Grid& grid,
                 const network::Screen& screen, Proofs& proofs) {
  const Injections bounds(problem, totals, grid);
  const auto overloads = screen.worst(even_dispatch(bounds, grid, problem.hours), tolerance);
  for (const network::Overload& overload : worst_by_line(problem, overloads)) {
    const Line& line = problem.lines[overload.line];
    const bool is_intact = overload.outage == network::intact;
    const Series& limit = is_intact ? line.limit_mw : line.emergency_limit_mw;
    const std::vector<double> flow = least_flow(overload, bounds, grid, problem.hours);
    proofs.report(
        fmt::format("line {} is overloaded{}", in_quotes(line.name),
                    is_intact ? ""
                              : " after the loss of line " +
                                    in_quotes(problem.lines[overload.outage].name)),
        [&](int t) { return flow[t] - limit[t]; },
        [&](int t) {
          return fmt::format(
              "whatever runs, at least {} MW flows towards bus {}, and its {} is {} MW",
              amount(flow[t]), in_quotes(overload.flow_mw < 0 ? line.from : line.to),
              is_intact ? "limit" : "emergency_limit", amount(limit[t]));
        });
  }
}

}  // namespace penstock::model
