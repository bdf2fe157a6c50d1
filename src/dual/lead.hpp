#pragma once

#include <vector>

#include "couplings/row.hpp"
#include "resources/system.hpp"

namespace penstock::dual {

/// A relaxation's answer in one scenario, from which a schedule can be built.
struct Lead {
  couplings::RowPrices prices;
  resources::Commitment commitment;
  std::vector<resources::Plan> plans;  ///< by resource; an empty one is not known
};

/// By slot of the ScenarioSet: the latest lead. The parts of the solver hand prices on through it.
using Leads = std::vector<Lead>;

}  // namespace penstock::dual
