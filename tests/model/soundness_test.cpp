// A random schedule is drawn first, and a case is then fitted around it as tightly as the rules
// allow. The audit confirms that the case is feasible, so no proof against it may be found.

#include <algorithm>
#include <random>
#include <utility>

#include "audit/accounts.hpp"
#include "audit/audit.hpp"
#include "model/diagnosis/diagnose.hpp"
#include "model/validate.hpp"
#include "support/example.hpp"

namespace penstock::test {
namespace {

class TightCase {
 public:
  Case problem;
  Schedule schedule;

  explicit TightCase(unsigned seed) : random_(seed) {
    problem.hours = draw(1, 8);
    problem.rules = draw(0, 1) == 0 ? Rules::pglib : Rules::nepool;
    for (const auto add : {&TightCase::add_thermal, &TightCase::add_thermal, &TightCase::add_hydro,
                           &TightCase::add_hydro, &TightCase::add_storage, &TightCase::add_river}) {
      if (draw(0, 2) == 0) {
        (this->*add)();
      }
    }
    const auto books = model::accounts(problem, schedule);
    problem.demand_mw = books.supply_mw;
    problem.reserve_mw = books.reserve_mw;
  }

 private:
  int draw(int least, int most) { return least + static_cast<int>(random_() % (most - least + 1)); }
  double slack() { return draw(0, 3) == 0 ? draw(1, 20) : 0; }

  std::vector<double> hourly(int least, int most) {
    std::vector<double> values(problem.hours);
    std::ranges::generate(values, [&] { return draw(least, most); });
    return values;
  }

  void add_thermal() {
    auto& unit = problem.thermal.emplace_back();
    auto& on = schedule.thermal_on.emplace_back();
    auto& mw = schedule.thermal_mw.emplace_back(hourly(10, 40));
    unit.name = std::to_string(problem.thermal.size());
    unit.production = {{0, 0}, {100, 100}};
    unit.initially_on = draw(0, 1) == 1;
    int run = (unit.initially_on ? unit.initial_hours_on : unit.initial_hours_off) = draw(1, 3);
    double before = unit.initial_mw = unit.initially_on ? draw(10, 40) : 0;
    unit.ramps_limit_first_last_hour = draw(0, 1) == 1;
    unit.minimum_up_hours = unit.minimum_down_hours = 12;
    unit.ramp_up_mw = unit.ramp_down_mw = unit.startup_limit_mw = unit.shutdown_limit_mw = slack();
    const bool ramps_at_ends = problem.rules == Rules::pglib && unit.ramps_limit_first_last_hour;
    const auto widen = [](double& limit, double needed) { limit = std::max(limit, needed); };
    std::vector<double> high(problem.hours);
    for (int t = 0; t < problem.hours; ++t, ++run) {
      const bool was_on = before > 0;
      const bool is_on = was_on != (draw(0, 2) == 0);
      high[t] = std::max(mw[t], t == 0 ? before : 0) + slack();
      mw[t] = is_on ? mw[t] : 0;
      on.push_back(is_on ? 1 : 0);
      if (is_on != was_on) {
        double& least = was_on ? unit.minimum_up_hours : unit.minimum_down_hours;
        least = std::min<double>(least, std::exchange(run, 0));
        widen(is_on ? unit.startup_limit_mw : unit.shutdown_limit_mw, mw[t] + before);
        widen(is_on ? unit.ramp_up_mw : unit.ramp_down_mw, ramps_at_ends ? mw[t] + before - 10 : 0);
      } else {
        widen(unit.ramp_up_mw, mw[t] - before);
        widen(unit.ramp_down_mw, before - mw[t]);
      }
      if (draw(0, 2) == 0) {
        (is_on ? unit.must_run_periods : unit.must_not_run_periods).push_back({t + 1, t + 1});
      }
      before = mw[t];
    }
    unit.minimum_mw = 10;
    unit.maximum_mw = draw(0, 1) == 0 ? Series(high) : Series(std::ranges::max(high));
  }

  void add_hydro() {
    auto& mw = schedule.hydro_mw.emplace_back(hourly(0, 9));
    std::ranges::replace_if(
        mw, [](double x) { return x < 5; }, 0.0);
    HydroUnit unit{std::to_string(problem.hydro.size()),
                   5,
                   std::max(5.0, std::ranges::max(mw)),
                   {},
                   draw(1, 5),
                   0};
    unit.energy_mwh.resize((problem.hours + unit.period_hours - 1) / unit.period_hours);
    for (int t = 0; t < problem.hours; ++t) {
      unit.energy_mwh[t / unit.period_hours] += mw[t];
    }
    problem.hydro.push_back(unit);
  }

  void add_storage() {
    const auto& mw = schedule.storage_mw.emplace_back(hourly(-4, 4));
    problem.storage = {{"pump",
                        std::max(0.0, std::ranges::max(mw)),
                        std::max(0.0, -std::ranges::min(mw)),
                        0.5,
                        0,
                        0,
                        100,
                        {}}};
    auto& unit = problem.storage[0];
    const auto levels = model::accounts(problem, schedule).storage_level_mwh[0];
    unit.minimum_mwh = std::min(100.0, std::ranges::min(levels)) - slack();
    unit.maximum_mwh = std::max(100.0, std::ranges::max(levels)) + slack();
    unit.final_mwh = levels.back();
  }

  void add_river() {
    for (const std::string name : {"a", "b", "c"}) {
      const auto& release = schedule.reservoir_release.emplace_back(hourly(2, 6));
      schedule.reservoir_mw.push_back(release);
      problem.reservoirs.push_back({name,
                                    0,
                                    0,
                                    200,
                                    {},
                                    hourly(0, 6),
                                    std::ranges::min(release),
                                    std::ranges::max(release),
                                    {{0, 0}, {10, 10}},
                                    name == "c" ? "" : "c",
                                    draw(0, 3),
                                    draw(0, 6)});
    }
    const auto volumes = model::accounts(problem, schedule).reservoir_volume;
    for (std::size_t i = 0; i < volumes.size(); ++i) {
      auto& lake = problem.reservoirs[i];
      lake.minimum_volume = std::min(200.0, std::ranges::min(volumes[i])) - slack();
      lake.maximum_volume = std::max(200.0, std::ranges::max(volumes[i])) + slack();
      lake.final_volume = volumes[i].back();
    }
  }

  std::mt19937 random_;
};

}  // namespace

TEST_CASE("no proof of infeasibility is found for a feasible case, however tight") {
  for (unsigned seed = 0; seed < 5000; ++seed) {
    const TightCase tight(seed);
    auto faults = model::case_faults(tight.problem);
    if (faults.empty()) {
      faults = model::audit(tight.problem, tight.schedule).faults;
    }
    if (faults.empty()) {
      faults = model::evident_infeasibilities(tight.problem);
    }
    if (!faults.empty()) {
      FAIL("seed ", seed, ": ", faults.front());
    }
  }
}

}  // namespace penstock::test
