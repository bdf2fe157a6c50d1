#include "model/diagnosis/envelope.hpp"

#include <algorithm>
#include <cmath>

#include "model/budgets.hpp"
#include "model/fields.hpp"
#include "model/rules.hpp"

namespace penstock::model {
namespace {

/// Running in k hours takes at least the k smallest minima, and at most the k largest maxima.
std::string budget_conflict(const HydroUnit& unit, const Budget& budget) {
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
                       amount(budget.energy_mwh), hour_span(budget.begin, budget.end), why);
  };
  double least = 0;
  double most = 0;
  for (std::size_t running = 0; budget.energy_mwh > most + tolerance; ++running) {
    if (running == maxima.size()) {
      return cannot(fmt::format("its power_output_maximum allows {} MWh", amount(most)));
    }
    least += minima[running];
    if (budget.energy_mwh < least - tolerance) {
      const auto fewer = fmt::format("{} h give at most {} MWh, and ", running, amount(most));
      return cannot(fmt::format("{}{} h at its power_output_minimum already take {} MWh",
                                running > 0 ? fewer : "", running + 1, amount(least)));
    }
    most += maxima[running];
  }
  return {};
}

}  // namespace

Envelope envelope(const HydroUnit& unit, const Case& problem) {
  Envelope bounds;
  for (const auto& budget : energy_budgets(unit, problem.hours)) {
    if (auto conflict = budget_conflict(unit, budget); !conflict.empty()) {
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
      bounds.hours.push_back({least, most, high - least, high});
    }
  }
  return with_free_ramps(std::move(bounds));
}

Envelope envelope(const RenewableUnit& unit, const Case& problem) {
  Envelope bounds;
  for (int t = 0; t < problem.hours; ++t) {
    bounds.hours.push_back({unit.minimum_mw[t], unit.maximum_mw[t], 0, unit.maximum_mw[t]});
  }
  return with_free_ramps(std::move(bounds));
}

Envelope envelope(const Exchange& tie, const Case& problem) {
  Envelope bounds;
  for (int t = 0; t < problem.hours; ++t) {
    const double most = tie.import_maximum_mw[t];
    bounds.hours.push_back({-tie.export_maximum_mw[t], most, 0, most});
  }
  return with_free_ramps(std::move(bounds));
}

Envelope envelope(const StorageUnit& unit, const Case& problem) {
  const double gain = unit.efficiency * unit.pump_maximum_mw;
  const double final_mwh = unit.final_mwh.value_or(unit.initial_mwh);
  if (const double fullest = unit.initial_mwh + gain * problem.hours;
      fullest < final_mwh - tolerance) {
    return {{},
            fmt::format("{} cannot reach its energy_end of {} MWh: pumping at its pump_maximum in "
                        "every hour gives {} MWh",
                        subject(unit), amount(final_mwh), amount(fullest))};
  }
  Envelope bounds;
  double lowest = unit.initial_mwh;
  double highest = unit.initial_mwh;
  for (int t = 0; t < problem.hours; ++t) {
    const double floor = std::max(unit.minimum_mwh, final_mwh - gain * (problem.hours - 1 - t));
    const double spare = highest - floor;  // negative where it must pump
    Capability can;
    can.least =
        -std::clamp((unit.maximum_mwh - lowest) / unit.efficiency, 0.0, unit.pump_maximum_mw);
    can.most = std::min(unit.maximum_mw, spare);
    can.most_with_reserve = std::clamp(highest - unit.minimum_mwh, 0.0, unit.maximum_mw);
    lowest = std::max(floor, lowest - unit.maximum_mw);
    highest = std::min(unit.maximum_mwh, highest + gain);
    can.most_reserve = std::clamp(highest - unit.minimum_mwh, 0.0, unit.maximum_mw);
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

std::string amount(double value) {
  return fmt::format("{:.12g}", std::round(value * 1e4) / 1e4 + 0.0);
}

std::string hour_span(int begin, int end) {
  return end == begin + 1 ? fmt::format("hour {}", end)
                          : fmt::format("hours {}-{}", begin + 1, end);
}

}  // namespace penstock::model
