// The dispatch LP apart from its thermal units.

#include "primal/dispatch/dispatch.hpp"

#include "model/budgets.hpp"

namespace penstock::primal {

using resources::reserve_row;
using resources::supply_row;

Dispatch::Dispatch(const System& system, HeldWater held)
    : system_(&system),
      held_(std::make_shared<HeldWater>(std::move(held))),
      commitment_(system.units(), std::vector<std::uint8_t>(system.hours)),
      slots_(system.units()),
      flexible_(system.hours),
      held_mw_(system.hours),
      water_reserve_mw_(system.hours) {
  for (const double demand : system.problem.demand_mw) {
    lp_.add_row(demand, demand);
  }
  for (int hour = 0; hour < system.hours; ++hour) {
    lp_.add_row(system.problem.reserve_mw[hour], 3 * system.capacity_mw);
  }
  std::vector<lp::Point> points;
  for (const ThermalModel& unit : system.models) {
    points.clear();
    for (const CostPoint& point : unit.envelope) {
      points.push_back({point.mw, point.cost});
    }
    envelope_curves_.push_back(lp_.add_curve(points));
  }
  add_offers();
  add_hydro();
  add_water();
  add_imbalance();
}

void Dispatch::add_offers() {
  for (const resources::Offer& offer : system_->offers) {
    std::vector<int>& columns = offer_columns_.emplace_back();
    for (int hour = 0; hour < system_->hours; ++hour) {
      const lp::Entry entry{offer.is_reserve() ? reserve_row(*system_, hour) : supply_row(hour), 1};
      columns.push_back(lp_.add_column({&entry, 1}, {offer.low_mw[hour], offer.high_mw[hour]},
                                       offer.price[hour]));
      if (!offer.is_reserve()) {
        flexible_[hour].push_back({columns.back()});
      }
    }
  }
}

void Dispatch::hold(const std::vector<double>& mw, const Series& capacity_mw) {
  for (int hour = 0; hour < system_->hours; ++hour) {
    lp_.add_to_row(supply_row(hour), mw[hour]);
    lp_.add_to_row(reserve_row(*system_, hour), capacity_mw[hour] - mw[hour]);
    held_mw_[hour] += mw[hour];
    water_reserve_mw_[hour] += capacity_mw[hour] - mw[hour];
  }
}

void Dispatch::add_hydro() {
  for (const resources::HydroGroup& group : system_->hydro) {
    std::vector<int>& columns = hydro_columns_.emplace_back();
    std::vector<int>& rows = budget_rows_.emplace_back();
    if (const std::size_t index = budget_rows_.size() - 1; held_->holds_hydro(index)) {
      hold(held_->hydro[index].mw, group.merged.maximum_mw);
      continue;
    }
    for (const auto& [begin, end, energy] : model::energy_budgets(group.merged, system_->hours)) {
      double most_mwh = 0;
      for (int hour = begin; hour < end; ++hour) {
        most_mwh += group.merged.maximum_mw[hour];
      }
      // A budget that is too large only by rounding is cut; the audit judges the result.
      rows.push_back(lp_.add_row(std::min(energy, most_mwh), std::min(energy, most_mwh)));
      for (int hour = begin; hour < end; ++hour) {
        const double most = group.merged.maximum_mw[hour];
        const std::array<lp::Entry, 3> entries = {
            {{supply_row(hour), 1}, {reserve_row(*system_, hour), -1}, {rows.back(), 1}}};
        const std::uint64_t key = hydro_columns_.size() * 1'000'003 + hour;
        columns.push_back(
            lp_.add_column(entries, {0, most}, resources::tie_breaker(*system_, key, most)));
        lp_.add_to_row(reserve_row(*system_, hour), most);
        water_reserve_mw_[hour] += most;
        flexible_[hour].push_back({columns.back(), 1, true, true});
      }
    }
  }
}

void Dispatch::add_water() {
  for (int unit = 0; unit < std::ssize(system_->problem.storage); ++unit) {
    const auto& block = storage_.emplace_back(resources::add_storage(lp_, *system_, unit));
    for (int hour = 0; hour < system_->hours; ++hour) {
      flexible_[hour].push_back({block.generating[hour], 1, true, true});
      flexible_[hour].push_back({block.pumping[hour], -1, false, true});
    }
  }
  for (int river = 0; river < std::ssize(system_->rivers); ++river) {
    if (held_->holds_reservoir(system_->rivers[river].front())) {
      for (const int lake : system_->rivers[river]) {
        hold(held_->reservoirs[lake].mw, system_->problem.reservoirs[lake].turbine.back().mw);
      }
      continue;
    }
    for (resources::ReservoirBlock& block : resources::add_river(lp_, *system_, river)) {
      for (int hour = 0; hour < system_->hours; ++hour) {
        water_reserve_mw_[hour] += system_->problem.reservoirs[block.reservoir].turbine.back().mw;
        for (int part = 0; part + 1 < block.columns_per_hour; ++part) {
          const int column = block.outlets[hour * block.columns_per_hour + part];
          flexible_[hour].push_back({column, block.power[part], true, part > 0});
        }
      }
      reservoirs_.push_back(std::move(block));
    }
  }
}

void Dispatch::add_imbalance() {
  for (int hour = 0; hour < system_->hours; ++hour) {
    std::array<int, 4>& columns = imbalance_.emplace_back();
    for (const Imbalance kind : {short_supply, surplus, supply_for_reserve, reserve_for_supply}) {
      const double mw = kind == short_supply || kind == supply_for_reserve ? 1 : -1;
      const bool takes_reserve = kind >= supply_for_reserve;
      const std::array<lp::Entry, 2> entries = {
          {{supply_row(hour), mw}, {reserve_row(*system_, hour), -mw}}};
      columns[kind] = lp_.add_column(std::span(entries).first(takes_reserve ? 2 : 1),
                                     {0, 2 * system_->capacity_mw}, full_margin(*system_));
      flexible_[hour].push_back({columns[kind], mw, takes_reserve});
    }
  }
}

void Dispatch::start_from(const Prices& prices) {
  const double wide = 3 * system_->capacity_mw;
  for (int hour = 0; hour < system_->hours; ++hour) {
    lp_.set_row_bounds(supply_row(hour), -wide, wide);
    lp_.set_row_bounds(reserve_row(*system_, hour), -wide, wide);
    lp_.set_row_reward(supply_row(hour), prices.energy[hour]);
    lp_.set_row_reward(reserve_row(*system_, hour), prices.reserve[hour]);
  }
  lp_.solve();
  for (int hour = 0; hour < system_->hours; ++hour) {
    const double demand = system_->problem.demand_mw[hour];
    lp_.set_row_bounds(supply_row(hour), demand, demand);
    lp_.set_row_bounds(reserve_row(*system_, hour), system_->problem.reserve_mw[hour], wide);
    lp_.withdraw_row_reward(supply_row(hour));
    lp_.withdraw_row_reward(reserve_row(*system_, hour));
  }
}

void Dispatch::price_imbalance(const Prices& centre, double margin) {
  for (int hour = 0; hour < system_->hours; ++hour) {
    const double energy = centre.energy[hour];
    const double net_of_reserve = energy - centre.reserve[hour];
    lp_.set_unit_cost(imbalance_[hour][short_supply], margin + energy);
    lp_.set_unit_cost(imbalance_[hour][surplus], margin - energy);
    lp_.set_unit_cost(imbalance_[hour][supply_for_reserve], margin * 1.001 + net_of_reserve);
    lp_.set_unit_cost(imbalance_[hour][reserve_for_supply], margin * 1.001 - net_of_reserve);
  }
}

void Dispatch::begin_trial() {
  in_trial_ = true;
  lp_.begin_trial();
}

void Dispatch::keep_trial() {
  in_trial_ = false;
  earlier_commitments_.clear();
  earlier_knees_.clear();
  lp_.keep_trial();
}

void Dispatch::undo_trial() {
  lp_.undo_trial();
  for (auto change = earlier_commitments_.rbegin(); change != earlier_commitments_.rend();
       ++change) {
    commitment_[change->unit] = change->on;
  }
  for (auto knee = earlier_knees_.rbegin(); knee != earlier_knees_.rend(); ++knee) {
    slots_[knee->first.first][knee->first.second].knee_mw = knee->second;
  }
  keep_trial();
}

Prices Dispatch::prices() const {
  Prices prices;
  for (int hour = 0; hour < system_->hours; ++hour) {
    prices.energy.push_back(lp_.dual(supply_row(hour)));
    prices.reserve.push_back(std::max(0.0, lp_.dual(reserve_row(*system_, hour))));
  }
  return prices;
}

double Dispatch::other_output_mw(int hour) const {
  double output = held_mw_[hour];
  for (const Flexible& source : flexible_[hour]) {
    output += source.mw * lp_.value(source.column);
  }
  return output;
}

double Dispatch::other_reserve_mw(int hour) const {
  double reserve = water_reserve_mw_[hour];
  for (const Flexible& source : flexible_[hour]) {
    reserve -= source.takes_reserve ? source.mw * lp_.value(source.column) : 0;
  }
  for (const resources::StorageBlock& block : storage_) {
    reserve += lp_.value(block.reserve[hour]) + lp_.value(block.generating[hour]);
  }
  return reserve;
}

double Dispatch::shortage_mw(int hour) const {
  const auto mw = [&](Imbalance kind) { return lp_.value(imbalance_[hour][kind]); };
  return mw(short_supply) - mw(surplus) + mw(supply_for_reserve) - mw(reserve_for_supply);
}

double Dispatch::reserve_shortage_mw(int hour) const {
  return lp_.value(imbalance_[hour][reserve_for_supply]);
}

double Dispatch::cost_without_imbalance() const {
  double rest = cost();
  for (const std::array<int, 4>& columns : imbalance_) {
    for (const int column : columns) {
      rest -= lp_.unit_cost(column) * lp_.value(column);
    }
  }
  return rest;
}

double Dispatch::total_imbalance_mw() const {
  double total = 0;
  for (const std::array<int, 4>& columns : imbalance_) {
    for (const int column : columns) {
      total += lp_.value(column);
    }
  }
  return total;
}

}  // namespace penstock::primal
