#pragma once

// When a thermal unit is on: the three-binary form, with the minimum-time rows of Rajan and Takriti
// (2005) and the start-up costs of Knueven, Ostrowski and Watson (2020), which match starts to
// stops.

#include <cstdint>
#include <span>
#include <vector>

#include "milp/model.hpp"
#include "model/outages.hpp"
#include "model/rules.hpp"
#include "penstock/case.hpp"

namespace penstock::milp {

enum class Fixing : std::int8_t { free = -1, off = 0, on = 1 };

/// Indexed [thermal unit][hour]. An empty table, or an empty row, fixes nothing.
using Fixings = std::vector<std::vector<Fixing>>;

inline std::span<const Fixing> fixings_of_unit(const Fixings& fixed, std::size_t unit) {
  return fixed.empty() ? std::span<const Fixing>() : fixed[unit];
}

/// A unit under the rules of its case.
struct UnitRules {
  UnitRules(const Case& problem, const ThermalUnit& thermal);

  bool pglib() const { return rules == Rules::pglib; }
  double first_hour_mw(int hour) const { return model::first_hour_cap(unit, rules, hour); }
  double last_hour_mw(int hour) const { return model::last_hour_cap(unit, rules, hour); }
  double last_hour_floor_mw(int hour) const {
    return model::trips_after(unit, hour) ? 0 : unit.shutdown_minimum_mw;
  }

  const ThermalUnit& unit;
  Rules rules;
  int hours;
  int minimum_up;  ///< whole hours
  int minimum_down;
};

/// By hour. A unit stops in its first hour off.
struct Commitment {
  std::vector<Expression> on;
  std::vector<Expression> start;
  std::vector<Expression> stop;
};

/// `fixed` may be empty. `start_on` is the commitment of the starting solution.
Commitment add_commitment(Model& model, const UnitRules& rules, std::span<const Fixing> fixed,
                          std::span<const std::uint8_t> start_on);

}  // namespace penstock::milp
