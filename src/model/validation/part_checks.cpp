#include "model/validation/part_checks.hpp"

#include <algorithm>
#include <cmath>

#include "model/limits.hpp"
#include "model/rules.hpp"

namespace penstock::model {
namespace {

template <typename Unit>
void check_output_limits(const Unit& unit, FieldChecks& checks) {
  checks.check_order("power_output_minimum", unit.minimum_mw, "power_output_maximum",
                     unit.maximum_mw);
}

double highest(const Series& series) {
  return series.values().empty() ? 0.0 : std::ranges::max(series.values());
}

void check_curve_span(const ThermalUnit& unit, FieldChecks& checks) {
  const double low = highest(unit.minimum_mw);
  const double high = highest(unit.maximum_mw);
  if (unit.production.size() < 2 || !(low <= high && high > 0)) {
    return;
  }
  const double first = unit.production.front().mw;
  const double last = unit.production.back().mw;
  const double rounding = std::max(0.5, 0.01 * high);
  if (first < last && (first > low + rounding || last < high - rounding)) {
    checks.fault(
        "piecewise_production runs from {} to {} MW, but must span power_output_minimum ({}) to "
        "power_output_maximum ({})",
        first, last, low, high);
  }
}

void check_initial_state(const ThermalUnit& unit, FieldChecks& checks) {
  if (!unit.initially_on) {
    if (const double hours = unit.initial_hours_on + unit.initial_hours_on_fraction; hours > 0) {
      checks.fault("unit_on_t0 is 0, but time_up_t0 is {}", hours);
    }
    if (unit.initial_mw > tolerance) {
      checks.fault("unit_on_t0 is 0, but power_output_t0 is {}", unit.initial_mw);
    }
    return;
  }
  if (const double hours = unit.initial_hours_off + unit.initial_hours_off_fraction; hours > 0) {
    checks.fault("unit_on_t0 is 1, but time_down_t0 is {}", hours);
  }
  // The curve shows what the unit could do before a derating that covers the whole horizon.
  const double high = highest(unit.maximum_mw);
  if (!unit.production.empty() &&
      unit.initial_mw > std::max(high, unit.production.back().mw) + tolerance) {
    checks.fault("power_output_t0 ({}) is above power_output_maximum ({})", unit.initial_mw, high);
  }
}

/// The keys of a store are STEM_minimum, STEM_maximum, STEM_t0 and STEM_end. A limit that changes
/// holds after each step, and so says nothing of the start.
void check_store(const std::string& stem, const Series& low, const Series& high, double initial,
                 std::optional<double> final, FieldChecks& checks) {
  checks.check_order(stem + "_minimum", low, stem + "_maximum", high);
  if (low.values().empty() || high.values().empty() || low[0] > high[0]) {
    return;
  }
  if (low.is_constant()) {
    checks.check_order(stem + "_minimum", low, stem + "_t0", initial, tolerance);
  } else if (initial < -tolerance) {
    checks.fault("{}_t0 is {}, but must not be negative", stem, initial);
  }
  if (high.is_constant()) {
    checks.check_order(stem + "_t0", initial, stem + "_maximum", high, tolerance);
  }
  if (final) {
    checks.check_order(stem + "_end", *final, stem + "_maximum", high.values().back(), tolerance);
  }
}

template <typename Part>
void check_ends(const Part& part, std::string_view joined, FieldChecks& checks) {
  if (part.from == part.to && !part.from.empty()) {
    checks.fault("from and to are both {}, but must be two {}", in_quotes(part.from), joined);
  }
}

/// The first step in which the two add up to less than 0, or -1.
int first_negative_sum(const Series& one, const Series& other, const FieldChecks& checks) {
  if (checks.spans_horizon(one) && checks.spans_horizon(other)) {
    for (int t = 0; t < checks.hours(); ++t) {
      if (one[t] + other[t] < 0) {
        return t;
      }
    }
  }
  return -1;
}

/// How many blocks of `period` steps, the first of `first`, cover the horizon.
std::int64_t block_count(int steps, std::int64_t period, std::int64_t first) {
  return 1 + (std::max<std::int64_t>(0, steps - first) + period - 1) / period;
}

}  // namespace

void check_part(const ThermalUnit& unit, const Case& problem, FieldChecks& checks) {
  check_output_limits(unit, checks);
  check_curve_span(unit, checks);
  check_initial_state(unit, checks);
  if (std::max(unit.minimum_up_hours, unit.minimum_down_hours) > limits::duration_hours) {
    checks.fault("time_up_minimum and time_down_minimum have a limit of {} hours",
                 limits::duration_hours);
  }
  if (problem.rules != Rules::nepool && unit.reserve_maximum_mw != unlimited) {
    checks.fault("reserve_maximum needs \"rules\": \"nepool\"");
  }
  const auto& kind = unit.kind;
  if (!kind.empty() && kind != "steam" && kind != "turbine" && kind != "nuclear" &&
      kind != "contract") {
    checks.fault("kind is {}, but must be steam, turbine, nuclear or contract", in_quotes(kind));
  }
}

void check_part(const HydroUnit& unit, const Case& /*problem*/, FieldChecks& checks) {
  check_output_limits(unit, checks);
  const double period_hours = unit.period_hours + unit.period_fraction;
  const double first_hours = unit.first_period_hours + unit.first_period_fraction;
  if (period_hours == 0 && first_hours != 0) {
    checks.fault("energy_first_period needs energy to be a list");
    return;
  }
  if (checks.hours() == 0) {
    return;
  }
  const auto period =
      period_hours == 0 ? checks.hours() : checks.whole_steps("energy_period", period_hours);
  const auto first =
      first_hours == 0 ? period : checks.whole_steps("energy_first_period", first_hours);
  if (!period || !first) {
    return;
  }
  const std::int64_t blocks = block_count(checks.hours(), *period, *first);
  if (std::ssize(unit.energy_mwh) != blocks) {
    const double horizon_hours = checks.hours() / checks.horizon().in_steps(1);
    checks.fault("energy has {} values, but {:.10g} hours with an energy_period of {:.10g} need {}",
                 unit.energy_mwh.size(), horizon_hours,
                 period_hours == 0 ? horizon_hours : period_hours, blocks);
  }
}

void check_part(const RenewableUnit& unit, const Case& /*problem*/, FieldChecks& checks) {
  check_output_limits(unit, checks);
}

void check_part(const StorageUnit& unit, const Case& /*problem*/, FieldChecks& checks) {
  // Standing losses can take a level below its minimum between two steps.
  const bool may_start_low = unit.standing_loss > 0 && unit.initial_mwh >= 0;
  check_store("energy", unit.minimum_mwh, unit.maximum_mwh,
              may_start_low ? std::max(unit.initial_mwh, unit.minimum_mwh) : unit.initial_mwh,
              unit.final_mwh, checks);
  if (unit.standing_loss > 1) {
    checks.fault("standing_loss is {}, but must be at most 1", unit.standing_loss);
  }
  if (const int t = first_negative_sum(unit.generation_price, unit.pump_price, checks); t >= 0) {
    checks.fault(
        "generation_price ({}) and pump_price ({}) in {} {} add up to less than 0, which would "
        "pay it for doing both",
        unit.generation_price[t], unit.pump_price[t], checks.horizon().step_noun(), t + 1);
  }
  if (unit.efficiency == 0 || unit.efficiency > 1) {
    checks.fault("efficiency is {}, but must be above 0 and at most 1", unit.efficiency);
  }
}

void check_part(const Exchange& tie, const Case& /*problem*/, FieldChecks& checks) {
  for (const auto* series :
       {&tie.import_maximum_mw, &tie.import_price, &tie.export_maximum_mw, &tie.export_price}) {
    if (!checks.spans_horizon(*series)) {
      return;
    }
  }
  for (int t = 0; t < checks.hours(); ++t) {
    if (tie.import_maximum_mw[t] > 0 && tie.export_maximum_mw[t] > 0 &&
        tie.export_price[t] > tie.import_price[t]) {
      checks.fault("export_price ({}) is above import_price ({}) in {} {}, with both ways open",
                   tie.export_price[t], tie.import_price[t], checks.horizon().step_noun(), t + 1);
      return;
    }
  }
}

void check_part(const Reservoir& lake, const Case& /*problem*/, FieldChecks& checks) {
  using Fields = Schema<Reservoir>;
  check_store("volume", get(lake, Fields::minimum_volume), get(lake, Fields::maximum_volume),
              lake.initial_volume, lake.final_volume, checks);
  checks.check_order("release_minimum", get(lake, Fields::minimum_release), "release_maximum",
                     get(lake, Fields::maximum_release));
  const auto& under_way = lake.initial_release;
  const double delay = lake.delay_hours + lake.delay_fraction;
  const double steps = std::floor(checks.horizon().in_steps(delay) + 0.5);
  if (checks.hours() > 0 && !under_way.is_constant() &&
      static_cast<double>(under_way.values().size()) != steps) {
    checks.fault("release_t0 has {} values, but delay is {}{}", under_way.values().size(), delay,
                 steps == delay ? "" : fmt::format(" hours, or {} steps", steps));
  }
}

void check_part(const Pump& pump, const Case& /*problem*/, FieldChecks& checks) {
  check_ends(pump, "reservoirs", checks);
}

void check_part(const Line& line, const Case& /*problem*/, FieldChecks& checks) {
  check_ends(line, "buses", checks);
  if (line.susceptance == 0) {
    checks.fault("susceptance is 0, so that it could carry nothing; leave the line out");
  }
}

void check_part(const Link& link, const Case& /*problem*/, FieldChecks& checks) {
  check_ends(link, "buses", checks);
  const Series& reverse = link.reverse_maximum_mw ? *link.reverse_maximum_mw : link.maximum_mw;
  if (const int t = first_negative_sum(link.maximum_mw, reverse, checks); t >= 0) {
    checks.fault("maximum ({}) and reverse_maximum ({}) leave it no flow in {} {}",
                 link.maximum_mw[t], reverse[t], checks.horizon().step_noun(), t + 1);
  }
  if (!link.reverse_maximum_mw && (link.efficiency != Series(1.0) || link.price != Series())) {
    checks.fault(
        "efficiency and price need a reverse_maximum, usually 0: a reverse flow gains what a "
        "forward one loses and pays");
  }
}

void check_part(const Constraint& constraint, const Case& /*problem*/, FieldChecks& checks) {
  if (checks.hours() == 0) {
    return;
  }
  const double hours = constraint.period_hours;
  const bool by_step = hours == 0;
  std::optional<std::int64_t> period = by_step ? 1 : checks.hours();
  if (!by_step && hours != unlimited) {
    period = checks.whole_steps("period", hours);
    if (hours > limits::duration_hours) {
      checks.fault("period is {}, beyond the limit of {} hours", hours, limits::duration_hours);
    }
  }
  if (!period) {
    return;
  }
  const std::int64_t rows = block_count(checks.hours(), *period, *period);
  const char* row_noun = by_step ? checks.horizon().step_noun() : "block";
  const auto fits = [&](std::string_view key, const Series& limit) {
    if (limit.is_constant() || std::ssize(limit.values()) == rows) {
      return true;
    }
    checks.fault("{} has {} values, but needs one, or one for each of the {} {}s", key,
                 limit.values().size(), rows, row_noun);
    return false;
  };
  const auto& low = constraint.minimum;
  const auto& high = constraint.maximum;
  const bool low_fits = fits("minimum", low);
  if (!fits("maximum", high) || !low_fits) {
    return;
  }
  const bool constant = low.is_constant() && high.is_constant();
  for (int row = 0; row < (constant ? 1 : rows); ++row) {
    if (low[row] > high[row]) {
      checks.fault("minimum ({}) is above maximum ({}){}", low[row], high[row],
                   constant ? "" : fmt::format(" in {} {}", row_noun, row + 1));
      return;
    }
  }
}

}  // namespace penstock::model
