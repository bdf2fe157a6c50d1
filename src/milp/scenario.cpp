#include "milp/scenario.hpp"

#include "model/storage.hpp"

namespace penstock::milp {
namespace {

int resource_of(const Case& problem, const ConstraintTerm& term) {
  switch (term.kind) {
    case ResourceKind::thermal:
      return index_by_name(problem.thermal, term.resource);
    case ResourceKind::hydro:
      return index_by_name(problem.hydro, term.resource);
    case ResourceKind::renewable:
      return index_by_name(problem.renewables, term.resource);
    case ResourceKind::storage:
      return index_by_name(problem.storage, term.resource);
    case ResourceKind::exchange:
      return index_by_name(problem.exchanges, term.resource);
    case ResourceKind::reservoir:
      return index_by_name(problem.reservoirs, term.resource);
    default:
      return index_by_name(problem.pumps, term.resource);
  }
}

}  // namespace

ScenarioModel::ScenarioModel(Site site, const Schedule& start,
                             std::vector<std::optional<Commitment>> common, const Fixings& fixed)
    : site_(site),
      reserves_(site, start),
      buses_(site),
      above_minimums_mw_(site.problem.hours),
      below_maximums_mw_(site.problem.hours) {
  const Case& problem = site.problem;
  for (int index = 0; index < std::ssize(problem.thermal); ++index) {
    add_thermal_unit(index, start, std::move(common[index]), fixed);
  }
  add_other_resources(start);
  buses_.add_links(start);
  site.model.begin_block({"system", problem.name});
  reserves_.require_spinning(start);
  buses_.add_shortfalls(start);
  add_fleet_limits();
  reserves_.require_products();
  for (int index = 0; index < std::ssize(problem.constraints); ++index) {
    add_constraint(index);
  }
}

void ScenarioModel::add_thermal_unit(int index, const Schedule& start,
                                     std::optional<Commitment> common, const Fixings& fixed) {
  const ThermalUnit& unit = site_.problem.thermal[index];
  site_.model.begin_block("thermal", index, unit.name);
  const UnitRules rules(site_.problem, unit);
  const Commitment& commitment = commitments_.emplace_back(
      common ? std::move(*common)
             : add_commitment(site_.model, rules, fixings_of_unit(fixed, index),
                              start.thermal_on[index]));
  const Reserves::Holder holder{ResourceKind::thermal, index, unit.reserve_offers,
                                unit.provides_reserve};
  Offer offer = add_thermal_output(site_.model, rules, commitment, reserves_.room_wanted_of(holder),
                                   start.thermal_on[index], start.thermal_mw[index]);
  reserves_.share_room(holder, offer, commitment.on);
  for (int t = 0; t < site_.problem.hours; ++t) {
    above_minimums_mw_[t] += offer.output_mw[t] - unit.minimum_mw[t] * commitment.on[t];
    below_maximums_mw_[t] += unit.maximum_mw[t] * commitment.on[t] - offer.output_mw[t];
    below_maximums_mw_[t].add(holder.spins ? -1 : 0, offer.room_up_mw[t]);
  }
  reserves_.add_offline(index, commitment.on);
  supply(ResourceKind::thermal, unit.bus, std::move(offer.output_mw));
}

void ScenarioModel::add_other_resources(const Schedule& start) {
  const Case& problem = site_.problem;
  Model& model = site_.model;
  const auto accept = [&](ResourceKind kind, int index, const auto& unit, bool spins, Offer offer) {
    reserves_.share_room({kind, index, unit.reserve_offers, spins}, offer);
    supply(kind, unit.bus, std::move(offer.output_mw));
  };
  for (int i = 0; i < std::ssize(problem.hydro); ++i) {
    const HydroUnit& unit = problem.hydro[i];
    model.begin_block("hydro", i, unit.name);
    accept(ResourceKind::hydro, i, unit, unit.provides_reserve,
           add_hydro(model, unit, start.hydro_mw[i]));
  }
  for (int i = 0; i < std::ssize(problem.renewables); ++i) {
    const RenewableUnit& unit = problem.renewables[i];
    model.begin_block("renewable", i, unit.name);
    accept(ResourceKind::renewable, i, unit, false,
           add_renewable(model, unit, start.renewable_mw[i]));
  }
  for (int i = 0; i < std::ssize(problem.storage); ++i) {
    const StorageUnit& unit = problem.storage[i];
    model.begin_block("storage", i, unit.name);
    const HourlyTable& fills = start.storage_fill;
    Offer offer = add_storage(model, unit, start.storage_mw[i],
                              fills.empty() ? std::span<const double>() : fills[i]);
    storage_level_mwh_.push_back(offer.level_mwh);
    accept(ResourceKind::storage, i, unit, unit.provides_reserve, std::move(offer));
  }
  for (int i = 0; i < std::ssize(problem.exchanges); ++i) {
    const Exchange& tie = problem.exchanges[i];
    // Not "exchange": the LP format reads a leading "e" as an exponent.
    model.begin_block("tie", i, tie.name);
    supply(ResourceKind::exchange, tie.bus,
           add_exchange(model, tie, start.exchange_mw[i]).output_mw);
  }
  water_ = add_water(site_, start);
  for (int i = 0; i < std::ssize(problem.reservoirs); ++i) {
    const Reservoir& lake = problem.reservoirs[i];
    model.begin_block("reservoir", i, lake.name);
    accept(ResourceKind::reservoir, i, lake, lake.provides_reserve, water_.reservoirs[i]);
  }
  for (std::size_t i = 0; i < problem.pumps.size(); ++i) {
    supply(ResourceKind::pump, problem.pumps[i].bus, water_.pump_mw[i]);
  }
}

void ScenarioModel::supply(ResourceKind kind, const std::string& bus, Hourly output_mw) {
  buses_.inject(bus, output_mw);
  output_mw_[kind].push_back(std::move(output_mw));
}

/// Not needed for exactness. Outputs cancel in these sums of other rows, which leaves knapsacks of
/// commitments, from which a solver draws strong cuts.
void ScenarioModel::add_fleet_limits() {
  for (int t = 0; t < site_.problem.hours; ++t) {
    Expression net_mw;
    for (const Hourly& injection : buses_.injection_mw()) {
      net_mw += injection[t];
    }
    site_.model.at_most({"minimums", t}, net_mw, above_minimums_mw_[t]);
    site_.model.at_least({"capacity", t}, net_mw + below_maximums_mw_[t] + reserves_.spare_mw(t),
                         0);
  }
}

Hourly ScenarioModel::sum_by_step(const Constraint& constraint) const {
  Hourly sum(site_.problem.hours);
  for (const ConstraintTerm& term : constraint.terms) {
    const int resource = resource_of(site_.problem, term);
    for (int t = 0; t < site_.problem.hours; ++t) {
      sum[t].add(term.output, output_mw_.at(term.kind)[resource][t]);
      if (term.kind == ResourceKind::thermal) {
        sum[t].add(term.on, commitments_[resource].on[t]);
        sum[t].add(term.start, commitments_[resource].start[t]);
      }
    }
  }
  return sum;
}

void ScenarioModel::add_constraint(int index) {
  const Constraint& constraint = site_.problem.constraints[index];
  const int hours = site_.problem.hours;
  const int length = static_cast<int>(std::clamp<double>(constraint.period_hours, 1, hours));
  const Hourly by_step = sum_by_step(constraint);
  site_.model.begin_block("constraint", index, constraint.name);
  for (int block = 0; block * length < hours; ++block) {
    Expression sum;
    for (int t = block * length; t < std::min(hours, (block + 1) * length); ++t) {
      sum += by_step[t];
    }
    const auto keep = [&](std::string_view row, std::string_view column, Rule rule,
                          const Expression& excess) {
      if (excess.constant > -unlimited) {
        site_.model.at_most({row, block}, excess,
                            constraint.price
                                ? site_.paid_excess({column, block}, *constraint.price, excess)
                                : site_.breach({rule, index, block}));
      }
    };
    keep("minimum", "below", Rule::constraint_minimum, constraint.minimum[block] - sum);
    keep("maximum", "above", Rule::constraint_maximum, sum - constraint.maximum[block]);
  }
}

Schedule ScenarioModel::schedule(std::span<const double> values) const {
  const auto outputs = [&](ResourceKind kind) {
    const auto found = output_mw_.find(kind);
    return found == output_mw_.end() ? HourlyTable() : evaluate(found->second, values);
  };
  Schedule result;
  result.thermal_mw = outputs(ResourceKind::thermal);
  result.hydro_mw = outputs(ResourceKind::hydro);
  result.renewable_mw = outputs(ResourceKind::renewable);
  result.storage_mw = outputs(ResourceKind::storage);
  result.storage_fill = model::fills_of(site_.problem, evaluate(storage_level_mwh_, values));
  result.exchange_mw = outputs(ResourceKind::exchange);
  result.reservoir_mw = outputs(ResourceKind::reservoir);
  result.reservoir_release = evaluate(water_.release, values);
  result.pump_flow = evaluate(water_.pump_flow, values);
  for (std::size_t i = 0; i < commitments_.size(); ++i) {
    std::vector<std::uint8_t>& on = result.thermal_on.emplace_back();
    for (int t = 0; t < site_.problem.hours; ++t) {
      on.push_back(commitments_[i].on[t].evaluate(values) > 0.5 ? 1 : 0);
      result.thermal_mw[i][t] = on.back() != 0 ? result.thermal_mw[i][t] : 0;
    }
  }
  reserves_.read(values, result);
  buses_.read(values, result);
  return result;
}

}  // namespace penstock::milp
