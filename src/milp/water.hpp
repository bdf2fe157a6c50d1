#pragma once

// Reservoirs, the pumps between them, and the cost of the future that their final volumes leave.

#include "milp/resources.hpp"
#include "milp/site.hpp"

namespace penstock::milp {

struct Water {
  std::vector<Hourly> release;
  std::vector<Offer> reservoirs;
  std::vector<Hourly> pump_flow;
  std::vector<Hourly> pump_mw;
  Expression future_cost;
};

Water add_water(const Site& site, const Schedule& start);

}  // namespace penstock::milp
