#pragma once

#include "penstock/case.hpp"

namespace penstock::model {

/// `base` with the parts that a valid scenario replaces. The solver has its own way to do this.
Case with_variations(Case base, const Scenario& scenario);

}  // namespace penstock::model
