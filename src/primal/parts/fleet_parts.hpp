#pragma once

// A large fleet dealt into like parts, each of which is a case of its own. A part is asked for what
// its units give at the multipliers, and for an equal share of what the whole fleet's answer
// misses. So the parts clear at nearly the same prices, and their schedules add up to one of the
// whole.

#include <span>
#include <vector>

#include "primal/dispatch/dispatch.hpp"

namespace penstock::primal {

struct FleetPart {
  std::vector<int> units;
  std::vector<int> resources;  ///< in rising order
};

/// Output and spinning reserve, by hour.
struct Service {
  std::vector<double> mw;
  std::vector<double> reserve_mw;

  void add(const Service& other, double factor);
  void fields(auto& archive) { archive(mw, reserve_mw); }
};

/// None if the fleet is too small, has more than demand and reserve to tie it, or has a resource
/// that cannot be taken out of it. The parts do not depend on the layout of ranks and threads.
std::vector<FleetPart> deal_fleet(const System& system);

/// The case of one of `count` parts, which has that share of every offer.
Case case_of_part(const System& system, const FleetPart& part, int count, Service asked);

/// What a part has found.
struct PartSchedule {
  Schedule schedule;
  Prices prices;
  std::vector<resources::Plan> plans;

  void fields(auto& archive) { archive(schedule, prices, plans); }
};

/// The schedule of the whole, from those of the parts. Its prices are the means of theirs.
Dispatch::Completed join_parts(const System& system, std::span<const FleetPart> parts,
                               std::vector<PartSchedule> found);

}  // namespace penstock::primal
