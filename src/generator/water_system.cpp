#include <fmt/format.h>

#include <algorithm>

#include "generator/parts.hpp"
#include "model/rules.hpp"
#include "model/steps.hpp"
#include "penstock/error.hpp"

namespace penstock::generator {
namespace {

/// $/MWh of stored energy at the initial volumes: near the cost of the steam units.
constexpr double usual_water_price = 24;
/// By how much that price rises and falls between empty and full lakes, as a share.
constexpr double water_price_spread = 0.6;

/// A plane for each segment of the turbine curve, a little above it at the initial volume.
void add_head_planes(Reservoir& lake, Random& random) {
  const double head_swing = random.between(0.08, 0.25);  // between empty and full, as a share
  const auto rounded_up = [](double value) { return std::ceil(value * 1e6) / 1e6; };
  for (std::size_t k = 1; k < lake.turbine.size(); ++k) {
    const TurbinePoint& from = lake.turbine[k - 1];
    const TurbinePoint& to = lake.turbine[k];
    HeadPlane& plane = lake.head_planes.emplace_back();
    plane.per_flow = rounded_up((to.mw - from.mw) / (to.flow - from.flow));
    // The first plane passes through zero, so that an idle plant stays feasible at any volume.
    plane.per_volume = rounded_up(head_swing * from.mw / lake.maximum_volume);
    plane.per_spill = -rounded_up(0.02 * from.mw / lake.turbine.back().flow);
    plane.mw =
        rounded_up(from.mw - plane.per_flow * from.flow - plane.per_volume * lake.initial_volume);
  }
}

/// Wide enough for the witness, whose release follows what arrives, in any scenario.
double release_ramp(const Reservoir& lake, const std::vector<double>& release,
                    const Recipe& recipe) {
  const double spread = recipe.scenarios > 0 ? inflow_spread : 0;
  double change = 0;
  for (std::size_t t = 1; t < release.size(); ++t) {
    change = std::max(change, std::abs(release[t] - release[t - 1]));
  }
  change += 2 * spread * std::ranges::max(release);
  return std::ceil(std::max(0.25 * lake.turbine.back().flow, change * 60 / recipe.step_minutes));
}

/// MWh from a unit of each lake's water on its way to the sea, and the lake at which it leaves.
struct Descent {
  double mwh_per_volume = 0;
  std::size_t last_lake = 0;
};

std::vector<Descent> descents(const std::vector<Reservoir>& lakes) {
  const std::vector<int> below = model::downstream_indices(lakes);
  std::vector<Descent> ways(lakes.size());
  for (std::size_t lake = lakes.size(); lake-- > 0;) {
    ways[lake] = below[lake] < 0 ? Descent{0, lake} : ways[below[lake]];
    ways[lake].mwh_per_volume += lakes[lake].turbine[1].mw / lakes[lake].turbine[1].flow;
  }
  return ways;
}

}  // namespace

void add_heads(const Recipe& recipe, Random random, Generated& made) {
  Case& problem = made.problem;
  for (std::size_t index = 0; index < problem.reservoirs.size(); ++index) {
    Reservoir& lake = problem.reservoirs[index];
    add_head_planes(lake, random);
    if (random.chance(0.25)) {
      lake.release_ramp_limit = release_ramp(lake, made.witness.reservoir_release[index], recipe);
    }
    if (random.chance(0.1)) {  // room is kept for a flood in the second half
      lake.maximum_volume_by_step.assign(problem.hours, tenths(0.8 * lake.maximum_volume));
      std::fill_n(lake.maximum_volume_by_step.begin(), (problem.hours + 1) / 2,
                  lake.maximum_volume);
    }
  }
}

void add_pumps(const Recipe& recipe, Random random, Generated& made) {
  std::vector<const Reservoir*> upper;
  for (const Reservoir& lake : made.problem.reservoirs) {
    if (!lake.downstream.empty()) {
      upper.push_back(&lake);
    }
  }
  if (recipe.pumps > 0 && upper.empty()) {
    throw InputError("a pump needs a river of at least two reservoirs");
  }
  for (int number = 0; number < recipe.pumps; ++number) {
    const Reservoir& lake = *upper[random.whole(0, static_cast<int>(upper.size()) - 1)];
    const double efficiency = random.between(0.72, 0.8);
    const double mw_per_flow = lake.turbine[1].mw / lake.turbine[1].flow / efficiency;
    made.problem.pumps.push_back({fmt::format("pump_{}", number + 1), "", lake.downstream,
                                  lake.name, std::round(lake.turbine.back().flow / 2),
                                  std::ceil(mw_per_flow * 1e4) / 1e4});
    made.witness.pump_flow.emplace_back(made.problem.hours);
  }
}

/// The future cost of each river is a parabola in its stored energy, 0 at the initial volumes. Each
/// cut touches their sum at a random point, and the first at the initial volumes.
void add_future_cost(const Recipe& recipe, Random random, Generated& made) {
  std::vector<Reservoir>& lakes = made.problem.reservoirs;
  const std::vector<Descent> ways = descents(lakes);
  std::vector<double> river_mwh(lakes.size());
  for (std::size_t lake = 0; lake < lakes.size(); ++lake) {
    river_mwh[ways[lake].last_lake] += ways[lake].mwh_per_volume * lakes[lake].maximum_volume;
    lakes[lake].final_volume = lakes[lake].minimum_volume;
  }
  for (int number = 0; number < recipe.cuts; ++number) {
    FutureCut& cut = made.problem.future_cost.emplace_back();
    const double wetness = number == 0 ? 0 : random.between(-0.4, 0.3);
    std::vector<double> river_price(lakes.size());
    for (std::size_t river = 0; river < lakes.size(); ++river) {
      if (river_mwh[river] > 0) {
        const double filled = wetness + (number == 0 ? 0 : random.between(-0.1, 0.1));
        const double fall = usual_water_price * water_price_spread * filled;
        river_price[river] = usual_water_price - fall;
        cut.cost -= fall * filled * river_mwh[river] / 2;
      }
    }
    for (std::size_t lake = 0; lake < lakes.size(); ++lake) {
      const double value =
          hundredths(river_price[ways[lake].last_lake] * ways[lake].mwh_per_volume);
      cut.terms.push_back({lakes[lake].name, -value});
      cut.cost += value * lakes[lake].initial_volume;
    }
    cut.cost = hundredths(cut.cost);
  }
}

HourlyTable passing_releases(const Case& problem) {
  const std::vector<int> below = model::downstream_indices(problem.reservoirs);
  HourlyTable flow(below.size(), std::vector<double>(problem.hours));
  for (std::size_t index = 0; index < below.size(); ++index) {
    const Reservoir& lake = problem.reservoirs[index];
    const int delay = static_cast<int>(std::lround(lake.delay_hours / model::step_hours(problem)));
    for (int t = 0; t < problem.hours; ++t) {
      flow[index][t] += lake.inflow[t];
      if (below[index] >= 0) {
        flow[below[index]][t] += t < delay ? lake.initial_release[0] : flow[index][t - delay];
      }
    }
  }
  return flow;
}

}  // namespace penstock::generator
