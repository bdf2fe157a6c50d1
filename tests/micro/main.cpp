// Times the inner loops on solved cases, and prints a Markdown table.
// usage: micro_benchmark dp|dispatch CASE...

#include <fmt/format.h>

#include <cmath>
#include <numeric>

#include "io/case_file.hpp"
#include "micro/clp_dispatch.hpp"
#include "parallel/stopwatch.hpp"
#include "penstock/solve.hpp"
#include "primal/dispatch/dispatch.hpp"
#include "resources/random.hpp"
#include "resources/thermal/thermal.hpp"

namespace penstock::micro {
namespace {

using primal::System;
using primal::ThermalModel;

constexpr int dp_passes = 200;
constexpr int changes_timed = 200;

double median(std::vector<double> values) {
  std::ranges::sort(values);
  return values[values.size() / 2];
}

/// Nanoseconds for each unit and hour in the median pass over the distinct units of one kind.
std::string time_dp(const System& system, bool ramped, const auto& solve_unit) {
  const auto units = std::ranges::count(system.models, ramped, &ThermalModel::ramped);
  if (units == 0) {
    return "";
  }
  std::vector<double> seconds;
  for (int pass = 0; pass < dp_passes; ++pass) {
    const parallel::Stopwatch watch;
    for (const ThermalModel& unit : system.models) {
      if (unit.ramped == ramped) {
        solve_unit(unit);
      }
    }
    seconds.push_back(watch.seconds());
  }
  return fmt::format("{:.1f}", 1e9 * median(seconds) / static_cast<double>(units * system.hours));
}

std::string dp_cells(const System& system, const Prices& prices) {
  resources::ThermalSolver solver;
  resources::RampDp ramp_dp;
  resources::Response response{0, {}, prices.energy, prices.energy};
  const auto by_solver = [&](const ThermalModel& unit) { solver.solve(unit, prices); };
  const auto by_ramp_dp = [&](const ThermalModel& unit) {
    ramp_dp.solve({unit, prices, unit.duties, {}}, response);
  };
  const auto ramped = std::ranges::count(system.models, true, &ThermalModel::ramped);
  return fmt::format("{} | {} | {} | {} | {}", std::ssize(system.models) - ramped,
                     time_dp(system, false, by_solver), ramped, time_dp(system, true, by_solver),
                     time_dp(system, true, by_ramp_dp));
}

/// Moves of a start or a stop by up to three hours that leave the schedule balanced.
std::vector<primal::Change> draw_changes(primal::Dispatch& dispatch) {
  const System& system = dispatch.system();
  resources::Random random(1);
  std::vector<primal::Change> changes;
  for (int draw = 0; draw < 1'000'000 && std::ssize(changes) < changes_timed; ++draw) {
    const int unit = random.below(system.units());
    const int hour = random.below(system.hours);
    std::vector<std::uint8_t> on = dispatch.commitment()[unit];
    if (hour == 0 || on[hour] == on[hour - 1]) {
      continue;
    }
    const int shift = 1 + random.below(3);
    if (random.below(2) == 0) {
      std::fill(on.begin() + std::max(0, hour - shift), on.begin() + hour, on[hour]);
    } else {
      std::fill(on.begin() + hour, on.begin() + std::min(system.hours, hour + shift), on[hour - 1]);
    }
    if (primal::is_runnable(system.unit(unit), on)) {
      dispatch.begin_trial();
      dispatch.commit(unit, on);
      if (dispatch.solve() && dispatch.total_imbalance_mw() < 1e-6) {
        changes.push_back({unit, on});
      }
      dispatch.undo_trial();
    }
  }
  return changes;
}

struct Resolves {
  std::vector<double> microseconds, costs;

  double mean() const {
    return std::reduce(microseconds.begin(), microseconds.end()) /
           static_cast<double>(costs.size());
  }
};

/// Each change starts from the optimum of `base`. The way back is not timed.
Resolves time_changes(const primal::Commitment& base, const std::vector<primal::Change>& changes,
                      const auto& cost_after) {
  Resolves resolves;
  for (const auto& [unit, on] : changes) {
    const parallel::Stopwatch watch;
    const double cost = cost_after(unit, on);
    resolves.microseconds.push_back(1e6 * watch.seconds());
    resolves.costs.push_back(cost);
    cost_after(unit, base[unit]);
  }
  return resolves;
}

std::string dispatch_cells(const System& system, const primal::Commitment& base) {
  const auto start = [&](auto& lp) {
    for (int unit = 0; unit < system.units(); ++unit) {
      lp.commit(unit, base[unit]);
    }
    lp.solve();
  };
  primal::Dispatch dispatch(system);
  start(dispatch);
  const std::vector<primal::Change> changes = draw_changes(dispatch);
  if (changes.empty() || !system.problem.reservoirs.empty() || !system.problem.storage.empty()) {
    return "0 | | | | |";
  }
  primal::Commitment ever_on = base;
  for (const auto& [unit, on] : changes) {
    std::ranges::transform(ever_on[unit], on, ever_on[unit].begin(), std::bit_or<std::uint8_t>());
  }
  ClpDispatch clp(system, ever_on);
  start(clp);
  const Resolves ours = time_changes(base, changes, [&](int unit, primal::OnOff on) {
    dispatch.commit(unit, on);
    dispatch.reoptimise();
    return dispatch.cost();
  });
  const Resolves theirs = time_changes(base, changes, [&](int unit, primal::OnOff on) {
    clp.commit(unit, on);
    return clp.solve();
  });
  double difference = 0;
  for (std::size_t k = 0; k < changes.size(); ++k) {
    difference = std::max(difference, std::abs(ours.costs[k] / theirs.costs[k] - 1));
  }
  return fmt::format("{} | {:.1f} | {:.1f} | {:.0f} | {:.0f} | {:.0e}", changes.size(),
                     median(ours.microseconds), ours.mean(), median(theirs.microseconds),
                     theirs.mean(), difference);
}

void print_row(const std::string& path, bool dp) {
  const Case problem = io::read_case(path);
  Options options;
  options.threads = 1;
  const Result result = solve(problem, options);
  if (!result.schedule) {
    throw std::runtime_error(path + ": " + result.message);
  }
  const System system(problem);
  fmt::print("| {} | {} |\n", problem.name,
             dp ? dp_cells(system, result.multipliers)
                : dispatch_cells(system, result.schedule->thermal_on));
}

}  // namespace
}  // namespace penstock::micro

int main(int count, char** arguments) {
  const std::string table = count > 2 ? arguments[1] : "";
  if (table != "dp" && table != "dispatch") {
    fmt::print(stderr, "usage: micro_benchmark dp|dispatch CASE...\n");
    return 2;
  }
  fmt::print(
      "{}\n",
      table == "dp"
          ? "| case | units without ramps | ns | units with ramps | ns | ns, ramp DP alone |\n"
            "| --- | --- | --- | --- | --- | --- |"
          : "| case | changes | median µs | mean µs | Clp, median µs | Clp, mean µs | "
            "costs differ by |\n| --- | --- | --- | --- | --- | --- | --- |");
  try {
    for (int index = 2; index < count; ++index) {
      penstock::micro::print_row(arguments[index], table == "dp");
    }
  } catch (const std::exception& error) {
    fmt::print(stderr, "{}\n", error.what());
    return 1;
  }
}
