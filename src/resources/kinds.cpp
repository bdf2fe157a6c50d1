#include "resources/kinds.hpp"

#include <algorithm>

#include "resources/hydro/hydro.hpp"
#include "resources/river/basins.hpp"
#include "resources/river/spill.hpp"
#include "resources/storage/storage.hpp"

namespace penstock::resources {

bool weighs_levels(const Case& problem) {
  return std::ranges::any_of(problem.storage,
                             [](const StorageUnit& unit) { return !unit.reserve_offers.empty(); });
}

void add_resources(System& system) {
  // Stores come last, since they narrow their limits by what the others can do.
  for (const auto add : {add_hydro_groups, add_basins, add_storage_units}) {
    const std::size_t known = system.resources.size();
    add(system);
    for (const auto& resource : std::span(system.resources).subspan(known)) {
      std::ranges::move(resource->reach(), std::back_inserter(system.reaches));
    }
  }
}

void tidy_up(const System& system, Operation& operation) {
  keep_unneeded_spill(system, operation.reservoir_water_values, operation.schedule);
}

}  // namespace penstock::resources
