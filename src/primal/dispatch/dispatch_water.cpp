// The water of the dispatch LP: hydro units, storage units and rivers.

#include "model/budgets.hpp"
#include "primal/dispatch/dispatch.hpp"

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
  const auto site_of = [&](int lake) { return system_->sites.of(ResourceKind::reservoir, lake); };
  for (int river = 0; river < std::ssize(system_->rivers); ++river) {
    if (held_->holds_reservoir(system_->rivers[river].front())) {
      for (const int lake : system_->rivers[river]) {
        hold(site_of(lake), held_->reservoirs[lake].mw,
             system_->problem.reservoirs[lake].turbine.back().mw);
      }
      continue;
    }
    for (resources::ReservoirBlock& block : resources::add_river(coupled_, *system_, river)) {
      for (int hour = 0; hour < system_->hours; ++hour) {
        for (int part = 0; part + 1 < block.columns_per_hour; ++part) {
          const int column = block.outlets[hour * block.columns_per_hour + part];
          flexible_[hour].push_back({column, block.power[part],
                                     gives_reserve(site_of(block.reservoir)), part > 0,
                                     site_of(block.reservoir)});
        }
      }
      reservoirs_.push_back(std::move(block));
    }
  }
}

void Dispatch::read_water(Completed& completed) const {
  const Case& problem = system_->problem;
  Schedule& schedule = completed.schedule;
  schedule.hydro_mw.resize(problem.hydro.size());
  completed.hydro_water_values.resize(problem.hydro.size());
  for (std::size_t group = 0; group < system_->hydro.size(); ++group) {
    resources::WaterPlan plan;
    if (held_->holds_hydro(group)) {
      plan = held_->hydro[group];
    }
    for (const int column : hydro_columns_[group]) {
      plan.mw.push_back(lp().value(column));
    }
    for (const int row : budget_rows_[group]) {
      plan.value.push_back(-lp().dual(row));
    }
    const std::vector<int>& members = system_->hydro[group].members;
    for (const int unit : members) {
      for (const double mw : plan.mw) {
        schedule.hydro_mw[unit].push_back(tidy(mw / static_cast<double>(members.size())));
      }
      completed.hydro_water_values[unit] = plan.value;
    }
  }
  for (const resources::StorageBlock& block : storage_) {
    std::vector<double>& mw = schedule.storage_mw.emplace_back();
    for (int hour = 0; hour < problem.hours; ++hour) {
      mw.push_back(tidy(lp().value(block.generating[hour]) - lp().value(block.pumping[hour])));
    }
  }
  std::vector<resources::WaterPlan> plans = held_->reservoirs;
  plans.resize(problem.reservoirs.size());
  for (const resources::ReservoirBlock& block : reservoirs_) {
    plans[block.reservoir] = resources::plan_of(lp(), *system_, block);
  }
  for (resources::WaterPlan& plan : plans) {
    std::ranges::transform(plan.mw, plan.mw.begin(), tidy);
    schedule.reservoir_mw.push_back(std::move(plan.mw));
    schedule.reservoir_release.push_back(std::move(plan.release));
    completed.reservoir_water_values.push_back(std::move(plan.value));
  }
}

}  // namespace penstock::primal
