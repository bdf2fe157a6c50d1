#include "primal/interior/free_dispatch.hpp"

#include <cmath>

#include "parallel/case_fields.hpp"

namespace penstock::primal {
namespace {

constexpr double interior_imbalance_mw = 1e-4;  // less is only the method keeping off its bounds
/// Held water stands in for free water if imbalance trades this near its price, in typical prices.
constexpr double elastic_margin = 0.01;
/// A row with a smaller dual, in typical prices, is left for the simplex method to find.
constexpr double least_binding_price = 1e-6;

/// The plans are optimal, so a longer horizon need leave less free.
constexpr int steps_of_full_room = 168;
/// After so many passes, the simplex method is left to keep the few limits that are still broken.
constexpr int passes_before_simplex = 2;

}  // namespace

FreeDispatch::FreeDispatch(const System& system, parallel::Crew& crew, const Relaxation& relaxation,
                           int scenario)
    : system_(system),
      crew_(crew),
      relaxation_(relaxation),
      scenario_(scenario),
      request_(crew.enrol_in_step(std::bind_front(&FreeDispatch::dispatch_together, this))) {}

/// With most resources held at their optimum, so that the simplex method is quick.
Dispatch FreeDispatch::held_like(const dual::Lead& lead) const {
  const int room = free_burden * steps_of_full_room / std::max(steps_of_full_room, system_.hours);
  Dispatch held(pool_, hold(system_, lead.prices, lead.plans, room));
  held.commit_first(lead.commitment);
  held.start_from(lead.prices);
  return held;
}

/// The simplex method puts what is not held on corners, and takes the discrete decisions, as
/// `guide` does if there is one. The prices remain those of the LP with everything free.
void FreeDispatch::complete(Found& found, const Dispatch::Completed& prices,
                            const std::optional<Schedule>& guide) {
  Dispatch held = held_like(found.lead);
  if (guide) {
    held.choose_like(*guide);
  }
  held.enforce_all_rows();
  if (auto completed = held.complete()) {
    work_ += static_cast<double>(completed->work);
    found.completed = prices;
    found.completed->schedule = std::move(completed->schedule);
    found.completed->cost = completed->cost;
  }
  work_ += static_cast<double>(held.work());
}

/// The duals of any dispatch are multipliers, and nearly the best where water sets the prices.
double FreeDispatch::bound_at(const ScenarioLp& solved) const {
  ScenarioLp others(pool_, 1, memory_.value(), &Dispatch::leave_out_thermal);
  double bound = others.bound_at_duals_of(solved);
  SiteTable prices = system_.site_table();
  solved.dispatch().pool().price(solved.multipliers(), prices);
  resources::ThermalSolver solver;
  resources::LocalPrices local;
  for (std::size_t model = 0; model < system_.models.size(); ++model) {
    local.read(prices, system_.sites.channels, system_.site_of_model[model], system_.models[model]);
    bound += system_.copies[model] * solver.answer(system_.models[model], local).value;
  }
  return bound;
}

std::optional<FreeDispatch::Found> FreeDispatch::solve(const Commitment& commitment,
                                                       const std::optional<Schedule>& guide,
                                                       double cutoff) {
  InteriorSolve lp({{pool_, 1, &memory_.value()}}, crew_);
  const auto add_thermal = [&](std::size_t, Dispatch& dispatch) {
    dispatch.commit_first(commitment);
    if (guide) {
      dispatch.choose_like(*guide);
    }
  };
  const InteriorSolve::Ending ending = lp.solve(
      {.add_thermal = add_thermal, .cutoff = cutoff, .most_passes = passes_before_simplex});
  work_ += lp.work();
  if (ending != InteriorSolve::Ending::solved) {
    return std::nullopt;
  }
  const Dispatch& solved = lp.parts().front().dispatch();
  operating_cost_ = lp.operating_cost();
  has_additions_ = lp.has_additions();
  imbalance_mw_ = solved.total_imbalance_mw();
  Found found{solved.cost(),
              {solved.pool().named(lp.parts().front().multipliers()), commitment, solved.plans()},
              std::nullopt};
  std::erase_if(found.lead.prices.others, [&](const RowPrices::Other& other) {
    return std::abs(other.price) < least_binding_price * system_.price_scale;
  });
  if (system_.common.empty() && !has_additions_) {
    found.bound = bound_at(lp.parts().front());
  }
  if (imbalance_mw_ <= interior_imbalance_mw || has_additions_) {
    complete(found, solved.read_prices(), guide);
  }
  return found;
}

// Taking a hydro unit's minimum or a storage unit's mode shifts power, which held water cannot make
// up. Where that costs much, they are decided as if it could, and the water answers to that.
void FreeDispatch::dispatch_together(std::span<const std::byte> request) {
  Found optimum;
  bool is_optimum = false;
  double cutoff = 0;
  Tolerance loss;
  parallel::unpack(request, optimum.lead.commitment, optimum.lead.prices, is_optimum, cutoff, loss);
  const Relaxation::Part* relaxed = relaxation_.part(scenario_);
  if (!pool_) {
    pool_ = std::make_shared<couplings::Pool>(system_);
    memory_ = relaxed != nullptr ? relaxed->memory : LpMemory();
  }
  LpMemory::Addition& priced = memory_->additions.emplace_back();
  for (const RowPrices::Other& other : optimum.lead.prices.others) {
    priced.rows.push_back(other.row);
  }
  if (is_optimum) {
    optimum.lead.plans = relaxed->lead.plans;
    complete(optimum, relaxed->prices, std::nullopt);
    optimum.cost = relaxed->prices.cost;
    if (optimum.completed && optimum.completed->cost - optimum.cost <=
                                 loss.of(std::abs(optimum.cost - system_.fixed_future_cost))) {
      found_ = std::move(optimum);
      return;
    }
  }
  const Commitment& commitment = optimum.lead.commitment;
  const auto loses = [&] {
    return !found_->completed || found_->completed->cost - found_->cost > loss.of(operating_cost_);
  };
  do {
    found_ = solve(commitment, std::nullopt, cutoff);
  } while (found_ && has_additions_ && loses());
  if (!found_ || imbalance_mw_ > interior_imbalance_mw) {
    return;
  }
  const double cost = found_->completed ? found_->completed->cost : unlimited;
  if (!loses()) {
    return;
  }
  Dispatch elastic = held_like(found_->lead);
  elastic.price_imbalance(found_->lead.prices, elastic_margin * system_.price_scale);
  elastic.enforce_all_rows();
  if (const std::optional<Schedule> guide = elastic.complete_with_imbalance()) {
    auto second = solve(commitment, guide, std::min(cutoff, cost));
    if (second && second->completed && second->completed->cost < cost) {
      found_ = std::move(second);
    }
  }
}

std::optional<FreeDispatch::Found> FreeDispatch::dispatch(const dual::Lead& lead, bool is_optimum,
                                                          double cutoff, Tolerance loss) {
  crew_.ask(request_, parallel::pack(lead.commitment, lead.prices, is_optimum, cutoff, loss));
  return std::exchange(found_, std::nullopt);
}

}  // namespace penstock::primal
