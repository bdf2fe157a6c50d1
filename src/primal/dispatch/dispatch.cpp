#include "primal/dispatch/dispatch.hpp"

namespace penstock::primal {

Dispatch::Dispatch(const System& system, Held held)
    : Dispatch(std::make_shared<couplings::Pool>(system), std::move(held)) {}

Dispatch::Dispatch(std::shared_ptr<const couplings::Pool> pool, Held held)
    : system_(&pool->system()),
      held_(std::make_shared<Held>(std::move(held))),
      coupled_(std::move(pool), full_margin(*system_)),
      commitment_(system_->units(), std::vector<std::uint8_t>(system_->hours)),
      slots_(system_->units()),
      rooms_(system_->units()),
      envelope_curves_(system_->models.size(), -1),
      links_(system_->hours),
      offer_rooms_(system_->hours),
      has_rare_offers_(std::ranges::any_of(system_->offers, &resources::Offer::is_rare)) {
  for (int unit = 0; unit < system_->units(); ++unit) {
    simplex().add_to_objective(switching_costs(system_->unit(unit), commitment_[unit]));
  }
  add_offers();
  add_offline_products();
  add_resources();
}

void Dispatch::add_resources() {
  std::vector<std::unique_ptr<const resources::Block>> blocks(system_->resources.size());
  for (std::size_t index = 0; index < blocks.size(); ++index) {
    if (index < held_->size() && !(*held_)[index].empty()) {
      system_->resources[index]->add_held((*held_)[index], coupled_);
    } else {
      blocks[index] = system_->resources[index]->add_block(coupled_);
    }
  }
  blocks_ = std::make_shared<decltype(blocks)>(std::move(blocks));
  simplex().add_to_objective(system_->fixed_future_cost);
}

std::vector<resources::Plan> Dispatch::plans() const {
  std::vector<resources::Plan> plans;
  for (const auto& block : *blocks_) {
    plans.push_back(block ? block->plan(lp()) : (*held_)[plans.size()]);
  }
  return plans;
}

double Dispatch::future_cost() const {
  double cost = system_->fixed_future_cost;
  if (system_->has_future_cost) {
    auto resource = system_->resources.begin();
    for (const resources::Plan& plan : plans()) {
      cost += (*resource++)->future_cost(plan);
    }
  }
  return cost;
}

void Dispatch::reoptimise() {
  is_sound_ = solve();
  if (!is_sound_) {
    simplex().refresh();
    is_sound_ = solve();
  }
}

void Dispatch::begin_trial() {
  in_trial_ = true;
  simplex().begin_trial();
}

void Dispatch::keep_trial() {
  in_trial_ = false;
  earlier_commitments_.clear();
  earlier_knees_.clear();
  simplex().keep_trial();
}

void Dispatch::undo_trial() {
  simplex().undo_trial();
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
    prices.energy.push_back(coupled_.dual(pool().balance_row(hour)));
    prices.reserve.push_back(std::max(0.0, coupled_.dual(pool().reserve_row(hour))));
  }
  return prices;
}

double Dispatch::shortage_mw(int hour) const {
  const auto mw = [&](CoupledLp::Imbalance kind) {
    return lp().value(coupled_.imbalance_column(hour, kind));
  };
  return mw(CoupledLp::short_supply) - mw(CoupledLp::surplus) + mw(CoupledLp::supply_for_reserve) -
         mw(CoupledLp::reserve_for_supply);
}

double Dispatch::reserve_shortage_mw(int hour) const {
  return lp().value(coupled_.imbalance_column(hour, CoupledLp::reserve_for_supply));
}

}  // namespace penstock::primal
