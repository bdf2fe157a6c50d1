#include "resources/river/conflicts.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <map>

#include "lp/interior/interior_point.hpp"
#include "model/diagnosis/wording.hpp"
#include "model/rules.hpp"
#include "model/scenarios.hpp"
#include "model/steps.hpp"
#include "resources/river/basin_lp.hpp"

namespace penstock::resources {
namespace {

/// Water costs up to this much more early, far upstream or a pump away, so that it is put where it
/// is missed.
constexpr double preference = 0.1;
constexpr int most_elastic_steps = 150;
constexpr double elastic_gap = 1e-7;
constexpr double least_listed_share = 1e-3;  // of all the water that is added or taken
constexpr std::size_t most_reservoirs_listed = 8;

/// Columns, by step, that add water to a reservoir or take it away.
struct Remedy {
  int reservoir = 0;
  bool adds = false;
  std::vector<int> columns;
};

/// No remedy needs more in one step.
double all_water(const Case& problem, const Basin& basin) {
  double sum = 1;
  for (const int index : basin.reservoirs) {
    const Reservoir& lake = problem.reservoirs[index];
    double most = 0;
    for (int step = 0; step < problem.hours; ++step) {
      most = std::max(most, model::maximum_volume(lake, step) + std::abs(lake.inflow[step]) +
                                model::minimum_release(lake, step));
    }
    sum += most + lake.initial_volume + std::ranges::max(lake.initial_release.values());
  }
  return sum;
}

std::vector<Remedy> add_elastic_basin(lp::Simplex& lp, const Case& problem, const Waterways& ways,
                                      const Basin& basin) {
  const auto add_power_column = [&](ResourceKind, int, int, double, std::span<const lp::Entry> own,
                                    const lp::Range& range,
                                    double) { return lp.add_column(own, range, 0); };
  const double most = all_water(problem, basin);
  std::vector<Remedy> remedies;
  for (const ReservoirBlock& block :
       add_basin(lp, problem, ways, basin, add_power_column, 0).reservoirs) {
    const double upstream =
        ways.distance_of[block.reservoir] / (1.0 * std::ssize(basin.reservoirs));
    for (const bool adds : {true, false}) {
      Remedy& remedy = remedies.emplace_back(Remedy{block.reservoir, adds, {}});
      const bool goes_by_pump =
          std::ranges::count(adds ? ways.pump_from : ways.pump_to, block.reservoir) > 0;
      for (int step = 0; step < problem.hours; ++step) {
        const lp::Entry entry{block.first_row + step, adds ? -1.0 : 1.0};
        const double early = 1 - step / (1.0 * problem.hours);
        remedy.columns.push_back(lp.add_column(
            {&entry, 1}, {0, most}, 1 + preference * (early + upstream + (goes_by_pump ? 1 : 0))));
      }
    }
  }
  return remedies;
}

/// Shows the optimum in `lp`. False unless it is found, and proven to need some remedy.
bool needs_remedies(lp::Simplex& lp, const std::function<bool()>& should_stop) {
  const lp::Program program = lp.program();
  lp::InteriorPoint method(program, {});
  for (int count = 0; count < most_elastic_steps && !should_stop() && method.step(); ++count) {
    if (method.infeasibility() < model::tolerance &&
        method.complementarity() < elastic_gap * (1 + method.objective())) {
      break;
    }
  }
  lp.show(method.values(), method.duals());
  return lp::proven_bound(program, method.duals()) > std::max(model::tolerance, lp.objective() / 2);
}

/// `problem` is in steps, and has no future cost.
void list_conflicts(const Case& problem, const model::Wording& say, const std::string& prefix,
                    const std::function<bool()>& should_stop,
                    std::multimap<double, std::string, std::greater<>>& lines) {
  const Waterways ways(problem);
  for (const Basin& basin : ways.basins) {
    lp::Simplex lp;
    const std::vector<Remedy> remedies = add_elastic_basin(lp, problem, ways, basin);
    if (!needs_remedies(lp, should_stop)) {
      continue;
    }
    const double least = least_listed_share * lp.objective() / problem.hours;
    for (const auto& [reservoir, adds, columns] : remedies) {
      std::vector<int> steps;
      double total = 0;
      for (int step = 0; step < problem.hours; ++step) {
        if (const double amount = lp.value(columns[step]); amount > least) {
          steps.push_back(step);
          total += amount;
        }
      }
      if (!steps.empty()) {
        lines.emplace(total, fmt::format("\n{}{}: reservoir \"{}\" has too {} water, by {}", prefix,
                                         say.listed(steps), problem.reservoirs[reservoir].name,
                                         adds ? "little" : "much", say.in_hours(total)));
      }
    }
  }
}

}  // namespace

std::string river_conflicts(const Case& problem, const std::function<bool()>& should_stop) {
  const model::Wording say(model::step_hours(problem));
  const bool has_scenarios = !problem.scenarios.empty();
  std::multimap<double, std::string, std::greater<>> lines;
  for (int scenario = 0; scenario < model::scenario_count(problem) && lines.empty(); ++scenario) {
    Case rivers = model::in_steps(model::scenario_case(problem, scenario));
    rivers.future_cost.clear();
    for (Reservoir& lake : rivers.reservoirs) {
      lake.water_value = 0;
    }
    list_conflicts(rivers, say,
                   has_scenarios ? "scenario \"" + problem.scenarios[scenario].name + "\", " : "",
                   should_stop, lines);
  }
  std::string text;
  std::size_t listed = 0;
  for (auto line = lines.begin(); line != lines.end() && listed < most_reservoirs_listed;
       ++line, ++listed) {
    text += line->second;
  }
  return listed < lines.size() ? fmt::format("{}\nand {} more", text, lines.size() - listed) : text;
}

}  // namespace penstock::resources
