#include <algorithm>

#include "model/limits.hpp"
#include "model/validation/whole_checks.hpp"

namespace penstock::model {
namespace {

/// Each of these becomes a number in every step of the problem that is solved.
std::size_t entry_count(const Case& problem) {
  std::size_t count = 0;
  for_each_group(problem, [&](const auto& units) {
    for (const auto& unit : units) {
      if constexpr (requires { unit.reserve_offers; }) {
        count += unit.reserve_offers.size();
      }
    }
  });
  for (const ThermalUnit& unit : problem.thermal) {
    count += unit.offline_reserves.size();
  }
  for (const Reservoir& lake : problem.reservoirs) {
    count += lake.head_planes.size();
  }
  for (const Constraint& constraint : problem.constraints) {
    count += constraint.terms.size() + 1;
  }
  return count + problem.reserve_products.size();
}

std::size_t outage_pair_count(const Case& problem) {
  const std::size_t watched = std::ranges::count_if(problem.lines, [](const Line& line) {
    return !line.emergency_limit_mw.is_constant() || line.emergency_limit_mw[0] != unlimited;
  });
  return watched * std::ranges::count(problem.lines, true, &Line::contingency);
}

}  // namespace

bool check_size(const Case& problem, int steps, Faults& faults) {
  std::size_t units = 0;
  for_each_resource_group(problem, [&](const auto& group) { units += group.size(); });
  const std::size_t branches = problem.lines.size() + problem.links.size();
  const auto within = [&](std::size_t count, std::size_t limit, std::string_view what) {
    if (count > limit) {
      faults.add("the case has {} {}, beyond the limit of {}", count, what, limit);
    }
    return count <= limit;
  };
  if (!within(units, limits::units, "units")) {
    return false;
  }
  if (units * steps > limits::unit_hours) {
    faults.add("{} units over {} hours are beyond the limit of {} unit-hours", units, steps,
               limits::unit_hours);
    return false;
  }
  const std::size_t scenarios = problem.scenarios.size();
  return within(problem.buses.size(), limits::buses, "buses") &&
         within(branches, limits::branches, "lines and links") &&
         within(problem.reserve_products.size(), limits::reserve_products, "reserve products") &&
         within(problem.constraints.size(), limits::constraints, "constraints") &&
         within(problem.future_cost.size(), limits::future_cuts, "cuts of future cost") &&
         within(scenarios, limits::scenarios, "scenarios") &&
         within((problem.buses.size() + branches) * steps, limits::grid_steps,
                "buses, lines and links times steps") &&
         within(outage_pair_count(problem), limits::outage_pairs,
                "lines with an emergency limit times contingencies") &&
         within(entry_count(problem) * steps, limits::entry_steps,
                "offers, terms and head planes times steps") &&
         within((units + problem.buses.size()) * steps * scenarios, limits::scenario_unit_steps,
                "units and buses times steps times scenarios");
}

}  // namespace penstock::model
