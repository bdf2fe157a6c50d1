// Times the screening of outages, and prints a Markdown table. A state is one line, after one
// outage, in one step: the dense kernel spends one multiplication and addition on each.
// usage: screening_benchmark THREADS CASE...

#include <fmt/format.h>

#include <algorithm>
#include <numeric>

#include "io/case_file.hpp"
#include "network/worst_states.hpp"
#include "parallel/stopwatch.hpp"

// NOLINTNEXTLINE(readability-identifier-naming): BLAS's own name
extern "C" void dgemm_(const char*, const char*, const int*, const int*, const int*, const double*,
                       const double*, const int*, const double*, const int*, const double*, double*,
                       const int*);

namespace penstock::micro {
namespace {

constexpr int passes = 9;
constexpr std::size_t most_dense_lines = 512;  // all would not fit into memory

double median_seconds(const auto& work) {
  std::vector<double> seconds;
  for (int pass = 0; pass < passes; ++pass) {
    const parallel::Stopwatch watch;
    work();
    seconds.push_back(watch.seconds());
  }
  std::ranges::sort(seconds);
  return seconds[passes / 2];
}

/// Thermal units loaded in merit order with no regard for the grid, as in a solve's first rounds.
std::vector<double> merit_order_injections(const Case& problem, const network::Grid& grid) {
  auto units = problem.thermal;
  std::ranges::stable_sort(units, {}, [](const ThermalUnit& unit) {
    return unit.production.back().cost / std::max(1.0, unit.production.back().mw);
  });
  std::vector<double> injections(problem.buses.size() * problem.hours);
  for (int t = 0; t < problem.hours; ++t) {
    for (int bus = 0; bus < grid.buses(); ++bus) {
      injections[bus * problem.hours + t] = -problem.buses[bus].demand_mw[t];
    }
    double left_mw = problem.demand_mw[t];
    for (const auto& unit : units) {
      const double mw = std::min(left_mw, unit.maximum_mw[t]);
      injections[grid.bus_index(unit.bus) * problem.hours + t] += mw;
      left_mw -= mw;
    }
  }
  return injections;
}

/// States a second with no pruning, by our kernel and by BLAS, on a sample of the lines.
std::pair<double, double> dense_rates(const Case& problem, const network::Grid& grid,
                                      std::vector<int> lines, network::Flows flows) {
  const network::OutageFactors factors(grid);
  std::erase_if(lines, [&](int line) { return factors.outages_felt_by(line) == 0; });
  lines.resize(std::min(lines.size(), most_dense_lines));
  const int outages = static_cast<int>(grid.outages().size());
  std::vector<network::WatchedLine> watched;
  std::vector<double> shares(lines.size() * outages);
  double states = 0;
  for (const int line : lines) {
    watched.push_back({line, problem.lines[line].limit_mw, problem.lines[line].emergency_limit_mw,
                       factors.below(line, unlimited)});
    std::ranges::transform(watched.back().large, &shares[(watched.size() - 1) * outages],
                           &network::OutageFactor::share);
    states += static_cast<double>(watched.back().large.size()) * flows.steps;
  }
  std::ranges::fill(flows.peak_mw, unlimited);
  network::WorstStates worst;
  const double ours = median_seconds([&] {
    for (const auto& line : watched) {
      worst.start_intact(line, flows, 0);
      worst.try_outages(line.line, line.large, false, flows);
    }
  });
  const int count = static_cast<int>(lines.size());
  const double one = 1;
  const double zero = 0;
  std::vector<double> sums(lines.size() * flows.steps);
  const double blas = median_seconds([&] {
    dgemm_("N", "N", &flows.steps, &count, &outages, &one, flows.mw.data(), &flows.steps,
           shares.data(), &outages, &zero, sums.data(), &flows.steps);
  });
  return {states / ours, static_cast<double>(shares.size()) * flows.steps / blas};
}

void print_screening_row(const std::string& path, int threads) {
  const Case problem = io::read_case(path);
  const network::Grid grid(problem);
  if (grid.outages().empty()) {
    throw std::runtime_error(path + ": has no outages to screen");
  }
  std::vector<int> limited(grid.lines());
  std::iota(limited.begin(), limited.end(), 0);
  std::erase_if(limited,
                [&](int line) { return problem.lines[line].emergency_limit_mw == unlimited; });
  const auto injections = merit_order_injections(problem, grid);
  const auto worst = [&](const network::Screen& screen) {
    return screen.worst(injections, 0, 0, 1, threads);
  };
  const double factorising = median_seconds([&] { return network::Grid(problem).lines(); });
  const double first = median_seconds([&] { worst(network::Screen(grid, problem)); });
  const network::Screen screen(grid, problem);
  const auto overloads = worst(screen);
  const double later = median_seconds([&] { worst(screen); });
  const double states = static_cast<double>(limited.size() * grid.outages().size()) * problem.hours;
  const auto [dense, blas] =
      dense_rates(problem, grid, limited, {grid, grid.flows(injections), problem.hours});
  fmt::print("| {} | {} | {} | {} | {:.1f} | {:.1f} | {:.2f} | {:.1f} | {:.2f} | {:.2f} |\n",
             problem.name, limited.size(), grid.outages().size(), overloads.size(),
             1e3 * factorising, 1e3 * first, 1e3 * later, 1e-9 * states / later, 1e-9 * dense,
             1e-9 * blas);
}

}  // namespace
}  // namespace penstock::micro

int main(int count, char** arguments) {
  const int threads = count > 2 ? std::stoi(arguments[1]) : 0;
  if (threads < 1) {
    fmt::print(stderr, "usage: screening_benchmark THREADS CASE...\n");
    return 2;
  }
  fmt::print(
      "| case | lines with limits | outages | overloads | factorising, ms | first screening, ms | "
      "later ones, ms | 10⁹ states/s | without pruning | BLAS product |\n"
      "| --- | --- | --- | --- | --- | --- | --- | --- | --- | --- |\n");
  try {
    for (int index = 2; index < count; ++index) {
      penstock::micro::print_screening_row(arguments[index], threads);
    }
  } catch (const std::exception& error) {
    fmt::print(stderr, "{}\n", error.what());
    return 1;
  }
}
