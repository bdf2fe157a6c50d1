#include "resources/thermal/thermal.hpp"

namespace penstock::resources {

void LocalPrices::read(const SiteTable& table, const Channels& channels, int site,
                       const ThermalModel& unit) {
  const auto read_if_paid = [&](int channel, std::vector<double>& series) {
    table.read(channel, site, series);
    if (std::ranges::all_of(series, [](double price) { return price == 0; })) {
      series.clear();
    }
  };
  table.read(site, *this);
  read_if_paid(channels.on, on);
  read_if_paid(channels.start, start);
  const bool offers = !unit.products.empty() || !unit.offline_products.empty();
  products.resize(offers ? channels.first_cut - channels.first_product : 0);
  for (const auto* list : {&unit.products, &unit.offline_products}) {
    for (const ProductOffer& offer : *list) {
      table.read(channels.product(offer.product), site, products[offer.product]);
    }
  }
}

const Response& ThermalSolver::solve(const ThermalModel& unit, const Prices& prices,
                                     std::span<const Duty> duties,
                                     std::span<const double> on_price) {
  find_runs({unit, prices, duties, on_price});
  return response_;
}

std::pair<RampStages, double> ThermalSolver::stages_at(const ThermalModel& unit,
                                                       const LocalPrices& prices,
                                                       std::span<const Duty> duties) {
  if (prices.products.empty()) {
    return {{unit, prices, duties, prices.on, prices.start}, 0};
  }
  earnings_.assign(unit, prices.products, prices.reserve);
  on_price_ = prices.on;
  const double offline_earnings = earnings_.charge_for_being_on(unit, on_price_);
  return {{unit, prices, duties, on_price_, prices.start,
           earnings_.pays_while_on() ? &earnings_ : nullptr},
          offline_earnings};
}

const Response& ThermalSolver::answer(const ThermalModel& unit, const LocalPrices& prices,
                                      std::span<const Duty> duties) {
  const auto [stages, offline_earnings] = stages_at(unit, prices, duties);
  find_runs(stages);
  if (!prices.products.empty()) {
    response_.value -= offline_earnings;
    earnings_.share_out(unit, response_);
  }
  return response_;
}

void ThermalSolver::find_runs(RampStages stages) {
  const ThermalModel& unit = stages.unit;
  response_.mw.resize(unit.hours);
  response_.reserve_mw.resize(unit.hours);
  response_.product_mw.clear();
  response_.offline_mw.clear();
  response_.runs.clear();
  response_.value = unit.contradictory ? impossible : 0;
  if (unit.contradictory) {
    return;
  }
  const bool may_stay_off =
      stages.duties.empty() ? unit.may_stay_off : std::ranges::count(stages.duties, Duty::on) == 0;
  stages.duties = stages.duties.empty() ? unit.duties : stages.duties;
  const bool vertices_hold = stages.products == nullptr && unit.cost_factor.is_constant();
  // Ramps only take away, so a unit that would stay off without them stays off with them.
  if (vertices_hold && (!unit.ramped || may_stay_off)) {
    const StageCosts costs = stage_costs_.compute(unit, stages.prices, stages.on_price);
    const bool switches_pay =
        unit.startup[0].cost < 0 || unit.shutdown_cost != 0 || !stages.start_price.empty();
    if (may_stay_off && !switches_pay && !any_negative(costs[middle_hour], unit.hours)) {
      return;
    }
    if (!unit.ramped || !unit.before.on) {
      response_.value = commitment_dp_.solve(unit, costs, stages.duties, unit.before,
                                             IdleStates::never, response_.runs, stages.start_price);
      if (!unit.ramped || response_.runs.empty()) {
        choose_outputs(unit, stages.prices, response_);
        return;
      }
    }
  }
  if (unit.regions.size() == 1 || !nonconvex_ramp_dp_.solve(stages, most_labels_, response_)) {
    ramp_dp_.solve(stages, response_);
  }
}

double estimated_work(const ThermalModel& unit) {
  const double corners = static_cast<double>(unit.curve.size());
  const double regions = static_cast<double>(unit.regions.size());
  const double products = static_cast<double>(unit.products.size());
  const bool by_functions = unit.ramped || products > 0 || !unit.cost_factor.is_constant();
  return unit.hours *
         (by_functions ? (30 + 10 * corners + 15 * products) * regions * regions : 6 + corners);
}

}  // namespace penstock::resources
