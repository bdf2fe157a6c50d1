#include "model/diagnosis/envelope.hpp"

#include <algorithm>
#include <cmath>

#include "model/budgets.hpp"
#include "model/fields.hpp"
#include "model/outages.hpp"
#include "model/rules.hpp"
#include "model/storage.hpp"

namespace penstock::model {
namespace {

/// Running in k hours takes at least the k smallest minima, and at most the k largest maxima.
std::string budget_conflict(const HydroUnit& unit, const Budget& budget, const Wording& say) {
  std::vector<double> minima;
  std::vector<double> maxima;
  for (int t = budget.begin; t < budget.end; ++t) {
    if (unit.maximum_mw[t] > 0) {
      minima.push_back(unit.minimum_mw[t]);
      maxima.push_back(unit.maximum_mw[t]);
    }
  }
  std::ranges::sort(minima);
  std::ranges::sort(maxima, std::greater<>());
  const auto cannot = [&](const std::string& why) {
    return fmt::format("{} cannot use its energy budget of {} MWh in {}: {}", subject(unit),
                       say.in_hours(budget.energy_mwh), say.span(budget.begin, budget.end), why);
  };
  double least = 0;
  double most = 0;
  for (std::size_t running = 0; budget.energy_mwh > most + tolerance; ++running) {
    if (running == maxima.size()) {
      return cannot(fmt::format("its power_output_maximum allows {} MWh", say.in_hours(most)));
    }
    least += minima[running];
    if (budget.energy_mwh < least - tolerance) {
      const auto fewer =
          fmt::format("{} h give at most {} MWh, and ", say.in_hours(running), say.in_hours(most));
      return cannot(fmt::format("{}{} h at its power_output_minimum already take {} MWh",
                                running > 0 ? fewer : "", say.in_hours(running + 1),
                                say.in_hours(least)));
    }
    most += maxima[running];
  }
  return {};
}

Envelope by_power_limits_alone(const StorageUnit& unit, int hours) {
  const double most = unit.maximum_mw;
  const double least = -unit.pump_maximum_mw;
  Envelope bounds;
  for (int t = 0; t < hours; ++t) {
    bounds.hours.push_back(
        is_out(unit, t) ? Capability() : Capability{least, most, most, most, most - least, least});
  }
  return with_free_ramps(std::move(bounds));
}

}  // namespace

Envelope envelope(const HydroUnit& unit, const Case& problem, const Wording& say) {
  Envelope bounds;
  for (const auto& budget : energy_budgets(unit, problem.hours)) {
    if (auto conflict = budget_conflict(unit, budget, say); !conflict.empty()) {
      return {{}, std::move(conflict)};
    }
    double capacity_mwh = 0;
    for (int t = budget.begin; t < budget.end; ++t) {
      capacity_mwh += unit.maximum_mw[t];
    }
    for (int t = budget.begin; t < budget.end; ++t) {
      const double low = unit.minimum_mw[t];
      const double high = unit.maximum_mw[t];
      const double left_over = budget.energy_mwh - (capacity_mwh - high);
      const double least = left_over > tolerance ? std::max(left_over, low) : 0;
      const double most =
          budget.energy_mwh < low - tolerance ? 0 : std::min(high, budget.energy_mwh);
      bounds.hours.push_back({least, most, high - least, high, most, 0});
    }
  }
  return with_free_ramps(std::move(bounds));
}

Envelope envelope(const RenewableUnit& unit, const Case& problem, const Wording& /*say*/) {
  Envelope bounds;
  for (int t = 0; t < problem.hours; ++t) {
    const double low = unit.minimum_mw[t];
    const double high = unit.maximum_mw[t];
    bounds.hours.push_back({low, high, high - low, high, high - low, low});
  }
  return with_free_ramps(std::move(bounds));
}

Envelope envelope(const Exchange& tie, const Case& problem, const Wording& /*say*/) {
  Envelope bounds;
  for (int t = 0; t < problem.hours; ++t) {
    const double most = tie.import_maximum_mw[t];
    const double least = -tie.export_maximum_mw[t];
    bounds.hours.push_back({least, most, 0, most, 0, least});
  }
  return with_free_ramps(std::move(bounds));
}

Envelope envelope(const Pump& pump, const Case& problem, const Wording& /*say*/) {
  const double least = -pump.maximum_flow * pump.mw_per_flow;
  return with_free_ramps({std::vector(problem.hours, Capability{least, 0, 0, 0, 0, least}), {}});
}

Envelope envelope(const StorageUnit& unit, const Case& problem, const Wording& say) {
  if (states_level(unit) || unit.standing_loss > 0 || unit.step_weight != Series(1.0)) {
    return by_power_limits_alone(unit, problem.hours);
  }
  const double gain = unit.efficiency * unit.pump_maximum_mw;
  const double final_mwh = unit.final_mwh.value_or(unit.initial_mwh);
  int steps_left = 0;  // in service
  for (int t = 0; t < problem.hours; ++t) {
    steps_left += is_out(unit, t) ? 0 : 1;
  }
  if (const double fullest = unit.initial_mwh + gain * steps_left;
      fullest < final_mwh - tolerance) {
    return {{},
            fmt::format("{} cannot reach its energy_end of {} MWh: pumping at its pump_maximum in "
                        "every {}{} gives {} MWh",
                        subject(unit), say.in_hours(final_mwh), say.step(),
                        steps_left < problem.hours ? " in service" : "", say.in_hours(fullest))};
  }
  Envelope bounds;
  double lowest = unit.initial_mwh;
  double highest = unit.initial_mwh;
  for (int t = 0; t < problem.hours; ++t) {
    if (is_out(unit, t)) {
      bounds.hours.emplace_back();
      continue;
    }
    --steps_left;
    const double floor = std::max(unit.minimum_mwh, final_mwh - gain * steps_left);
    const double spare = highest - floor;  // negative where it must pump
    Capability can;
    can.least =
        -std::clamp((unit.maximum_mwh - lowest) / unit.efficiency, 0.0, unit.pump_maximum_mw);
    can.most = std::min(unit.maximum_mw, spare);
    can.most_room_down = can.most + unit.pump_maximum_mw;
    can.least_less_room = -unit.pump_maximum_mw;
    can.most_with_room = std::clamp(highest - unit.minimum_mwh, 0.0, unit.maximum_mw);
    lowest = std::max(floor, lowest - unit.maximum_mw);
    highest = std::min(unit.maximum_mwh, highest + gain);
    can.most_room = std::clamp(highest - unit.minimum_mwh, 0.0, unit.maximum_mw);
    bounds.hours.push_back(can);
  }
  return with_free_ramps(std::move(bounds));
}

Envelope with_free_ramps(Envelope bounds) {
  for (std::size_t t = 1; t < bounds.hours.size(); ++t) {
    bounds.hours[t].most_rise = bounds.hours[t].most - bounds.hours[t - 1].least;
    bounds.hours[t].most_fall = bounds.hours[t - 1].most - bounds.hours[t].least;
  }
  return bounds;
}

}  // namespace penstock::model
