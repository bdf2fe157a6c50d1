#include <fmt/format.h>

#include <algorithm>
#include <array>

#include "generator/parts.hpp"
#include "model/steps.hpp"

namespace penstock::generator {
namespace {

struct ConstraintKind {
  const char* name;
  double period_hours;
  /// The limit, as a share of what the cheap schedule uses: below 1 a cap, above 1 a floor.
  double share_of_cheap_use;
  void (*weigh)(const ThermalUnit& unit, ConstraintTerm& term);
};

void weigh_emissions(const ThermalUnit& unit, ConstraintTerm& term) {
  const double tonnes_per_mwh = unit.fuel == "coal"  ? 0.95
                                : unit.fuel == "oil" ? 0.7
                                : unit.fuel == "gas" ? 0.55
                                                     : 0;
  term.output = tonnes_per_mwh;
  term.start = hundredths(0.5 * tonnes_per_mwh * unit.production.back().mw);
}

void weigh_inertia(const ThermalUnit& unit, ConstraintTerm& term) {
  const double seconds = unit.kind == "contract" ? 0 : unit.kind == "turbine" ? 3 : 5;
  term.on = tenths(seconds * unit.production.back().mw);
}

void weigh_oil(const ThermalUnit& unit, ConstraintTerm& term) {
  term.output = unit.fuel == "oil" ? 1 : 0;
}

void weigh_starts(const ThermalUnit& /*unit*/, ConstraintTerm& term) { term.start = 1; }

constexpr std::array<ConstraintKind, 4> constraint_kinds = {{
    {"co2", unlimited, 0.97, weigh_emissions},
    {"inertia", 0, 1.1, weigh_inertia},
    {"oil_contract", 168, 1.05, weigh_oil},
    {"starts", 24, 0.5, weigh_starts},
}};

/// The constraint's sum in each step or block. Its terms are of the thermal units `members`.
std::vector<double> use_by(const Schedule& schedule, const Case& problem,
                           const Constraint& constraint, const std::vector<int>& members) {
  const bool by_step = constraint.period_hours == 0;
  const double hours = by_step ? 1 : model::step_hours(problem);
  const int block = static_cast<int>(
      std::clamp(std::round(constraint.period_hours / hours), 1.0, 1.0 * problem.hours));
  std::vector<double> use((problem.hours + block - 1) / block);
  for (std::size_t k = 0; k < members.size(); ++k) {
    const ConstraintTerm& term = constraint.terms[k];
    bool was_on = problem.thermal[members[k]].initially_on;
    for (int t = 0; t < problem.hours; ++t) {
      const bool on = schedule.thermal_on[members[k]][t] != 0;
      use[t / block] +=
          hours * (term.output * schedule.thermal_mw[members[k]][t] + (on ? term.on : 0)) +
          (on && !was_on ? term.start : 0);
      was_on = on;
    }
  }
  return use;
}

}  // namespace

/// The kinds take turns. Further constraints of a kind split the fleet among them.
void add_constraints(const Recipe& recipe, const Schedule& cheap, Generated& made) {
  Case& problem = made.problem;
  const int kinds = static_cast<int>(constraint_kinds.size());
  for (int number = 0; number < recipe.constraints; ++number) {
    const ConstraintKind& kind = constraint_kinds[number % kinds];
    const int slices = (recipe.constraints - number % kinds + kinds - 1) / kinds;
    Constraint constraint;
    constraint.name = fmt::format("{}_{}", kind.name, number / kinds + 1);
    constraint.period_hours = kind.period_hours;
    std::vector<int> members;
    for (int unit = number / kinds % recipe.thermal_units; unit < recipe.thermal_units;
         unit += slices) {
      ConstraintTerm term{ResourceKind::thermal, problem.thermal[unit].name};
      kind.weigh(problem.thermal[unit], term);
      if (term.output + term.on + term.start > 0) {
        constraint.terms.push_back(std::move(term));
        members.push_back(unit);
      }
    }
    const bool is_cap = kind.share_of_cheap_use < 1;
    const std::vector<double> feasible = use_by(made.witness, problem, constraint, members);
    std::vector<double> limits = use_by(cheap, problem, constraint, members);
    for (std::size_t row = 0; row < limits.size(); ++row) {
      const double wanted = kind.share_of_cheap_use * limits[row];
      limits[row] = is_cap ? std::ceil(std::max(wanted, feasible[row]))
                           : std::floor(std::min(wanted, feasible[row]));
    }
    (is_cap ? constraint.maximum : constraint.minimum) = std::move(limits);
    problem.constraints.push_back(std::move(constraint));
  }
}

}  // namespace penstock::generator
