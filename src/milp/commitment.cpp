#include "milp/commitment.hpp"

#include <algorithm>

namespace penstock::milp {
namespace {

std::vector<Expression> add_on(Model& model, const UnitRules& rules, std::span<const Fixing> fixed,
                               std::span<const std::uint8_t> start_on) {
  const ThermalUnit& unit = rules.unit;
  const int held_hours = unit.initially_on ? rules.minimum_up - unit.initial_hours_on
                                           : rules.minimum_down - unit.initial_hours_off;
  const std::vector<std::uint8_t> must_run = model::must_run_hours(unit, rules.hours);
  const std::vector<std::uint8_t> must_not_run = model::must_not_run_hours(unit, rules.hours);
  std::vector<Expression> on;
  for (int t = 0; t < rules.hours; ++t) {
    const Fixing fixing = fixed.empty() ? Fixing::free : fixed[t];
    const bool held = t < held_hours;
    const bool up = must_run[t] != 0 || (held && unit.initially_on) || fixing == Fixing::on;
    const bool down = must_not_run[t] != 0 || (held && !unit.initially_on) || fixing == Fixing::off;
    on.push_back(up || down ? Expression(up ? 1 : 0) : model.binary({"on", t}, start_on[t] != 0));
    if (down) {
      model.equal({"must_be_off", t}, on.back(), 0);
    }
  }
  return on;
}

bool has_output_to_stop_from(const UnitRules& rules, int hour) {
  const ThermalUnit& unit = rules.unit;
  const double most = rules.last_hour_mw(hour - 1) + model::tolerance;
  if (hour > 0) {
    return unit.minimum_mw[hour - 1] <= most;
  }
  return !unit.initial_mw_binds ||
         (unit.initial_mw <= most &&
          unit.initial_mw >= rules.last_hour_floor_mw(-1) - model::tolerance);
}

void add_switches(Model& model, const UnitRules& rules, std::span<const std::uint8_t> start_on,
                  Commitment& commitment) {
  const ThermalUnit& unit = rules.unit;
  for (int t = 0; t < rules.hours; ++t) {
    const Expression before = t > 0 ? commitment.on[t - 1] : Expression(unit.initially_on ? 1 : 0);
    const Expression& now = commitment.on[t];
    const bool was_on = t > 0 ? start_on[t - 1] != 0 : unit.initially_on;
    const bool is_on = start_on[t] != 0;
    // A start or a stop that the audit accepts must be open to the model.
    const bool can_start = !before.is(1) && !now.is(0) &&
                           unit.minimum_mw[t] <= rules.first_hour_mw(t) + model::tolerance;
    const bool can_stop = !before.is(0) && !now.is(1) && has_output_to_stop_from(rules, t);
    const bool known = before.is_constant() && now.is_constant();
    const auto add_switch = [&](Label label, bool possible, bool in_start) {
      return possible && !known ? model.binary(label, in_start) : Expression(possible ? 1 : 0);
    };
    commitment.start.push_back(add_switch({"start", t}, can_start, is_on && !was_on));
    commitment.stop.push_back(add_switch({"stop", t}, can_stop, was_on && !is_on));
    model.equal({"switch", t}, now - before, commitment.start[t] - commitment.stop[t]);
  }
}

Expression sum_of_last(const std::vector<Expression>& hourly, int count, int hour) {
  Expression sum;
  for (int t = std::max(0, hour - count + 1); t <= hour; ++t) {
    sum += hourly[t];
  }
  return sum;
}

void add_minimum_times(Model& model, const UnitRules& rules, const Commitment& commitment) {
  for (int t = 0; t < rules.hours; ++t) {
    const Expression& on = commitment.on[t];
    model.at_most({"minimum_up", t}, sum_of_last(commitment.start, rules.minimum_up, t), on);
    model.at_most({"minimum_down", t}, sum_of_last(commitment.stop, rules.minimum_down, t), 1 - on);
  }
}

/// Every start pays the cold price, and earns a rebate if it is matched to a recent stop.
void add_startup_costs(Model& model, const UnitRules& rules, std::span<const std::uint8_t> start_on,
                       const Commitment& commitment) {
  const ThermalUnit& unit = rules.unit;
  const double cold = unit.startup.back().cost;
  std::vector<Expression> matched_starts(rules.hours);
  // `since` is the first hour off within the horizon, and `hours_before` the time off until then.
  const auto match = [&](const Expression& stop, int since, int hours_before, bool in_start,
                         int part) {
    Expression matches;
    for (int t = since; t < rules.hours; ++t) {
      const int hours_off = hours_before + t - since;
      const double rebate = cold - model::startup_cost(unit, hours_off);
      if (rebate <= 0) {
        break;
      }
      if (hours_off >= rules.minimum_down && !commitment.start[t].is(0)) {
        const Expression pair =
            model.continuous({"warm_start", t, part}, 0, 1, in_start && start_on[t] != 0 ? 1 : 0);
        model.add_cost(-rebate, pair);
        matches += pair;
        matched_starts[t] += pair;
      }
      in_start = in_start && start_on[t] == 0;
    }
    model.at_most({"match_stop", part}, matches, stop);
  };
  if (!unit.initially_on) {
    match(1, 0, unit.initial_hours_off, true, -1);
  }
  for (int t = 0; t < rules.hours; ++t) {
    if (!commitment.stop[t].is(0)) {
      match(commitment.stop[t], t, 0, t > 0 ? start_on[t - 1] != 0 : unit.initially_on, t);
    }
  }
  for (int t = 0; t < rules.hours; ++t) {
    model.add_cost(cold, commitment.start[t]);
    if (!matched_starts[t].is_constant()) {
      model.at_most({"match_start", t}, matched_starts[t], commitment.start[t]);
    }
  }
}

}  // namespace

UnitRules::UnitRules(const Case& problem, const ThermalUnit& thermal)
    : unit(thermal),
      rules(problem.rules),
      hours(problem.hours),
      minimum_up(model::whole_hours(thermal.minimum_up_hours)),
      minimum_down(model::whole_hours(thermal.minimum_down_hours)) {}

Commitment add_commitment(Model& model, const UnitRules& rules, std::span<const Fixing> fixed,
                          std::span<const std::uint8_t> start_on) {
  Commitment commitment;
  commitment.on = add_on(model, rules, fixed, start_on);
  add_switches(model, rules, start_on, commitment);
  add_minimum_times(model, rules, commitment);
  if (!rules.unit.startup.empty()) {
    add_startup_costs(model, rules, start_on, commitment);
  }
  for (const Expression& stop : commitment.stop) {
    model.add_cost(rules.unit.shutdown_cost, stop);
  }
  return commitment;
}

}  // namespace penstock::milp
