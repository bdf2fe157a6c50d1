#include "audit/audit.hpp"

#include <algorithm>
#include <cmath>
#include <numeric>

#include "audit/accounts.hpp"
#include "model/budgets.hpp"
#include "model/fields.hpp"
#include "model/limits.hpp"
#include "model/rules.hpp"

namespace penstock::model {
namespace {

template <typename Unit, typename Row>
void check_table(const std::vector<Unit>& units, const std::vector<Row>& table, int hours,
                 std::string_view what, Faults& faults) {
  if (table.size() != units.size()) {
    faults.add("the schedule has {} for {} of the case's {} {}s", what, table.size(), units.size(),
               Schema<Unit>::label);
    return;
  }
  for (std::size_t i = 0; i < units.size(); ++i) {
    const auto odd = std::ranges::find_if(table[i], [](double x) { return !std::isfinite(x); });
    if (std::ssize(table[i]) != hours) {
      faults.add("{} of {} has {} values for {} hours", what, subject(units[i]), table[i].size(),
                 hours);
    } else if (odd != table[i].end()) {
      faults.add("hour {}: {} of {} is not a finite number", odd - table[i].begin() + 1, what,
                 subject(units[i]));
    }
  }
}

void check_shape(const Case& problem, const Schedule& schedule, Faults& faults) {
  const int hours = problem.hours;
  check_table(problem.thermal, schedule.thermal_on, hours, "commitment", faults);
  check_table(problem.thermal, schedule.thermal_mw, hours, "output", faults);
  check_table(problem.hydro, schedule.hydro_mw, hours, "output", faults);
  check_table(problem.renewables, schedule.renewable_mw, hours, "output", faults);
  check_table(problem.storage, schedule.storage_mw, hours, "output", faults);
  check_table(problem.exchanges, schedule.exchange_mw, hours, "flow", faults);
  check_table(problem.reservoirs, schedule.reservoir_mw, hours, "output", faults);
  check_table(problem.reservoirs, schedule.reservoir_release, hours, "release", faults);
  for (const auto* mw :
       {&schedule.unserved_mw, &schedule.surplus_mw, &schedule.reserve_shortfall_mw}) {
    if (!mw->empty() && std::ssize(*mw) != hours) {
      faults.add("a shortfall or surplus has {} values for {} hours", mw->size(), hours);
    }
  }
}

/// Holds a schedule of the right shape against each rule.
class Auditor {
 public:
  Auditor(const Case& problem, const Schedule& schedule)
      : case_(problem), schedule_(schedule), books_(accounts(problem, schedule)) {}

  Audit run() {
    for_each_group(case_, [this](const auto& units) {
      for (std::size_t i = 0; i < units.size(); ++i) {
        this->check(units[i], i);
      }
    });
    check_system();
    return {faults_.lines(), books_.total_cost()};
  }

 private:
  static bool is_within(double value, double low, double high) {
    return value >= low - tolerance && value <= high + tolerance;
  }

  void within(std::string_view what, int t, double value, double low, double high) {
    if (!is_within(value, low, high)) {
      faults_.add("hour {}: {} is {:.6f}, outside [{:.6f}, {:.6f}]", t + 1, what, value, low, high);
    }
  }

  template <typename Unit>
  void within(const char* what, const Unit& unit, int t, double value, double low, double high) {
    if (!is_within(value, low, high)) {
      within(fmt::format("{} of {}", what, subject(unit)), t, value, low, high);
    }
  }

  void check_commitment(const ThermalUnit& unit, const std::vector<std::uint8_t>& on) {
    const auto must_run = must_run_hours(unit, case_.hours);
    const auto must_not_run = must_not_run_hours(unit, case_.hours);
    bool was_on = unit.initially_on;
    int run = was_on ? unit.initial_hours_on : unit.initial_hours_off;
    for (int t = 0; t < case_.hours; ++t, ++run) {
      const bool is_on = on[t] != 0;
      if (on[t] > 1) {
        faults_.add("hour {}: {} is neither on nor off", t + 1, subject(unit));
      }
      if ((is_on ? must_not_run[t] : must_run[t]) != 0) {
        faults_.add("hour {}: {} must {}run", t + 1, subject(unit), is_on ? "not " : "");
      }
      if (is_on != was_on) {
        const int least = whole_hours(was_on ? unit.minimum_up_hours : unit.minimum_down_hours);
        if (run < least) {
          faults_.add("hour {}: {} {} after {} h, but its minimum {} time is {} h", t + 1,
                      subject(unit), was_on ? "stops" : "starts", run, was_on ? "up" : "down",
                      least);
        }
        was_on = is_on;
        run = 0;
      }
    }
  }

  void check(const ThermalUnit& unit, std::size_t i) {
    const auto& on = schedule_.thermal_on[i];
    check_commitment(unit, on);
    bool was_on = unit.initially_on;
    double before = unit.initial_mw;
    for (int t = 0; t < case_.hours; ++t) {
      const double mw = schedule_.thermal_mw[i][t];
      const bool is_on = on[t] != 0;
      if (is_on) {
        within("output", unit, t, mw, unit.minimum_mw[t], unit.maximum_mw[t]);
      } else {
        within("output while off", unit, t, mw, 0, 0);
      }
      if (is_on && was_on) {
        within("ramp", unit, t, mw - before, -unit.ramp_down_mw, unit.ramp_up_mw);
      } else if (is_on) {
        within("output at the start", unit, t, mw, 0, first_hour_cap(unit, case_.rules, t));
      } else if (was_on) {
        within("output before the stop", unit, t, before, 0,
               last_hour_cap(unit, case_.rules, std::max(t - 1, 0)));
      }
      was_on = is_on;
      before = mw;
    }
  }

  void check(const HydroUnit& unit, std::size_t i) {
    const auto& mw = schedule_.hydro_mw[i];
    for (int t = 0; t < case_.hours; ++t) {
      if (!is_within(mw[t], 0, 0)) {
        within("output", unit, t, mw[t], unit.minimum_mw[t], unit.maximum_mw[t]);
      }
    }
    for (const auto& [begin, end, energy] : energy_budgets(unit, case_.hours)) {
      const double used = std::accumulate(mw.begin() + begin, mw.begin() + end, 0.0);
      within("energy", unit, end - 1, used, energy, energy);
    }
  }

  void check(const RenewableUnit& unit, std::size_t i) {
    for (int t = 0; t < case_.hours; ++t) {
      within("output", unit, t, schedule_.renewable_mw[i][t], unit.minimum_mw[t],
             unit.maximum_mw[t]);
    }
  }

  void check(const StorageUnit& unit, std::size_t i) {
    const auto& level = books_.storage_level_mwh[i];
    for (int t = 0; t < case_.hours; ++t) {
      within("output", unit, t, schedule_.storage_mw[i][t], -unit.pump_maximum_mw, unit.maximum_mw);
      within("level", unit, t, level[t], unit.minimum_mwh, unit.maximum_mwh);
    }
    within("final level", unit, case_.hours - 1, level.back(),
           unit.final_mwh.value_or(unit.initial_mwh), unlimited);
  }

  void check(const Exchange& tie, std::size_t i) {
    for (int t = 0; t < case_.hours; ++t) {
      within("flow", tie, t, schedule_.exchange_mw[i][t], -tie.export_maximum_mw[t],
             tie.import_maximum_mw[t]);
    }
  }

  void check(const Reservoir& lake, std::size_t i) {
    const auto& volume = books_.reservoir_volume[i];
    for (int t = 0; t < case_.hours; ++t) {
      const double release = schedule_.reservoir_release[i][t];
      within("release", lake, t, release, lake.minimum_release, lake.maximum_release);
      within("output", lake, t, schedule_.reservoir_mw[i][t], 0, turbine_output(lake, release));
      within("volume", lake, t, volume[t], lake.minimum_volume, lake.maximum_volume);
    }
    within("final volume", lake, case_.hours - 1, volume.back(),
           lake.final_volume.value_or(lake.initial_volume), unlimited);
  }

  /// The slack that the schedule takes in an hour; without a price it may take none.
  double slack(std::string_view what, const std::optional<Series>& price,
               const std::vector<double>& mw, int t, double most) {
    const double taken = mw.empty() ? 0.0 : mw[t];
    within(what, t, taken, 0, price ? most : 0.0);
    return price ? taken : 0.0;
  }

  void check_system() {
    constexpr double finite = limits::magnitude;
    for (int t = 0; t < case_.hours; ++t) {
      const double demand = case_.demand_mw[t];
      const double served = demand -
                            slack("unserved energy", case_.unserved_price, schedule_.unserved_mw, t,
                                  std::max(demand, 0.0)) +
                            slack("surplus", case_.surplus_price, schedule_.surplus_mw, t, finite);
      const double required =
          case_.reserve_mw[t] - slack("reserve shortfall", case_.reserve_shortfall_price,
                                      schedule_.reserve_shortfall_mw, t, finite);
      within("supply", t, books_.supply_mw[t], served, served);
      within("spinning reserve", t, books_.reserve_mw[t], required, unlimited);
    }
  }

  const Case& case_;
  const Schedule& schedule_;
  Accounts books_;
  Faults faults_;
};

}  // namespace

Audit audit(const Case& problem, const Schedule& schedule) {
  Faults faults;
  check_shape(problem, schedule, faults);
  if (!faults.empty()) {
    return {faults.lines(), std::numeric_limits<double>::quiet_NaN()};
  }
  return Auditor(problem, schedule).run();
}

}  // namespace penstock::model
