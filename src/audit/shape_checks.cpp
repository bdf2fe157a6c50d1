#include <algorithm>
#include <cmath>
#include <set>
#include <tuple>

#include "audit/checks.hpp"

namespace penstock::model {
namespace {

class ShapeCheck {
 public:
  ShapeCheck(const Case& problem, Findings& found) : case_(problem), found_(found) {}

  template <typename Part, typename Row>
  void table(std::string_view what, std::string_view label, const std::vector<Part>& parts,
             const std::vector<Row>& rows, bool may_be_empty = false) {
    if (rows.size() != parts.size()) {
      if (!may_be_empty || !rows.empty()) {
        found_.add("the schedule has {} for {} of the case's {} {}{}", what, rows.size(),
                   parts.size(), label, label.ends_with('s') ? "es" : "s");
      }
      return;
    }
    for (std::size_t i = 0; i < parts.size(); ++i) {
      if (!may_be_empty || !rows[i].empty()) {
        row(what, {label, parts[i].name}, rows[i]);
      }
    }
  }

  void levels(const HourlyTable& stated) {
    table("a fill", "storage unit", case_.storage, stated, true);
    for (std::size_t i = 0; i < case_.storage.size(); ++i) {
      const StorageUnit& unit = case_.storage[i];
      if ((unit.cyclic || std::ranges::max(unit.inflow_mw.values()) > 0) &&
          (i >= stated.size() || stated[i].empty())) {
        found_.add("the schedule lacks the fill of storage unit {}", in_quotes(unit.name));
      }
    }
  }

  void total(const std::vector<double>& mw) {
    if (!mw.empty() && std::ssize(mw) != case_.hours) {
      found_.add("a shortfall or surplus has {} values for {} {}s", mw.size(), case_.hours,
                 found_.step_word());
    }
  }

  void reserves(const std::vector<HeldReserve>& all) {
    std::set<std::tuple<ResourceKind, int, int>> seen;
    for (const auto& [kind, resource, product, mw] : all) {
      if (std::ranges::count(all_resource_kinds, kind) == 0 || resource < 0 ||
          resource >= count_of(case_, kind) || product < 0 ||
          product >= std::ssize(case_.reserve_products)) {
        found_.add("the schedule holds reserve of a resource or product that the case lacks");
        continue;
      }
      const Party holder{kind_label(kind), name_of(case_, kind, resource)};
      if (!seen.emplace(kind, resource, product).second) {
        found_.add("{} holds product {} twice", holder.text(),
                   in_quotes(case_.reserve_products[product].name));
      }
      row("a reserve product", holder, mw);
    }
  }

 private:
  template <typename Row>
  void row(std::string_view what, const Party& party, const Row& values) {
    const auto odd = std::ranges::find_if(values, [](double x) { return !std::isfinite(x); });
    if (std::ssize(values) != case_.hours) {
      found_.add("{} of {} has {} values for {} {}s", what, party.text(), values.size(),
                 case_.hours, found_.step_word());
    } else if (odd != values.end()) {
      found_.add_at(static_cast<int>(odd - values.begin()), "{} of {} is not a finite number", what,
                    party.text());
    }
  }

  const Case& case_;
  Findings& found_;
};

}  // namespace

void check_shape(const Case& problem, const Schedule& schedule, Findings& found) {
  if (!schedule.scenarios.empty()) {
    found.add("the schedule has {} scenarios where the case has none", schedule.scenarios.size());
    return;
  }
  ShapeCheck check(problem, found);
  check.table("commitment", "thermal unit", problem.thermal, schedule.thermal_on);
  check.table("output", "thermal unit", problem.thermal, schedule.thermal_mw);
  check.table("output", "hydro unit", problem.hydro, schedule.hydro_mw);
  check.table("output", "renewable unit", problem.renewables, schedule.renewable_mw);
  check.table("output", "storage unit", problem.storage, schedule.storage_mw);
  check.levels(schedule.storage_fill);
  check.table("flow", "exchange", problem.exchanges, schedule.exchange_mw);
  check.table("output", "reservoir", problem.reservoirs, schedule.reservoir_mw);
  check.table("release", "reservoir", problem.reservoirs, schedule.reservoir_release);
  check.table("flow", "pump", problem.pumps, schedule.pump_flow);
  check.table("flow", "link", problem.links, schedule.link_mw);
  check.table("unserved energy", "bus", problem.buses, schedule.bus_unserved_mw, true);
  check.table("surplus", "bus", problem.buses, schedule.bus_surplus_mw, true);
  check.total(schedule.unserved_mw);
  check.total(schedule.surplus_mw);
  check.total(schedule.reserve_shortfall_mw);
  check.reserves(schedule.reserves);
}

}  // namespace penstock::model
