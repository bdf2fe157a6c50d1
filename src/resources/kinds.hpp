#pragma once

// The one list of the kinds of resource.

#include "penstock/case.hpp"
#include "resources/resource.hpp"

namespace penstock::resources {

struct System;

/// Calls `visit(kind, units)` for each list of the case whose members stand at a bus.
void for_each_kind(const Case& problem, const auto& visit) {
  visit(ResourceKind::thermal, problem.thermal);
  visit(ResourceKind::hydro, problem.hydro);
  visit(ResourceKind::renewable, problem.renewables);
  visit(ResourceKind::storage, problem.storage);
  visit(ResourceKind::exchange, problem.exchanges);
  visit(ResourceKind::reservoir, problem.reservoirs);
  visit(ResourceKind::pump, problem.pumps);
}

/// Whether some row needs the channel of levels.
bool weighs_levels(const Case& problem);

/// Fills `system.resources`, once its sites are known.
void add_resources(System& system);

/// Among schedules of the same output and cost, moves to one that users would expect.
void tidy_up(const System& system, Operation& operation);

}  // namespace penstock::resources
