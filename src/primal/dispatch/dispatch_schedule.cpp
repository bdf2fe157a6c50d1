// Reading a schedule out of the dispatch LP.

#include <cmath>

#include "primal/dispatch/dispatch.hpp"

namespace penstock::primal {
namespace {

/// Sheds the solver's rounding noise, so that a unit at 50 MW reads 50 and an idle one 0.
double tidy(double value) { return std::round(value * 1e9) / 1e9 + 0.0; }

HourlyTable zeros(std::size_t units, int hours) { return {units, std::vector<double>(hours, 0.0)}; }

/// Renewables are curtailed in proportion to what each could give up.
void share_renewables(const Case& problem, const resources::Offer& offer,
                      const std::vector<double>& total_mw, HourlyTable& mw) {
  for (int hour = 0; hour < problem.hours; ++hour) {
    const double room = offer.high_mw[hour] - offer.low_mw[hour];
    const double curtailed =
        room > 0 ? std::clamp((offer.high_mw[hour] - total_mw[hour]) / room, 0.0, 1.0) : 0;
    for (std::size_t unit = 0; unit < mw.size(); ++unit) {
      const double high = problem.renewables[unit].maximum_mw[hour];
      mw[unit][hour] = tidy(high - curtailed * (high - problem.renewables[unit].minimum_mw[hour]));
    }
  }
}

}  // namespace

Dispatch::Completed Dispatch::read_out() const {
  Completed completed;
  completed.prices = prices();
  Schedule& schedule = completed.schedule;
  schedule.thermal_on = commitment_;
  schedule.thermal_mw = zeros(commitment_.size(), system_->hours);
  for (int unit = 0; unit < system_->units(); ++unit) {
    for (int hour = 0; hour < system_->hours; ++hour) {
      if (commitment_[unit][hour] != 0) {
        schedule.thermal_mw[unit][hour] = tidy(output_mw(unit, hour));
      }
    }
  }
  read_offers(schedule);
  read_water(completed);
  return completed;
}

void Dispatch::read_offers(Schedule& schedule) const {
  using Source = resources::Offer::Source;
  const Case& problem = system_->problem;
  schedule.renewable_mw = zeros(problem.renewables.size(), problem.hours);
  schedule.exchange_mw = zeros(problem.exchanges.size(), problem.hours);
  for (std::size_t index = 0; index < system_->offers.size(); ++index) {
    const resources::Offer& offer = system_->offers[index];
    std::vector<double> mw;
    for (const int column : offer_columns_[index]) {
      mw.push_back(tidy(offer.source == Source::surplus ? -lp_.value(column) : lp_.value(column)));
    }
    switch (offer.source) {
      case Source::renewables:
        share_renewables(problem, offer, mw, schedule.renewable_mw);
        break;
      case Source::imports:
      case Source::exports:
        std::ranges::transform(schedule.exchange_mw[offer.tie], mw,
                               schedule.exchange_mw[offer.tie].begin(), std::plus());
        break;
      case Source::unserved:
        schedule.unserved_mw = mw;
        break;
      case Source::surplus:
        schedule.surplus_mw = mw;
        break;
      case Source::reserve_shortfall:
        schedule.reserve_shortfall_mw = mw;
        break;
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
      plan.mw.push_back(lp_.value(column));
    }
    for (const int row : budget_rows_[group]) {
      plan.value.push_back(-lp_.dual(row));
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
      mw.push_back(tidy(lp_.value(block.generating[hour]) - lp_.value(block.pumping[hour])));
    }
  }
  std::vector<resources::WaterPlan> plans = held_->reservoirs;
  plans.resize(problem.reservoirs.size());
  for (const resources::ReservoirBlock& block : reservoirs_) {
    plans[block.reservoir] = resources::plan_of(lp_, *system_, block);
  }
  for (resources::WaterPlan& plan : plans) {
    std::ranges::transform(plan.mw, plan.mw.begin(), tidy);
    schedule.reservoir_mw.push_back(std::move(plan.mw));
    schedule.reservoir_release.push_back(std::move(plan.release));
    completed.reservoir_water_values.push_back(std::move(plan.value));
  }
}

}  // namespace penstock::primal
