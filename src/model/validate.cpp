#include "model/validate.hpp"

#include <algorithm>
#include <unordered_set>

#include "model/calendar.hpp"
#include "model/field_checks.hpp"
#include "model/limits.hpp"
#include "model/rules.hpp"

namespace penstock::model {
namespace {

template <typename Part>
void check_fields(const Part& part, FieldChecks& checks) {
  Schema<Part>::fields([&](const Field& field, auto member) { checks.check(field, part.*member); });
}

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
    if (unit.initial_hours_on > 0) {
      checks.fault("unit_on_t0 is 0, but time_up_t0 is {}", unit.initial_hours_on);
    }
    if (unit.initial_mw > tolerance) {
      checks.fault("unit_on_t0 is 0, but power_output_t0 is {}", unit.initial_mw);
    }
    return;
  }
  if (unit.initial_hours_off > 0) {
    checks.fault("unit_on_t0 is 1, but time_down_t0 is {}", unit.initial_hours_off);
  }
  // The curve shows what the unit could do before a derating that covers the whole horizon.
  const double high = highest(unit.maximum_mw);
  if (!unit.production.empty() &&
      unit.initial_mw > std::max(high, unit.production.back().mw) + tolerance) {
    checks.fault("power_output_t0 ({}) is above power_output_maximum ({})", unit.initial_mw, high);
  }
}

void check_unit(const ThermalUnit& unit, const Case& problem, FieldChecks& checks) {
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

void check_unit(const HydroUnit& unit, const Case& /*problem*/, FieldChecks& checks) {
  check_output_limits(unit, checks);
  const std::int64_t period = unit.period_hours;
  if (period == 0 && unit.first_period_hours != 0) {
    checks.fault("energy_first_period needs energy to be a list");
  }
  if (checks.hours() == 0 || period < 0 || unit.first_period_hours < 0) {
    return;
  }
  const std::int64_t first = unit.first_period_hours > 0 ? unit.first_period_hours : period;
  const std::int64_t rest = std::max<std::int64_t>(0, checks.hours() - first);
  const std::int64_t blocks = period == 0 ? 1 : 1 + (rest + period - 1) / period;
  if (std::ssize(unit.energy_mwh) != blocks) {
    checks.fault("energy has {} values, but {} hours with an energy_period of {} need {}",
                 unit.energy_mwh.size(), checks.hours(), period == 0 ? checks.hours() : period,
                 blocks);
  }
}

void check_unit(const RenewableUnit& unit, const Case& /*problem*/, FieldChecks& checks) {
  check_output_limits(unit, checks);
}

/// The keys of a store are STEM_minimum, STEM_maximum, STEM_t0 and STEM_end.
void check_store(const std::string& stem, double low, double high, double initial,
                 std::optional<double> final, FieldChecks& checks) {
  checks.check_order(stem + "_minimum", low, stem + "_maximum", high);
  if (low <= high) {
    checks.check_order(stem + "_minimum", low, stem + "_t0", initial, tolerance);
    checks.check_order(stem + "_t0", initial, stem + "_maximum", high, tolerance);
    checks.check_order(stem + "_end", final.value_or(high), stem + "_maximum", high, tolerance);
  }
}

void check_unit(const StorageUnit& unit, const Case& /*problem*/, FieldChecks& checks) {
  check_store("energy", unit.minimum_mwh, unit.maximum_mwh, unit.initial_mwh, unit.final_mwh,
              checks);
  if (unit.efficiency == 0 || unit.efficiency > 1) {
    checks.fault("efficiency is {}, but must be above 0 and at most 1", unit.efficiency);
  }
}

void check_unit(const Exchange& tie, const Case& /*problem*/, FieldChecks& checks) {
  for (const auto* series :
       {&tie.import_maximum_mw, &tie.import_price, &tie.export_maximum_mw, &tie.export_price}) {
    if (!checks.spans_horizon(*series)) {
      return;
    }
  }
  for (int t = 0; t < checks.hours(); ++t) {
    if (tie.import_maximum_mw[t] > 0 && tie.export_maximum_mw[t] > 0 &&
        tie.export_price[t] > tie.import_price[t]) {
      checks.fault("export_price ({}) is above import_price ({}) in hour {}, with both ways open",
                   tie.export_price[t], tie.import_price[t], t + 1);
      return;
    }
  }
}

void check_unit(const Reservoir& lake, const Case& /*problem*/, FieldChecks& checks) {
  check_store("volume", lake.minimum_volume, lake.maximum_volume, lake.initial_volume,
              lake.final_volume, checks);
  checks.check_order("release_minimum", lake.minimum_release, "release_maximum",
                     lake.maximum_release);
  const auto& under_way = lake.initial_release;
  if (!under_way.is_constant() && std::ssize(under_way.values()) != lake.delay_hours) {
    checks.fault("release_t0 has {} values, but delay is {}", under_way.values().size(),
                 lake.delay_hours);
  }
}

template <typename Unit>
void check_units(const std::vector<Unit>& units, const Case& problem, int hours, Faults& faults) {
  std::unordered_set<std::string_view> names(units.size());
  for (const auto& unit : units) {
    FieldChecks checks(faults, hours, Schema<Unit>::label, unit.name);
    checks.check({"the name"}, unit.name);
    if (unit.name.empty()) {
      checks.fault("the name is empty");
    } else if (!names.insert(unit.name).second) {
      checks.fault("the name appears twice in {}", Schema<Unit>::group);
    }
    check_fields(unit, checks);
    check_unit(unit, problem, checks);
  }
}

void check_rivers(const std::vector<Reservoir>& lakes, Faults& faults) {
  const auto downstream = downstream_indices(lakes);
  std::vector<bool> settled(lakes.size(), false);
  for (const int lake : upstream_first(downstream)) {
    settled[lake] = true;
  }
  for (std::size_t i = 0; i < lakes.size(); ++i) {
    if (downstream[i] < 0 && !lakes[i].downstream.empty()) {
      faults.add("{}: downstream is {}, but no reservoir has that name", subject(lakes[i]),
                 in_quotes(lakes[i].downstream));
    }
    std::string loop;
    for (std::size_t lake = i; !settled[lake]; lake = downstream[lake]) {
      settled[lake] = true;
      constexpr std::size_t longest = 400;
      if (loop.size() < longest) {
        loop += in_quotes(lakes[lake].name) + " -> ";
        loop += loop.size() < longest ? "" : "... -> ";
      }
    }
    if (!loop.empty()) {
      faults.add("{}: downstream makes the river loop: {}{}", subject(lakes[i]), loop,
                 in_quotes(lakes[i].name));
    }
  }
}

/// False if the case is too large to look at further.
bool check_size(const Case& problem, int hours, Faults& faults) {
  std::size_t units = 0;
  for_each_group(problem, [&](const auto& group) { units += group.size(); });
  if (units > limits::units) {
    faults.add("the case has {} units, beyond the limit of {}", units, limits::units);
  } else if (units * hours > limits::unit_hours) {
    faults.add("{} units over {} hours are beyond the limit of {} unit-hours", units, hours,
               limits::unit_hours);
  } else {
    return true;
  }
  return false;
}

Faults find_faults(const Case& problem) {
  Faults faults;
  const int hours = problem.hours >= 1 && problem.hours <= limits::hours ? problem.hours : 0;
  FieldChecks checks(faults, hours);
  if (hours == 0) {
    checks.fault("time_periods is {}, but must be from 1 to the limit of {}", problem.hours,
                 limits::hours);
  }
  Schema<Case>::fields([&](const Field& field, auto member) {
    if (field.key != "time_periods") {
      checks.check(field, problem.*member);
    }
  });
  checks.check_length("demand", problem.demand_mw.size());
  if (!problem.start.empty() && !parse_clock_hour(problem.start)) {
    checks.fault("start is {}, but must be a whole hour such as 2020-07-06T00:00",
                 in_quotes(problem.start));
  }
  if (check_size(problem, hours, faults)) {
    for_each_group(problem, [&](const auto& units) { check_units(units, problem, hours, faults); });
    check_rivers(problem.reservoirs, faults);
  }
  return faults;
}

}  // namespace

std::vector<std::string> case_faults(const Case& problem) { return find_faults(problem).lines(); }

void validate(const Case& problem, const std::string& source) {
  find_faults(problem).throw_if_any(source);
}

}  // namespace penstock::model
