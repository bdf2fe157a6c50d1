#include "resources/thermal/thermal.hpp"

namespace penstock::resources {

const Response& ThermalSolver::solve(const ThermalModel& unit, const Prices& prices,
                                     std::span<const Duty> duties,
                                     std::span<const double> on_price) {
  response_.mw.resize(unit.hours);
  response_.reserve_mw.resize(unit.hours);
  response_.runs.clear();
  response_.value = unit.contradictory ? impossible : 0;
  if (unit.contradictory) {
    return response_;
  }
  const bool may_stay_off =
      duties.empty() ? unit.may_stay_off : std::ranges::count(duties, Duty::on) == 0;
  duties = duties.empty() ? unit.duties : duties;
  // Ramps only take away, so a unit that would stay off without them stays off with them.
  if (!unit.ramped || may_stay_off) {
    const StageCosts costs = stage_costs_.compute(unit, prices, on_price);
    if (may_stay_off && unit.startup[0].cost >= 0 &&
        !any_negative(costs[middle_hour], unit.hours)) {
      return response_;
    }
    if (!unit.ramped || !unit.before.on) {
      response_.value =
          commitment_dp_.solve(unit, costs, duties, unit.before, IdleStates::never, response_.runs);
      if (!unit.ramped || response_.runs.empty()) {
        choose_outputs(unit, prices, response_);
        return response_;
      }
    }
  }
  const RampStages stages{unit, prices, duties, on_price};
  if (unit.regions.size() == 1 || !nonconvex_ramp_dp_.solve(stages, most_labels_, response_)) {
    ramp_dp_.solve(stages, response_);
  }
  return response_;
}

double estimated_work(const ThermalModel& unit) {
  const double corners = static_cast<double>(unit.curve.size());
  const double regions = static_cast<double>(unit.regions.size());
  return unit.hours * (unit.ramped ? (30 + 10 * corners) * regions * regions : 6 + corners);
}

}  // namespace penstock::resources
