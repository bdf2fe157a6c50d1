#pragma once

#include <cstdint>
#include <vector>

#include "penstock/case.hpp"
#include "resources/thermal/thermal_model.hpp"

namespace penstock::resources {

/// On or off, indexed [unit][hour].
using Commitment = std::vector<std::vector<std::uint8_t>>;

/// Hydro units that can be scheduled as one and then share its output equally.
struct HydroGroup {
  HydroUnit merged;
  std::vector<int> members;
};

/// Energy or reserve to be had in any amount between two limits, hour by hour, at a price.
struct Offer {
  enum class Source { renewables, imports, exports, unserved, surplus, reserve_shortfall };
  Source source = Source::renewables;
  int tie = 0;
  std::vector<double> low_mw;
  std::vector<double> high_mw;
  Series price;

  bool is_reserve() const { return source == Source::reserve_shortfall; }
};

/// A valid case, arranged for solving. It refers to the case, which must outlive it.
struct System {
  explicit System(const Case& source);

  const ThermalModel& unit(int index) const { return models[model_of[index]]; }
  int units() const { return static_cast<int>(model_of.size()); }

  const Case& problem;
  int hours = 0;
  std::vector<ThermalModel> models;  ///< units that differ only in their labels share one
  std::vector<int> model_of;
  std::vector<int> copies;  ///< by model
  std::vector<HydroGroup> hydro;
  std::vector<std::vector<int>> rivers;  ///< the reservoirs of each, upstream first
  std::vector<int> downstream_of;        ///< by reservoir, or -1
  std::vector<Offer> offers;

  double capacity_mw = 0;    ///< more than any hour's supply, demand or reserve can be
  double price_scale = 1;    ///< a typical $/MWh of the fleet; positive
  double dearest_price = 1;  ///< the highest $/MWh that any unit asks, start-up included
  double cost_ceiling = 0;   ///< no schedule costs more
};

}  // namespace penstock::resources
