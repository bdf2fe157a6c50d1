// A random schedule is drawn first, and a case is then fitted around it as tightly as the rules
// allow. The audit confirms that the case is feasible, so no proof against it may be found.

#include <algorithm>
#include <random>
#include <utility>

#include "audit/accounts.hpp"
#include "audit/audit.hpp"
#include "model/diagnosis/diagnose.hpp"
#include "model/fields.hpp"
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
      sometimes(add);
    }
    sometimes(&TightCase::add_products);
    const auto books = model::accounts(problem, schedule);
    problem.demand_mw = books.supply_mw;
    problem.reserve_mw = books.reserve_mw;
    for (const auto add :
         {&TightCase::add_constraint, &TightCase::add_grid, &TightCase::double_the_steps}) {
      sometimes(add);
    }
  }

 private:
  int draw(int least, int most) { return least + static_cast<int>(random_() % (most - least + 1)); }
  void sometimes(void (TightCase::*add)()) {
    if (draw(0, 2) == 0) {
      (this->*add)();
    }
  }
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
    unit.ramp_limits_start_in_first_step = draw(0, 1) == 1;
    unit.sudden_outages = draw(0, 2) == 0;
    unit.provides_reserve = draw(0, 3) > 0;
    unit.minimum_up_hours = unit.minimum_down_hours = 12;
    unit.ramp_up_mw = unit.ramp_down_mw = unit.startup_limit_mw = unit.shutdown_limit_mw = slack();
    const bool ramps_at_ends = problem.rules == Rules::pglib && unit.ramps_limit_first_last_hour;
    const auto widen = [](double& limit, double needed) { limit = std::max(limit, needed); };
    std::vector<double> high(problem.hours);
    for (int t = 0; t < problem.hours; ++t, ++run) {
      const bool was_on = before > 0;
      const bool is_on = was_on != (draw(0, 2) == 0);
      const bool is_held = draw(0, 2) == 0;
      high[t] = std::max(mw[t], t == 0 ? before : 0) + slack();
      mw[t] = is_on ? mw[t] : 0;
      on.push_back(is_on ? 1 : 0);
      if (is_on != was_on) {
        double& least = was_on ? unit.minimum_up_hours : unit.minimum_down_hours;
        least = std::min<double>(least, std::exchange(run, 0));
        if (is_on || !is_held || !unit.sudden_outages) {
          const bool ramps =
              ramps_at_ends && (was_on || t > 0 || unit.ramp_limits_start_in_first_step);
          widen(is_on ? unit.startup_limit_mw : unit.shutdown_limit_mw, mw[t] + before);
          widen(is_on ? unit.ramp_up_mw : unit.ramp_down_mw, ramps ? mw[t] + before - 10 : 0);
        }
      } else {
        widen(unit.ramp_up_mw, mw[t] - before);
        widen(unit.ramp_down_mw, before - mw[t]);
      }
      if (is_held) {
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
    for (int t = 0; t < problem.hours; ++t) {
      if (mw[t] == 0) {
        unit.must_not_run_periods.push_back({t + 1, t + 1});
      }
    }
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
    if (draw(0, 1) == 0) {
      const double most = std::ranges::max(schedule.pump_flow.emplace_back(hourly(2, 3)));
      problem.pumps = {{"lift", "", "c", "a", most, 2}};
    }
    const auto volumes = model::accounts(problem, schedule).reservoir_volume;
    for (std::size_t i = 0; i < volumes.size(); ++i) {
      auto& lake = problem.reservoirs[i];
      lake.minimum_volume = std::min(200.0, std::ranges::min(volumes[i])) - slack();
      lake.maximum_volume = std::max(200.0, std::ranges::max(volumes[i])) + slack();
      lake.final_volume = volumes[i].back();
      lake.release_ramp_limit = lake.maximum_release - lake.minimum_release;
      lake.head_planes = {{-std::ranges::min(volumes[i]) / 4, 1, 0.25, -1}};
      if (draw(0, 1) == 0) {
        lake.minimum_volume_by_step = volumes[i];
        lake.maximum_release_by_step = schedule.reservoir_release[i];
        lake.maximum_mw = schedule.reservoir_mw[i];
      }
    }
  }

  /// Each resource gives all its room, or what it offers, to one product each way.
  void add_products() {
    problem.reserve_products = {{"up", Direction::up, 0, {}}, {"down", Direction::down, 0, {}}};
    const double offer = draw(1, 40);
    model::for_each_group(problem, [&]<typename Unit>(std::vector<Unit>& units) {
      if constexpr (!std::is_same_v<Unit, Exchange>) {
        for (int i = 0; i < std::ssize(units); ++i) {
          units[i].reserve_offers = {{"up", offer}, {"down", offer}};
          for (const int product : {0, 1}) {
            schedule.reserves.push_back({model::Schema<Unit>::kind, i, product, hourly(0, 0)});
          }
        }
      }
    });
    for (auto& unit : problem.thermal) {
      unit.offline_reserves = {{"up", offer}};
    }
    const auto rooms = model::accounts(problem, schedule).rooms_left;
    for (std::size_t k = 0; k < schedule.reserves.size(); ++k) {
      std::ranges::transform(k % 2 == 0 ? rooms[k / 2].up_mw : rooms[k / 2].down_mw,
                             schedule.reserves[k].mw.begin(),
                             [&](double room) { return std::min(room, offer); });
    }
    const auto held = model::accounts(problem, schedule).product_mw;
    problem.reserve_products[0].amount_mw = held[0];
    problem.reserve_products[1].amount_mw = held[1];
  }

  void add_constraint() {
    Constraint rule{"rule", {}, static_cast<double>(draw(0, 3)), 0, 0, {}};
    model::for_each_resource_group(problem, [&]<typename Unit>(const std::vector<Unit>& units) {
      const int most = std::is_same_v<Unit, ThermalUnit> ? 9 : 0;
      for (const Unit& unit : units) {
        if (draw(0, 2) > 0) {
          rule.terms.push_back({model::Schema<Unit>::kind, unit.name, 1.0 * draw(-2, 2),
                                1.0 * draw(-most, most), 1.0 * draw(-most, most)});
        }
      }
    });
    if (!rule.terms.empty()) {
      auto& kept = problem.constraints.emplace_back(rule);
      kept.minimum = kept.maximum = model::accounts(problem, schedule).constraint_use[0];
    }
  }

  /// A triangle, and a fourth bus on a link. Every limit is just what the schedule needs.
  void add_grid() {
    HourlyTable demand = {hourly(-9, 30), hourly(-9, 30), problem.demand_mw, hourly(0, 5)};
    for (int t = 0; t < problem.hours; ++t) {
      demand[2][t] -= demand[0][t] + demand[1][t] + demand[3][t];
    }
    problem.buses = {{"0", demand[0]}, {"1", demand[1]}, {"2", demand[2]}, {"3", demand[3]}};
    problem.links = {{"dc", "1", "3", demand[3], 0}};
    schedule.link_mw = {demand[3]};
    model::for_each_resource_group(problem, [&](auto& units) {
      for (auto& unit : units) {
        unit.bus = std::to_string(draw(0, 2));
      }
    });
    for (int k = 0; k < 3; ++k) {
      problem.lines.push_back({std::to_string(k),
                               std::to_string(k),
                               std::to_string((k + 1) % 3),
                               1.0 * draw(1, 5),
                               0,
                               0,
                               {},
                               draw(0, 1) == 0});
    }
    HourlyTable needed(3, hourly(0, 0));
    for (const auto& overload : model::accounts(problem, schedule).overloads) {
      needed[overload.line][overload.step] = overload.excess_mw;
    }
    for (int k = 0; k < 3; ++k) {
      problem.lines[k].limit_mw = problem.lines[k].emergency_limit_mw = needed[k];
    }
    if (draw(0, 2) == 0) {
      (draw(0, 1) == 0 ? problem.unserved_price : problem.surplus_price) = 1;
    }
  }

  void double_the_steps() {
    const auto twice = [](auto&... values) { ((values *= 2), ...); };
    problem.step_minutes = 120;
    for (auto& unit : problem.thermal) {
      twice(unit.minimum_up_hours, unit.minimum_down_hours, unit.initial_hours_on,
            unit.initial_hours_off);
      unit.ramp_up_mw /= 2;
      unit.ramp_down_mw /= 2;
    }
    for (auto& unit : problem.hydro) {
      twice(unit.period_hours);
      std::ranges::for_each(unit.energy_mwh, twice);
    }
    for (auto& unit : problem.storage) {
      twice(unit.minimum_mwh, unit.maximum_mwh, unit.initial_mwh, *unit.final_mwh);
    }
    for (auto& lake : problem.reservoirs) {
      twice(lake.minimum_volume, lake.maximum_volume, lake.initial_volume, *lake.final_volume,
            lake.delay_hours);
      std::ranges::for_each(lake.minimum_volume_by_step, twice);
      lake.release_ramp_limit /= 2;
      lake.head_planes[0].per_volume /= 2;
    }
    for (auto& rule : problem.constraints) {
      twice(rule.period_hours);
      for (auto& term : rule.terms) {
        term.output /= rule.period_hours > 0 ? 2 : 1;
        term.on /= rule.period_hours > 0 ? 2 : 1;
      }
    }
  }

  std::mt19937 random_;
};

}  // namespace

TEST_CASE("no proof of infeasibility is found for a feasible case, however tight") {
  for (unsigned seed = 0; seed < 4000; ++seed) {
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
