// The water of the dispatch LP: hydro units, storage units and basins.

#include "model/budgets.hpp"
#include "model/steps.hpp"
#include "model/storage.hpp"
#include "primal/dispatch/dispatch.hpp"
#include "resources/river/spill.hpp"

namespace penstock::primal {

void Dispatch::hold(int site, const std::vector<double>& mw, const Series& capacity_mw) {
  for (int hour = 0; hour < system_->hours; ++hour) {
    coupled_.add_fixed({site, Channels::output, hour, mw[hour]});
    coupled_.add_fixed({site, Channels::room, hour, capacity_mw[hour] - mw[hour]});
  }
}

void Dispatch::add_hydro() {
  for (const auto& [unit, members, site] : system_->hydro) {
    std::vector<int>& columns = hydro_columns_.emplace_back();
    std::vector<int>& rows = budget_rows_.emplace_back();
    if (const std::size_t index = budget_rows_.size() - 1; held_->holds_hydro(index)) {
      hold(site, held_->hydro[index].mw, unit.maximum_mw);
      continue;
    }
    for (const auto& [begin, end, energy] : model::energy_budgets(unit, system_->hours)) {
      double most_mwh = 0;
      for (int hour = begin; hour < end; ++hour) {
        most_mwh += unit.maximum_mw[hour];
      }
      // A budget that is too large only by rounding is cut; the audit judges the result.
      rows.push_back(simplex().add_row(std::min(energy, most_mwh), std::min(energy, most_mwh)));
      for (int hour = begin; hour < end; ++hour) {
        const double most = unit.maximum_mw[hour];
        const std::array<Gift, 2> gifts = {
            {{site, Channels::output, hour, 1}, {site, Channels::room, hour, -1}}};
        const lp::Entry budget{rows.back(), 1};
        const std::uint64_t key = hydro_columns_.size() * 1'000'003 + hour;
        columns.push_back(coupled_.add_column(gifts, {&budget, 1}, {0, most},
                                              resources::tie_breaker(*system_, key, most)));
        coupled_.add_fixed({site, Channels::room, hour, most});
        flexible_[hour].push_back({columns.back(), 1, gives_reserve(site), true, site});
      }
    }
  }
}

void Dispatch::add_water() {
  for (int unit = 0; unit < std::ssize(system_->problem.storage); ++unit) {
    const auto& block = storage_.emplace_back(resources::add_storage(coupled_, *system_, unit));
    const int site = system_->sites.of(ResourceKind::storage, unit);
    for (int hour = 0; hour < system_->hours; ++hour) {
      flexible_[hour].push_back({block.generating[hour], 1, gives_reserve(site), true, site});
      flexible_[hour].push_back({block.pumping[hour], -1, false, true, site});
    }
  }
  simplex().add_to_objective(system_->ways.future.constant);
  for (const resources::Basin& basin : system_->ways.basins) {
    if (held_->holds_reservoir(basin.reservoirs.front())) {
      hold(basin);
    } else {
      add_basin(basin);
    }
  }
}

void Dispatch::hold(const resources::Basin& basin) {
  const Case& problem = system_->problem;
  std::vector<double> gains(problem.reservoirs.size());
  std::vector<double> capacity_mw(system_->hours);
  for (const int lake : basin.reservoirs) {
    for (int hour = 0; hour < system_->hours; ++hour) {
      capacity_mw[hour] = model::maximum_output(problem.reservoirs[lake], hour);
    }
    hold(system_->sites.of(ResourceKind::reservoir, lake), held_->reservoirs[lake].mw, capacity_mw);
    gains[lake] = held_->reservoirs[lake].gain;
  }
  for (const int pump : basin.pumps) {
    const std::vector<double>& mw = held_->reservoirs[problem.reservoirs.size() + pump].mw;
    hold(system_->sites.of(ResourceKind::pump, pump), mw, mw);  // a pump has no room
  }
  simplex().add_to_objective(system_->ways.future.of(gains, basin.has_cuts));
}

void Dispatch::add_basin(const resources::Basin& basin) {
  const auto& [reservoirs, pumps] =
      basins_.emplace_back(resources::add_basin(coupled_, *system_, basin));
  for (int hour = 0; hour < system_->hours; ++hour) {
    for (const resources::ReservoirBlock& block : reservoirs) {
      const int site = system_->sites.of(ResourceKind::reservoir, block.reservoir);
      const bool has_planes = !system_->problem.reservoirs[block.reservoir].head_planes.empty();
      for (const auto& [column, flow, mw] : block.outlets[hour]) {
        if (mw > 0) {
          flexible_[hour].push_back(
              {column, mw, gives_reserve(site), flow > 0 || has_planes, site});
        }
      }
    }
    for (const auto& [pump, flows] : pumps) {
      if (const double mw = system_->problem.pumps[pump].mw_per_flow; mw > 0) {
        flexible_[hour].push_back(
            {flows[hour], -mw, false, true, system_->sites.of(ResourceKind::pump, pump)});
      }
    }
  }
}

HeldWater Dispatch::water_plans() const {
  HeldWater plans = *held_;
  plans.hydro.resize(system_->hydro.size());
  for (std::size_t group = 0; group < plans.hydro.size(); ++group) {
    for (const int column : hydro_columns_[group]) {
      plans.hydro[group].mw.push_back(lp().value(column));
    }
    for (const int row : budget_rows_[group]) {
      plans.hydro[group].value.push_back(-lp().dual(row));
    }
  }
  plans.reservoirs.resize(resources::basin_members(*system_));
  auto block = basins_.begin();
  for (const resources::Basin& basin : system_->ways.basins) {
    if (!held_->holds_reservoir(basin.reservoirs.front())) {
      std::vector<resources::WaterPlan> own = resources::plans_of(lp(), *system_, *block++);
      auto plan = own.begin();
      for (const int member : resources::members_of(*system_, basin)) {
        plans.reservoirs[member] = std::move(*plan++);
      }
    }
  }
  return plans;
}

double Dispatch::future_cost() const {
  std::vector<double> gains(system_->problem.reservoirs.size());
  for (std::size_t lake = 0; lake < gains.size(); ++lake) {
    gains[lake] = held_->holds_reservoir(lake) ? held_->reservoirs[lake].gain : 0;
  }
  for (const resources::BasinBlock& basin : basins_) {
    for (const resources::ReservoirBlock& block : basin.reservoirs) {
      gains[block.reservoir] = lp().value(block.gains.back());
    }
  }
  return system_->ways.future.constant + system_->ways.future.of(gains);
}

void Dispatch::read_prices(Completed& completed) const {
  completed.prices = prices();
  completed.shadow_prices = pool().report(coupled_.duals(), outputs(), completed.prices);
  HeldWater plans = water_plans();
  completed.hydro_water_values.resize(system_->problem.hydro.size());
  for (std::size_t group = 0; group < system_->hydro.size(); ++group) {
    for (const int unit : system_->hydro[group].members) {
      completed.hydro_water_values[unit] = plans.hydro[group].value;
    }
  }
  completed.reservoir_water_values.resize(system_->problem.reservoirs.size());
  for (std::size_t lake = 0; lake < system_->problem.reservoirs.size(); ++lake) {
    completed.reservoir_water_values[lake] = std::move(plans.reservoirs[lake].value);
  }
}

void Dispatch::read_water(Completed& completed) const {
  const Case& problem = system_->problem;
  Schedule& schedule = completed.schedule;
  HeldWater plans = water_plans();
  schedule.hydro_mw.resize(problem.hydro.size());
  for (std::size_t group = 0; group < system_->hydro.size(); ++group) {
    const resources::WaterPlan& plan = plans.hydro[group];
    const std::vector<int>& members = system_->hydro[group].members;
    for (const int unit : members) {
      for (const double mw : plan.mw) {
        schedule.hydro_mw[unit].push_back(tidy(mw / static_cast<double>(members.size())));
      }
    }
  }
  HourlyTable levels(storage_.size());
  for (std::size_t unit = 0; unit < storage_.size(); ++unit) {
    const resources::StorageBlock& block = storage_[unit];
    std::vector<double>& mw = schedule.storage_mw.emplace_back();
    for (int hour = 0; hour < problem.hours; ++hour) {
      mw.push_back(tidy(lp().value(block.generating[hour]) - lp().value(block.pumping[hour])));
      levels[unit].push_back(problem.storage[unit].minimum_mwh + lp().value(block.level[hour]));
    }
  }
  schedule.storage_fill = model::fills_of(problem, std::move(levels));
  for (resources::WaterPlan& plan : std::span(plans.reservoirs).first(problem.reservoirs.size())) {
    std::ranges::transform(plan.mw, plan.mw.begin(), tidy);
    schedule.reservoir_mw.push_back(std::move(plan.mw));
    schedule.reservoir_release.push_back(std::move(plan.release));
  }
  for (resources::WaterPlan& plan : std::span(plans.reservoirs).last(problem.pumps.size())) {
    schedule.pump_flow.push_back(std::move(plan.release));
  }
  resources::keep_unneeded_spill(*system_, completed.reservoir_water_values, schedule);
}

}  // namespace penstock::primal
