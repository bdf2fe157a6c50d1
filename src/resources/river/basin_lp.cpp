#include "resources/river/basin_lp.hpp"

#include <algorithm>
#include <cmath>

#include "lp/program.hpp"
#include "model/steps.hpp"
#include "resources/random.hpp"

namespace penstock::resources {
namespace {

using Entries = std::vector<lp::Entry>;

/// What a reservoir's turbined flow, volume and spill can be in any step.
struct Extent {
  lp::Interval turbined, volume, spilled;
};

double least_on(const Extent& reach, const HeadPlane& plane) {
  const auto least = [](double factor, lp::Interval range) {
    return std::min(factor * range.lower, factor * range.upper);
  };
  return plane.mw + least(plane.per_flow, reach.turbined) + least(plane.per_volume, reach.volume) +
         least(plane.per_spill, reach.spilled);
}

double most_on(const Extent& reach, const HeadPlane& plane) {
  return -least_on(reach, {-plane.mw, -plane.per_flow, -plane.per_volume, -plane.per_spill});
}

/// The head planes and the segments of the curve, but for those that lie above another or the top.
std::vector<HeadPlane> planes_that_matter(const Reservoir& lake, const Extent& reach) {
  std::vector<HeadPlane> planes = lake.head_planes;
  for (std::size_t k = 1; k < lake.turbine.size(); ++k) {
    const TurbinePoint& from = lake.turbine[k - 1];
    const double slope = (lake.turbine[k].mw - from.mw) / (lake.turbine[k].flow - from.flow);
    planes.push_back({from.mw - slope * from.flow, slope, 0, 0});
  }
  for (std::size_t k = planes.size(); k-- > 0;) {
    const HeadPlane& plane = planes[k];
    const auto lies_below = [&](const HeadPlane& other) {
      return &other != &plane &&
             least_on(reach, {plane.mw - other.mw, plane.per_flow - other.per_flow,
                              plane.per_volume - other.per_volume,
                              plane.per_spill - other.per_spill}) >= 0;
    };
    if (least_on(reach, plane) >= lake.turbine.back().mw ||
        std::ranges::any_of(planes, lies_below)) {
      planes.erase(planes.begin() + static_cast<std::ptrdiff_t>(k));
    }
  }
  return planes;
}

class BasinBuilder {
 public:
  BasinBuilder(lp::Simplex& lp, const Case& problem, const Waterways& ways,
               const AddPowerColumn& add_power_column, double tie_cost)
      : lp_(lp),
        problem_(problem),
        ways_(ways),
        add_power_column_(add_power_column),
        tie_cost_(tie_cost),
        steps_(problem.hours),
        first_row_(problem.reservoirs.size()),
        most_arriving_(problem.reservoirs.size()),
        in_cuts_(problem.reservoirs.size()) {}

  BasinBlock build(const Basin& basin) {
    for (const int lake : basin.reservoirs) {
      first_row_[lake] = add_rows(steps_, 0, 0);
    }
    if (basin.has_cuts) {
      add_cuts();
    }
    BasinBlock block;
    for (const int pump : basin.pumps) {
      block.pumps.push_back(add_pump(pump));
    }
    for (const int lake : basin.reservoirs) {
      block.reservoirs.push_back(add_reservoir(lake));
    }
    return block;
  }

 private:
  /// One step of one reservoir, while its columns are made.
  struct Stage {
    int lake = 0;
    int step = 0;
    lp::Interval release;
    bool has_release_cap = false;  ///< one that is lower than all the water there can be
    Entries releasing;             ///< of a unit of release
    Entries storing;               ///< of a unit of volume
    double fixed_release = 0;
    std::vector<Outlet> outlets;
  };

  int add_rows(int count, double lower, double upper) {
    const int first = lp_.add_row(lower, upper);
    for (int row = 1; row < count; ++row) {
      lp_.add_row(lower, upper);
    }
    return first;
  }

  double tie_breaker(double range) {
    constexpr double least_range = 10;  // keeps the tie-breakers of narrow columns small too
    return -tie_cost_ * (0.1 + random_.uniform()) / std::max(least_range, range);
  }

  int add_column(const Entries& entries, double lower, double upper, double cost = 0) {
    const double tie = tie_breaker(upper - lower);
    return lp_.add_column(entries, {lower, std::max(lower, upper), 0, 0, -tie * lower}, cost + tie);
  }

  int add_powered(ResourceKind kind, int index, int step, double mw, const Entries& entries,
                  double most) {
    return mw == 0
               ? add_column(entries, 0, most)
               : add_power_column_(kind, index, step, mw, entries, {0, most}, tie_breaker(most));
  }

  void add_outlet(Stage& stage, Entries entries, double most, double flow, double mw) {
    if (flow > 0) {
      entries.insert(entries.end(), stage.releasing.begin(), stage.releasing.end());
    }
    stage.outlets.push_back(
        {add_powered(ResourceKind::reservoir, stage.lake, stage.step, mw, entries, most), flow,
         mw});
  }

  lp::Interval gain_range(int index, int step) const {
    const Reservoir& lake = problem_.reservoirs[index];
    return {volume_floor(lake, step, steps_) - lake.initial_volume,
            model::maximum_volume(lake, step) - lake.initial_volume};
  }

  /// The rows are in units of volume, so that the usual tolerances fit them.
  void add_cuts() {
    double scale = 0;
    for (const FutureCost::Cut& cut : ways_.future.cuts) {
      for (const lp::Entry& term : cut.per_gain) {
        scale = std::max(scale, std::abs(term.value));
      }
    }
    std::vector<lp::Interval> reaches;
    double most = 0;
    for (const FutureCost::Cut& cut : ways_.future.cuts) {
      lp::Interval& reach = reaches.emplace_back(lp::Interval{cut.constant, cut.constant});
      for (const auto& [lake, factor] : cut.per_gain) {
        const auto [lower, upper] = gain_range(lake, steps_ - 1);
        reach.lower += std::min(factor * lower, factor * upper);
        reach.upper += std::max(factor * lower, factor * upper);
      }
      most = std::max(most, reach.upper);
    }
    Entries excess;
    for (std::size_t k = 0; k < reaches.size(); ++k) {
      const FutureCost::Cut& cut = ways_.future.cuts[k];
      const int row = lp_.add_row(0, (most - reaches[k].lower) / scale + 2);
      lp_.add_to_row(row, -cut.constant / scale);
      excess.push_back({row, 1});
      for (const auto& [lake, factor] : cut.per_gain) {
        in_cuts_[lake].push_back({row, -factor / scale});
      }
    }
    lp_.add_column(excess, {0, most / scale + 1}, scale);
  }

  PumpBlock add_pump(int index) {
    const Pump& pump = problem_.pumps[index];
    PumpBlock block{index, {}};
    most_arriving_[ways_.pump_to[index]] += pump.maximum_flow;
    for (int step = 0; step < steps_; ++step) {
      const Entries entries = {{first_row_[ways_.pump_from[index]] + step, 1},
                               {first_row_[ways_.pump_to[index]] + step, -1}};
      block.flows.push_back(add_powered(ResourceKind::pump, index, step, -pump.mw_per_flow, entries,
                                        pump.maximum_flow));
    }
    return block;
  }

  /// The minimum release flows in any case. Its output is an outlet that takes no further water.
  void add_curve_outlets(Stage& stage) {
    const Reservoir& lake = problem_.reservoirs[stage.lake];
    const double cap = model::maximum_output(lake, stage.step);
    const auto [least, most] = stage.release;
    const double room = std::max(0.0, most - least);
    stage.fixed_release = least;
    for (const auto& [row, value] : stage.releasing) {
      lp_.add_to_row(row, value * least);
    }
    if (stage.has_release_cap) {
      stage.releasing.push_back({lp_.add_row(-1, room), 1});
    }
    add_outlet(stage, {}, std::min(cap, turbine_mw(lake, least)), 0, 1);
    const double last_flow = turbine_flow(lake, cap);
    for (std::size_t k = 1; k < lake.turbine.size(); ++k) {
      const TurbinePoint& from = lake.turbine[k - 1];
      const TurbinePoint& to = lake.turbine[k];
      if (to.mw > from.mw) {
        const double width = std::min(to.flow, last_flow) - std::max(from.flow, least);
        add_outlet(stage, {}, std::max(0.0, width), 1, (to.mw - from.mw) / (to.flow - from.flow));
      }
    }
    add_outlet(stage, {}, room, 1, 0);
  }

  /// The LP may spill what the turbines could take, but never gains by it.
  void add_plane_outlets(Stage& stage, const std::vector<HeadPlane>& planes, const Extent& reach) {
    const Reservoir& lake = problem_.reservoirs[stage.lake];
    if (stage.release.lower > 0 || stage.has_release_cap) {
      stage.releasing.push_back({lp_.add_row(stage.release.lower, stage.release.upper), 1});
    }
    Entries output;
    Entries turbined;
    Entries spilled;
    for (const HeadPlane& plane : planes) {
      const int row = lp_.add_row(-std::max(0.0, most_on(reach, plane)) - 1, 0);
      lp_.add_to_row(row, -plane.mw - plane.per_volume * lake.initial_volume);
      output.push_back({row, 1});
      for (const auto& [entries, factor] : {std::pair(&turbined, plane.per_flow),
                                            {&spilled, plane.per_spill},
                                            {&stage.storing, plane.per_volume}}) {
        if (factor != 0) {
          entries->push_back({row, -factor});
        }
      }
    }
    add_outlet(stage, std::move(output), model::maximum_output(lake, stage.step), 0, 1);
    add_outlet(stage, std::move(turbined), reach.turbined.upper, 1, 0);
    add_outlet(stage, std::move(spilled), stage.release.upper, 1, 0);
  }

  /// The spill's bound is more than all the water that there can be, so that it takes no dual.
  Extent reach_of(int index) const {
    const Reservoir& lake = problem_.reservoirs[index];
    Extent reach{{0, lake.turbine.back().flow}, {lake.initial_volume, lake.initial_volume}, {}};
    double cap = 0;
    for (int step = 0; step < steps_; ++step) {
      reach.volume.lower = std::min(reach.volume.lower, model::minimum_volume(lake, step));
      reach.volume.upper = std::max(reach.volume.upper, model::maximum_volume(lake, step));
      cap = std::max(cap, model::maximum_release(lake, step));
    }
    const double inflow = std::max(0.0, std::ranges::max(lake.inflow.values()));
    reach.spilled.upper =
        std::min(cap, reach.volume.upper - reach.volume.lower + inflow + most_arriving_[index] + 1);
    return reach;
  }

  /// Its balance, that of the reservoir below, and its ramps, whose rows begin with the second
  /// step.
  Entries releasing(int index, int step, int first_ramp) const {
    const int delay = problem_.reservoirs[index].delay_hours;
    Entries entries = {{first_row_[index] + step, 1}};
    if (const int below = ways_.downstream_of[index]; below >= 0 && delay < steps_ - step) {
      entries.push_back({first_row_[below] + step + delay, -1});
    }
    if (first_ramp >= 0 && step > 0) {
      entries.push_back({first_ramp + step - 1, 1});
    }
    if (first_ramp >= 0 && step + 1 < steps_) {
      entries.push_back({first_ramp + step, -1});
    }
    return entries;
  }

  ReservoirBlock add_reservoir(int index) {
    const Reservoir& lake = problem_.reservoirs[index];
    const Extent reach = reach_of(index);
    const double most_release = reach.spilled.upper;
    if (const int below = ways_.downstream_of[index]; below >= 0) {
      most_arriving_[below] +=
          std::max(most_release, std::ranges::max(lake.initial_release.values()));
      for (int step = 0; step < std::min(steps_, lake.delay_hours); ++step) {
        lp_.add_to_row(first_row_[below] + step, -lake.initial_release[step]);
      }
    }
    const std::vector<HeadPlane> planes = planes_that_matter(lake, reach);
    const double ramp = lake.release_ramp_limit;
    const int first_ramp =
        ramp < most_release && steps_ > 1 ? add_rows(steps_ - 1, -ramp, ramp) : -1;

    ReservoirBlock block{index, first_row_[index], {}, {}, {}};
    for (int step = 0; step < steps_; ++step) {
      const int balance = block.first_row + step;
      const double least = model::minimum_release(lake, step);
      const double cap = model::maximum_release(lake, step);
      Stage stage{index,
                  step,
                  {least, std::max(least, std::min(cap, most_release))},
                  cap <= most_release,
                  releasing(index, step, first_ramp),
                  {{balance, 1}},
                  0,
                  {}};
      lp_.add_to_row(balance, -lake.inflow[step]);
      if (lake.head_planes.empty()) {
        add_curve_outlets(stage);
      } else {
        add_plane_outlets(stage, planes, reach);
      }
      const bool is_last = step + 1 == steps_;
      if (is_last) {
        stage.storing.insert(stage.storing.end(), in_cuts_[index].begin(), in_cuts_[index].end());
      } else {
        stage.storing.push_back({balance + 1, -1});
      }
      const auto [lower, upper] = gain_range(index, step);
      block.gains.push_back(
          add_column(stage.storing, lower, upper, is_last ? ways_.future.per_gain[index] : 0));
      block.outlets.push_back(std::move(stage.outlets));
      block.fixed_release.push_back(stage.fixed_release);
    }
    return block;
  }

  lp::Simplex& lp_;
  const Case& problem_;
  const Waterways& ways_;
  const AddPowerColumn& add_power_column_;
  double tie_cost_;
  int steps_;
  Random random_{1};
  // By reservoir.
  std::vector<int> first_row_;
  std::vector<double> most_arriving_;
  std::vector<Entries> in_cuts_;
};

}  // namespace

double ReservoirBlock::mw(const lp::Simplex& lp, int step) const {
  double sum = 0;
  for (const Outlet& outlet : outlets[step]) {
    sum += outlet.mw * lp.value(outlet.column);
  }
  return sum;
}

double ReservoirBlock::release(const lp::Simplex& lp, int step) const {
  double sum = fixed_release[step];
  for (const Outlet& outlet : outlets[step]) {
    sum += outlet.flow * lp.value(outlet.column);
  }
  return sum;
}

BasinBlock add_basin(lp::Simplex& lp, const Case& problem, const Waterways& ways,
                     const Basin& basin, const AddPowerColumn& add_power_column, double tie_cost) {
  return BasinBuilder(lp, problem, ways, add_power_column, tie_cost).build(basin);
}

}  // namespace penstock::resources
