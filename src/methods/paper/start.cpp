#include "methods/paper/start.hpp"

#include <cmath>
#include <numeric>

#include "methods/paper/mean_hydro.hpp"
#include "resources/hydro/hydro.hpp"

namespace penstock::paper {
namespace {

using resources::Duty;
using resources::System;

std::vector<double> load_after_renewables(const System& system) {
  std::vector<double> load = system.problem.demand_mw;
  for (const RenewableUnit& unit : system.problem.renewables) {
    for (int hour = 0; hour < system.hours; ++hour) {
      load[hour] -= unit.maximum_mw[hour];
    }
  }
  return load;
}

std::vector<double> allocate_by_merit(const HydroUnit& unit, const std::vector<double>& worth) {
  std::vector<double> mw(worth.size());
  for (const model::Budget& budget : model::energy_budgets(unit, static_cast<int>(mw.size()))) {
    resources::allocate_budget(unit, budget, worth, mw);
  }
  return mw;
}

/// Spends a budget so that the load left is as level as the unit's maximum allows.
void level_load(const HydroUnit& unit, const model::Budget& budget, const std::vector<double>& load,
                double capacity_mw, std::vector<double>& mw) {
  double low = -2 * capacity_mw;
  double high = 2 * capacity_mw;
  for (int halving = 0; halving < 64; ++halving) {
    const double level = (low + high) / 2;
    double spent_mwh = 0;
    for (int hour = budget.begin; hour < budget.end; ++hour) {
      mw[hour] = std::clamp(load[hour] - level, 0.0, unit.maximum_mw[hour]);
      spent_mwh += mw[hour];
    }
    (spent_mwh > budget.energy_mwh ? low : high) = level;
  }
}

void deduct(std::vector<double>& load, const std::vector<double>& mw) {
  std::ranges::transform(load, mw, load.begin(), std::minus());
}

/// Commits and dispatches each hour by itself, with no regard to ramps or minimum times.
class PriorityList {
 public:
  explicit PriorityList(const System& system) : system_(system), order_(system.models.size()) {
    std::iota(order_.begin(), order_.end(), 0);
    std::ranges::stable_sort(order_, {},
                             [&](int model) { return full_load_rate(system.models[model]); });
    for (const int model : order_) {
      const resources::Curve& curve = system.models[model].envelope;
      for (std::size_t point = 0; point + 1 < curve.size(); ++point) {
        blocks_.push_back(
            {resources::slope_after(curve, point), model, curve[point].mw, curve[point + 1].mw});
      }
    }
    std::ranges::stable_sort(blocks_, {}, &Block::rate);
  }

  /// The rate of the last block dispatched for `load_mw`, with units committed for `capacity_mw`.
  double marginal_cost(int hour, double capacity_mw, double load_mw) const {
    const std::vector<int> running = commit(hour, capacity_mw);
    double rate = 0;  // without any block, that of the last unit committed
    for (const int model : order_) {
      if (running[model] > 0 && system_.models[model].largest_mw > 0) {
        load_mw -= running[model] * system_.models[model].at(hour).low_mw;
        rate = full_load_rate(system_.models[model]);
      }
    }
    for (const Block& block : blocks_) {
      const resources::Stretch& limits = system_.models[block.model].at(hour);
      const double mw = std::min(block.to_mw, limits.high_mw[resources::middle_hour]) -
                        std::max(block.from_mw, limits.low_mw);
      if (running[block.model] > 0 && mw > 0) {
        rate = block.rate;
        load_mw -= running[block.model] * mw;
        if (load_mw <= 0) {
          break;
        }
      }
    }
    return rate;
  }

 private:
  struct Block {
    double rate = 0;
    int model = 0;
    double from_mw = 0;
    double to_mw = 0;
  };

  /// How many copies of each model run. Those that must come first.
  std::vector<int> commit(int hour, double capacity_mw) const {
    std::vector<int> running(order_.size());
    for (const Duty duty : {Duty::on, Duty::free}) {
      for (const int model : order_) {
        const resources::ThermalModel& unit = system_.models[model];
        while (unit.duties[hour] == duty && running[model] < system_.copies[model] &&
               (duty == Duty::on || capacity_mw > 0)) {
          ++running[model];
          capacity_mw -= unit.at(hour).high_mw[resources::middle_hour];
        }
      }
    }
    return running;
  }

  const System& system_;
  std::vector<int> order_;  ///< of the models, by full-load rate
  std::vector<Block> blocks_;
};

}  // namespace

double full_load_rate(const resources::ThermalModel& unit) {
  return unit.largest_mw > 0 ? unit.curve.back().cost / unit.largest_mw : unlimited;
}

HourlyTable shave_peaks(const System& system) {
  std::vector<double> load = load_after_renewables(system);
  HourlyTable table;
  for (const resources::HydroGroup& group : resources::hydro_groups(system)) {
    std::vector<double>& mw = table.emplace_back(system.hours);
    for (const model::Budget& budget : model::energy_budgets(group.merged, system.hours)) {
      level_load(group.merged, budget, load, system.capacity_mw, mw);
      respect_minimum(group.merged, budget, mw);
    }
    deduct(load, mw);
  }
  return table;
}

Prices initial_multipliers(const System& system, const HourlyTable& held_hydro_mw) {
  const PriorityList list(system);
  const std::vector<double> whole_load = load_after_renewables(system);
  const auto marginal_costs = [&](const std::vector<double>& load) {
    std::vector<double> costs(system.hours);
    for (int hour = 0; hour < system.hours; ++hour) {
      costs[hour] =
          list.marginal_cost(hour, whole_load[hour] + system.problem.reserve_mw[hour], load[hour]);
    }
    return costs;
  };
  const std::vector<double> without_hydro = marginal_costs(whole_load);
  std::vector<double> load = whole_load;
  const std::vector<resources::HydroGroup> groups = resources::hydro_groups(system);
  for (std::size_t group = 0; group < groups.size(); ++group) {
    deduct(load, held_hydro_mw.empty() ? allocate_by_merit(groups[group].merged, without_hydro)
                                       : held_hydro_mw[group]);
  }
  return {marginal_costs(load), std::vector<double>(system.hours)};
}

}  // namespace penstock::paper
