#include "io/csv/series/low_limits.hpp"

#include <algorithm>

#include "io/csv/series/series_columns.hpp"
#include "model/outages.hpp"
#include "model/steps.hpp"
#include "penstock/error.hpp"

namespace penstock::io {
namespace {

void add_step(std::vector<Period>& periods, int step) {
  if (!periods.empty() && periods.back().last == step) {
    ++periods.back().last;
  } else {
    periods.push_back({step + 1, step + 1});
  }
}

/// Calls `settle(minimum, maximum)` for each step in which they cross by more than rounding, and
/// returns those steps.
template <typename Unit, typename Settle>
std::vector<Period> settle_steps(Unit& unit, const std::string& place, std::string_view outcome,
                                 Assembly& assembly, Settle settle) {
  const int steps = assembly.problem.hours;
  const auto spans = [&](const Series& series) {
    return series.is_constant() || std::ssize(series.values()) == steps;
  };
  std::vector<Period> periods;
  if (!spans(unit.minimum_mw) || !spans(unit.maximum_mw)) {
    return periods;
  }
  std::vector<double> minimum(steps);
  std::vector<double> maximum(steps);
  int count = 0;
  bool minimum_moved = false;
  for (int t = 0; t < steps; ++t) {
    minimum[t] = unit.minimum_mw[t];
    maximum[t] = unit.maximum_mw[t];
    if (maximum[t] < minimum[t] * (1 - limit_noise)) {
      settle(minimum[t], maximum[t]);
      add_step(periods, t);
      minimum_moved = minimum_moved || minimum[t] != unit.minimum_mw[t];
      ++count;
    }
    maximum[t] = std::max(maximum[t], minimum[t]);
  }
  unit.maximum_mw = std::move(maximum);
  if (minimum_moved) {
    unit.minimum_mw = std::move(minimum);
  }
  if (count > 0) {
    assembly.note(
        fmt::format("{} leaves {} less than its minimum in {} step(s), from step {} on; {}", place,
                    model::subject(unit), count, periods.front().first, outcome));
  }
  return periods;
}

}  // namespace

void settle_low_limits(ThermalUnit& unit, const std::string& place, Assembly& assembly) {
  // The limits of a unit that is off do not count, and need only be in order.
  const auto periods =
      settle_steps(unit, place, "it is off in those", assembly, [](double&, double&) {});
  for (const Period period : periods) {
    model::take_out(unit, period, assembly.problem);
  }
  // Nor need it run between two outages that leave less than its minimum up time.
  std::erase_if(unit.must_run_periods, [&](Period run) {
    return model::covers(periods, run.last) && model::covers(periods, run.first - 2) &&
           (run.last - run.first + 1) * model::step_hours(assembly.problem) < unit.minimum_up_hours;
  });
}

void settle_low_limits(HydroUnit& unit, const std::string& place, Assembly& assembly) {
  settle_steps(unit, place, "it is off in those", assembly,
               [](double& minimum, double& maximum) { minimum = maximum = 0; });
}

void settle_low_limits(RenewableUnit& unit, const std::string& place, Assembly& assembly) {
  settle_steps(unit, place, "it gives all that it has in those", assembly,
               [](double& minimum, double& maximum) { minimum = maximum; });
}

void set_availability(StorageUnit& unit, const std::vector<double>& shares,
                      const std::string& place) {
  std::vector<Period> periods;
  for (int t = 0; t < std::ssize(shares); ++t) {
    if (shares[t] <= limit_noise) {
      add_step(periods, t);
    } else if (shares[t] < 1 - limit_noise) {
      throw InputError(
          fmt::format("{} is {} in step {}, but a storage unit is either available (1) or out (0)",
                      place, shares[t], t + 1));
    }
  }
  for (const Period period : periods) {
    model::take_out(unit, period);
  }
}

}  // namespace penstock::io
