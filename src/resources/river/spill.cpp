#include "resources/river/spill.hpp"

#include <algorithm>
#include <map>

#include "model/steps.hpp"
#include "resources/river/basin_lp.hpp"

namespace penstock::resources {
namespace {

constexpr double least_flow = 1e-6;
/// Water is worthless below this share of what it would earn at a typical price.
constexpr double worthless_share = 1e-4;
/// The schedule keeps its rules only so closely, and must remain feasible.
constexpr double leeway = 2e-8;
constexpr double tie_cost = 1e-3;  // beside a reward of at least 1 for each unit kept

/// What enters each reservoir in each step, but for what the `left_out` ones send down.
HourlyTable arrivals(const System& system, const Waterways& ways, const Schedule& schedule,
                     const std::vector<bool>& left_out) {
  const std::vector<Reservoir>& lakes = system.problem.reservoirs;
  HourlyTable arriving(lakes.size(), std::vector<double>(system.hours));
  for (std::size_t pump = 0; pump < schedule.pump_flow.size(); ++pump) {
    for (int step = 0; step < system.hours; ++step) {
      arriving[ways.pump_from[pump]][step] -= schedule.pump_flow[pump][step];
      arriving[ways.pump_to[pump]][step] += schedule.pump_flow[pump][step];
    }
  }
  for (std::size_t index = 0; index < lakes.size(); ++index) {
    const std::vector<double>& release = schedule.reservoir_release[index];
    const int below = left_out[index] ? -1 : ways.downstream_of[index];
    for (int step = 0, delay = lakes[index].delay_hours; step < system.hours; ++step) {
      arriving[index][step] += lakes[index].inflow[step];
      if (below >= 0) {
        arriving[below][step] +=
            step < delay ? lakes[index].initial_release[step] : release[step - delay];
      }
    }
  }
  return arriving;
}

HourlyTable volumes_of(const System& system, const Waterways& ways, const Schedule& schedule) {
  const std::vector<Reservoir>& lakes = system.problem.reservoirs;
  HourlyTable volumes = arrivals(system, ways, schedule, std::vector<bool>(lakes.size()));
  for (std::size_t index = 0; index < lakes.size(); ++index) {
    double volume = lakes[index].initial_volume;
    for (int step = 0; step < system.hours; ++step) {
      volume += volumes[index][step] - schedule.reservoir_release[index][step];
      volumes[index][step] = volume;
    }
  }
  return volumes;
}

double flow_needed(const Reservoir& lake, int step, double mw, double volume) {
  double flow = std::max(model::minimum_release(lake, step), turbine_flow(lake, mw));
  for (const HeadPlane& plane : lake.head_planes) {
    if (plane.per_flow > 0) {
      flow = std::max(flow, (mw - plane.mw - plane.per_volume * volume) / plane.per_flow);
    }
  }
  return flow;
}

/// Makes it the mouth of its river, and fixes the releases that reach the reservoir below in time.
void cut_off(Reservoir& lake, const std::vector<double>& release) {
  const int steps = static_cast<int>(release.size());
  std::vector<double> least;
  std::vector<double> most;
  for (int step = 0; step < steps; ++step) {
    const bool arrives = lake.delay_hours < steps - step;
    least.push_back(arrives ? release[step] : model::minimum_release(lake, step));
    most.push_back(arrives ? release[step] : model::maximum_release(lake, step));
  }
  lake.minimum_release_by_step = std::move(least);
  lake.maximum_release_by_step = std::move(most);
  lake.downstream.clear();
}

class SpillKeeper {
 public:
  SpillKeeper(const System& system, const Waterways& ways, Schedule& schedule)
      : system_(system),
        ways_(ways),
        schedule_(schedule),
        volumes_(volumes_of(system, ways, schedule)),
        in_cuts_(volumes_.size()) {
    for (const FutureCost::Cut& cut : ways.future.cuts) {
      for (const lp::Entry& term : cut.per_gain) {
        in_cuts_[term.index] = true;
      }
    }
  }

  /// Water of no more value than this is worthless there.
  double worthless(int index) const {
    const TurbinePoint& top = system_.problem.reservoirs[index].turbine.back();
    return worthless_share * system_.price_scale * (top.mw > 0 ? top.mw / top.flow : 1);
  }

  bool spills_with_room(int index, const std::vector<double>& values) const {
    const Reservoir& lake = system_.problem.reservoirs[index];
    for (int step = 0; step < system_.hours; ++step) {
      const double volume = volumes_[index][step];
      if (values[step] < worthless(index) &&
          volume < model::maximum_volume(lake, step) - least_flow &&
          schedule_.reservoir_release[index][step] >
              flow_needed(lake, step, schedule_.reservoir_mw[index][step], volume) + least_flow) {
        return true;
      }
    }
    return false;
  }

  /// Finds new releases, with the same outputs, for the chosen reservoirs. What reaches the others
  /// stays as it is.
  void replan(const std::vector<bool>& chosen) {
    std::vector<bool> is_inner(chosen.size());
    for (std::size_t lake = 0; lake < chosen.size(); ++lake) {
      const int below = ways_.downstream_of[lake];
      is_inner[lake] = chosen[lake] && (below < 0 || chosen[below]);
    }
    const HourlyTable arriving = arrivals(system_, ways_, schedule_, is_inner);
    Case part;
    part.hours = system_.hours;
    for (int lake = 0; lake < std::ssize(chosen); ++lake) {
      if (chosen[lake]) {
        lakes_.push_back(lake);
        Reservoir& copy = part.reservoirs.emplace_back(system_.problem.reservoirs[lake]);
        copy.inflow = arriving[lake];
        if (!is_inner[lake]) {
          cut_off(copy, schedule_.reservoir_release[lake]);
        }
      }
    }
    const Waterways ways(part);
    for (const Basin& river : ways.basins) {
      replan(part, ways, river);
    }
  }

 private:
  /// If rounding leaves the LP without an answer, the river stays as it was, which is as cheap.
  void replan(const Case& part, const Waterways& ways, const Basin& river) {
    lp::Simplex lp;
    lp.heed(system_.stop);
    std::map<std::pair<int, int>, int> output_rows;
    const auto add_power_column = [&](ResourceKind, int lake, int step, double mw,
                                      std::span<const lp::Entry> own, const lp::Range& range,
                                      double unit_cost) {
      const auto [row, is_new] = output_rows.try_emplace({lake, step});
      if (is_new) {
        const double output = schedule_.reservoir_mw[lakes_[lake]][step];
        row->second = lp.add_row(output - leeway, output);
      }
      std::vector<lp::Entry> entries(own.begin(), own.end());
      entries.push_back({row->second, mw});
      return lp.add_column(entries, range, unit_cost);
    };
    const BasinBlock basin = add_basin(lp, part, ways, river, add_power_column, tie_cost);
    for (const ReservoirBlock& block : basin.reservoirs) {
      reward_keeping(lp, block);
    }
    if (lp.solve() != lp::Outcome::optimal) {
      return;
    }
    for (const ReservoirBlock& block : basin.reservoirs) {
      for (int step = 0; step < system_.hours; ++step) {
        schedule_.reservoir_release[lakes_[block.reservoir]][step] = block.release(lp, step);
      }
    }
  }

  void reward_keeping(lp::Simplex& lp, const ReservoirBlock& block) const {
    const int lake = lakes_[block.reservoir];
    for (int step = 0; step < system_.hours; ++step) {
      lp.set_unit_cost(block.gains[step], -1.0 - ways_.distance_of[lake]);
    }
    const double price = ways_.future.per_gain[lake];
    const double gain = volumes_[lake].back() - system_.problem.reservoirs[lake].initial_volume;
    lp::Range last = lp.range(block.gains.back());
    last.lower = price < 0 || in_cuts_[lake] ? gain : last.lower;
    last.upper = price > 0 || in_cuts_[lake] ? gain : last.upper;
    lp.set_range(block.gains.back(), {std::min(last.lower, last.upper), last.upper});
  }

  const System& system_;
  const Waterways& ways_;
  Schedule& schedule_;
  std::vector<int> lakes_;  ///< those that are planned anew
  HourlyTable volumes_;
  std::vector<bool> in_cuts_;
};

}  // namespace

void keep_unneeded_spill(const System& system, const HourlyTable& water_values,
                         Schedule& schedule) {
  const Waterways ways(system.problem);
  SpillKeeper keeper(system, ways, schedule);
  std::vector<bool> chosen(system.problem.reservoirs.size());
  for (int lake = 0; lake < std::ssize(chosen); ++lake) {
    if (keeper.spills_with_room(lake, water_values[lake])) {
      // A reservoir whose water always has a value needs all that it gets.
      for (int below = lake;
           below >= 0 && std::ranges::min(water_values[below]) < keeper.worthless(below);
           below = ways.downstream_of[below]) {
        chosen[below] = true;
      }
    }
  }
  keeper.replan(chosen);
}

}  // namespace penstock::resources
