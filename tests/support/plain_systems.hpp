#pragma once

// Systems simple enough that their prices and costs can be worked out on paper.

#include "penstock/case.hpp"

namespace penstock::test {

/// On from the start, with no ramps or minimum times.
inline ThermalUnit plain_unit(std::string name, double minimum_mw, double maximum_mw, double price,
                              double no_load_cost = 0, std::string bus = {}) {
  ThermalUnit unit;
  unit.name = std::move(name);
  unit.minimum_mw = minimum_mw;
  unit.maximum_mw = maximum_mw;
  unit.production = {{minimum_mw, no_load_cost + price * minimum_mw},
                     {maximum_mw, no_load_cost + price * maximum_mw}};
  unit.initially_on = true;
  unit.initial_hours_on = 1;
  unit.initial_mw = minimum_mw;
  unit.bus = std::move(bus);
  return unit;
}

inline Case one_bus(std::vector<double> demand_mw, std::vector<ThermalUnit> units) {
  Case problem;
  problem.hours = static_cast<int>(demand_mw.size());
  problem.demand_mw = std::move(demand_mw);
  problem.thermal = std::move(units);
  return problem;
}

/// Three equal lines, with 100 MW of demand at "c" for two hours. A unit at "a" costs $10/MWh and
/// one at "c" $50. Two thirds of the first's output take the line "ac", whose limit is 40 MW, and
/// 50 MW after an outage.
inline Case triangle() {
  Case problem = one_bus(
      {100, 100}, {plain_unit("far", 0, 200, 10, 0, "a"), plain_unit("near", 0, 200, 50, 0, "c")});
  problem.buses = {{"a", 0.0}, {"b", 0.0}, {"c", 100.0}};
  for (const std::string name : {"ab", "bc", "ac"}) {
    Line& line = problem.lines.emplace_back();
    line.name = name;
    line.from = name.substr(0, 1);
    line.to = name.substr(1);
    line.susceptance = 1;
  }
  problem.lines[2].limit_mw = 40.0;
  problem.lines[2].emergency_limit_mw = 50.0;
  return problem;
}

}  // namespace penstock::test
