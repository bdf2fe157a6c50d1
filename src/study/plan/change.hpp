#pragma once

// What a scenario or a sensitivity does to a case.

#include <array>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "penstock/case.hpp"

namespace penstock::study {

enum class Quantity {
  demand,
  reserve,
  fuel_price,
  ramp,
  water,  ///< hydro budgets and reservoir inflows
  inflow,
  renewables,
  exchange_price,
  outage,
};

/// In the order of the enumerators.
inline constexpr std::array<std::string_view, 9> quantity_names = {
    "demand", "reserve",    "fuel_price",     "ramp",  "water",
    "inflow", "renewables", "exchange_price", "outage"};

/// The units that meet every condition given; with none, all that the quantity applies to.
struct Selection {
  std::string kind;
  std::string fuel;
  std::vector<std::string> units;

  bool is_everything() const { return kind.empty() && fuel.empty() && units.empty(); }
};

struct Change {
  Quantity quantity = Quantity::demand;
  Selection selection;
  double factor = 1;
  std::optional<Period> outage_hours;  ///< absent: the whole horizon
  std::string place;                   ///< in the plan, to begin a message with
};

/// The names of the units that a change acts on. An outage that names none takes thermal units.
std::vector<std::string> selected_units(const Case& problem, const Change& change);

/// Why the change cannot be meant for this case: a unit that it lacks, or nothing to act on.
std::vector<std::string> change_faults(const Case& problem, const Change& change);

void apply_change(Case& problem, const Change& change);

Series scaled(const Series& series, double factor);

}  // namespace penstock::study
