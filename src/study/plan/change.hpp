#pragma once

// What a plan's [[scenario]] or [[vary]] does to a case.

#include <array>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "penstock/case.hpp"
#include "study/horizon/window.hpp"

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
  product,
  constraint_limit,
  line_limit,
  line_outage,
};

/// In the order of the enumerators.
inline constexpr std::array<std::string_view, 13> quantity_names = {
    "demand",           "reserve",    "fuel_price",     "ramp",   "water",
    "inflow",           "renewables", "exchange_price", "outage", "product",
    "constraint_limit", "line_limit", "line_outage"};

inline std::string_view name_of(Quantity quantity) {
  return quantity_names.at(static_cast<std::size_t>(quantity));
}

/// It takes names, and no factor.
inline bool is_outage(Quantity quantity) {
  return quantity == Quantity::outage || quantity == Quantity::line_outage;
}

/// The parts that meet every condition given; with none, all that the quantity applies to.
struct Selection {
  std::string kind;
  std::string fuel;
  std::vector<std::string> units;

  bool is_everything() const { return kind.empty() && fuel.empty() && units.empty(); }
};

struct Change {
  Quantity quantity = Quantity::demand;
  Selection selection;
  Series factor = 1.0;
  std::optional<Period> outage_hours;  ///< absent: throughout
  std::string place;                   ///< in the plan, to begin a message with
  bool is_sudden = false;
};

/// The names of the parts that a change acts on. An outage that names none takes thermal units.
std::vector<std::string> selected_units(const Case& problem, const Change& change);

/// Why the change cannot be meant for this case: a part that it lacks, or nothing to act on.
std::vector<std::string> change_faults(const Case& problem, const Change& change);

/// Changes the case's scenarios too. An outage's hours count from the beginning of `member`, which
/// is in the case's steps and may reach beyond them.
void apply_change(Case& problem, const Change& change, Window member);
inline void apply_change(Case& problem, const Change& change) {
  apply_change(problem, change, {0, problem.hours});
}

/// An infinite limit stays as it is.
Series scaled(const Series& series, const Series& factor);

}  // namespace penstock::study
