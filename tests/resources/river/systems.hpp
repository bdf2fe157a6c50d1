#pragma once

#include "generator/generate.hpp"
#include "penstock/solve.hpp"
#include "support/random_cases.hpp"

namespace penstock {

inline Result solve_on(const Case& problem, int threads = 1) {
  Options options;
  options.threads = threads;
  return solve(problem, options);
}

inline void add_rules(test::Dice& dice, int hours, Reservoir& lake) {
  const TurbinePoint top = lake.turbine.back();
  const double slope = top.mw / top.flow;
  if (dice.one_in(2)) {
    lake.head_planes = {
        {0, 1.1 * slope, 0, 0},
        {0.05 * top.mw, 0.7 * slope, 0.2 * top.mw / lake.maximum_volume, -0.05 * slope}};
  }
  if (dice.one_in(3)) {
    lake.release_ramp_limit = top.flow / 4;
  }
  std::vector<double> caps;
  for (int hour = 0; hour < hours; ++hour) {
    caps.push_back(top.mw * (dice.one_in(4) ? dice.whole(0, 9) / 10.0 : 1));
    lake.maximum_volume_by_step.push_back(lake.maximum_volume * dice.whole(7, 10) / 10);
    lake.minimum_release_by_step.push_back(lake.minimum_release * dice.whole(0, 2));
  }
  lake.maximum_mw = caps;
  lake.water_value = dice.whole(0, 8) * slope;
  lake.final_volume = 0.8 * lake.initial_volume;
}

/// Synthetic, with every rule of water. Some of its rivers remain networks.
inline Case hydro_system(int seed, int reservoirs, int hours, int scenarios = 0) {
  test::Dice dice(seed);
  Case problem = generator::generate({.thermal_units = 4,
                                      .hydro_units = seed % 2,
                                      .reservoirs = reservoirs,
                                      .rivers = (reservoirs + 1) / 2,
                                      .hours = hours,
                                      .seed = static_cast<std::uint64_t>(seed),
                                      .scenarios = scenarios})
                     .problem;
  problem.unserved_price = 500;
  problem.reserve_shortfall_price = 100;
  std::vector<Reservoir>& lakes = problem.reservoirs;
  for (Reservoir& lake : lakes) {
    add_rules(dice, hours, lake);
  }
  if (dice.one_in(2)) {
    problem.pumps = {{"pump", "", lakes[1].name, lakes[0].name, 20, 0.5 * dice.whole(0, 2)}};
  }
  for (int count = dice.whole(0, 3); count > 0; --count) {
    FutureCut& cut = problem.future_cost.emplace_back(FutureCut{-3e6, {}});
    for (const Reservoir* lake : {&lakes.front(), &lakes.back()}) {
      cut.terms.push_back({lake->name, -1.0 * dice.whole(0, 20)});
      cut.cost -= cut.terms.back().per_volume * lake->initial_volume;
    }
  }
  return problem;
}

/// Synthetic. Its cuts make one basin that is too large for rounds of subproblems.
inline generator::Recipe large_basin() {
  return {.thermal_units = 12,
          .hydro_units = 1,
          .reservoirs = 64,
          .hours = 24,
          .heads = true,
          .pumps = 2,
          .cuts = 5};
}

}  // namespace penstock
