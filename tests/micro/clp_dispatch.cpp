#include "micro/clp_dispatch.hpp"

#include <stdexcept>

#include "model/budgets.hpp"
#include "primal/dispatch/dispatch.hpp"
#include "resources/hydro/hydro.hpp"

namespace penstock::micro {

ClpDispatch::ClpDispatch(const primal::System& system, const primal::Commitment& ever_on)
    : system_(system),
      commitment_(system.units(), std::vector<std::uint8_t>(system.hours)),
      slots_(system.units(), std::vector<Slot>(system.hours)) {
  for (const double demand : system.problem.demand_mw) {
    add_row(demand, demand);
  }
  for (int hour = 0; hour < system.hours; ++hour) {
    add_row(system.problem.reserve_mw[hour], 3 * system.capacity_mw);
  }
  for (int unit = 0; unit < system.units(); ++unit) {
    add_unit(unit, ever_on[unit]);
  }
  add_other_resources();
  clp_.setLogLevel(0);
  clp_.scaling(0);
  clp_.loadProblem(static_cast<int>(cost_.size()), static_cast<int>(row_lower_.size()),
                   starts_.data(), rows_.data(), values_.data(), lower_.data(), upper_.data(),
                   cost_.data(), row_lower_.data(), row_upper_.data());
}

int ClpDispatch::add_row(double lower, double upper) {
  row_lower_.push_back(lower);
  row_upper_.push_back(upper);
  return static_cast<int>(row_lower_.size()) - 1;
}

/// Terms whose row is -1 are left out.
int ClpDispatch::add_column(double lower, double upper, double cost, const Terms& rows) {
  for (const auto& [row, value] : rows) {
    if (row >= 0 && value != 0) {
      rows_.push_back(row);
      values_.push_back(value);
    }
  }
  starts_.push_back(static_cast<CoinBigIndex>(rows_.size()));
  lower_.push_back(lower);
  upper_.push_back(upper);
  cost_.push_back(cost);
  return static_cast<int>(cost_.size()) - 1;
}

void ClpDispatch::add_unit(int unit, primal::OnOff ever_on) {
  const primal::ThermalModel& model = system_.unit(unit);
  const double wide = 2 * model.largest_mw;
  std::vector<Slot>& slots = slots_[unit];
  slots.emplace_back();  // so that the last hour has a next
  for (int hour = 1; hour < system_.hours && model.ramped; ++hour) {
    if (ever_on[hour - 1] != 0 && ever_on[hour] != 0) {
      slots[hour].ramp_row = add_row(-wide, wide);
      slots[hour].rise_row = model.reserve_follows_ramp ? add_row(-wide, wide) : -1;
    }
  }
  const bool capped = model.reserve_cap_mw > 0 && model.reserve_cap_mw < model.largest_mw;
  for (int hour = 0; hour < system_.hours; ++hour) {
    if (ever_on[hour] == 0) {
      continue;
    }
    Slot& slot = slots[hour];
    const int reserve_row = system_.hours + hour;
    Terms output = {{hour, 1},
                    {slot.ramp_row, 1},
                    {slot.rise_row, 1},
                    {slots[hour + 1].ramp_row, -1},
                    {slots[hour + 1].rise_row, -1}};
    if (capped || model.reserve_follows_ramp) {
      slot.reach = add_row(-wide, 0);
      output.emplace_back(slot.reach, 1);
      slot.reserve = add_column(0, model.reserve_cap_mw, 0,
                                {{reserve_row, 1}, {slot.reach, 1}, {slot.rise_row, 1}});
    } else if (model.reserve_cap_mw > 0) {
      slot.reach = add_column(0, 0, 0, {{reserve_row, 1}});
      output.emplace_back(reserve_row, -1);
    }
    Terms first_point = output;
    for (auto& term : first_point) {
      term.second *= model.envelope[0].mw;
    }
    slot.on = add_column(0, 0, model.envelope[0].cost, first_point);
    for (std::size_t point = 0; point + 1 < model.envelope.size(); ++point) {
      add_column(0, 0, resources::slope_after(model.envelope, point), output);
    }
  }
}

void ClpDispatch::add_other_resources() {
  const int hours = system_.hours;
  for (const resources::HydroGroup& group : resources::hydro_groups(system_)) {
    for (const auto& [begin, end, energy] : model::energy_budgets(group.merged, hours)) {
      const int budget = add_row(energy, energy);
      for (int hour = begin; hour < end; ++hour) {
        add_column(0, group.merged.maximum_mw[hour], 0,
                   {{hour, 1}, {hours + hour, -1}, {budget, 1}});
        row_lower_[hours + hour] -= group.merged.maximum_mw[hour];
      }
    }
  }
  for (int hour = 0; hour < hours; ++hour) {
    for (const resources::Offer& offer : system_.offers) {
      add_column(offer.low_mw[hour], offer.high_mw[hour], offer.price[hour],
                 {{offer.is_reserve() ? hours + hour : hour, 1}});
    }
    const double price = primal::Dispatch::full_margin(system_);
    for (const double sign : {1, -1}) {
      add_column(0, 2 * system_.capacity_mw, price, {{hour, sign}});
      add_column(0, 2 * system_.capacity_mw, price, {{hour, sign}, {hours + hour, -sign}});
    }
  }
}

void ClpDispatch::set_hour(int unit, primal::OnOff on, int hour) {
  const primal::ThermalModel& model = system_.unit(unit);
  const Slot& slot = slots_[unit][hour];
  const auto range =
      on[hour] != 0 ? primal::operating_range(model, on, hour) : primal::OperatingRange();
  clp_.setColumnBounds(slot.on, on[hour], on[hour]);
  for (int point = 0; point + 1 < std::ssize(model.envelope); ++point) {
    const double from = model.envelope[point].mw;
    const double width = model.envelope[point + 1].mw - from;
    clp_.setColumnBounds(slot.on + 1 + point, std::clamp(range.low_mw - from, 0.0, width),
                         std::clamp(range.high_mw - from, 0.0, width));
  }
  if (slot.reserve >= 0) {
    clp_.setRowUpper(slot.reach, range.reach_mw);
  } else if (slot.reach >= 0) {
    clp_.setColumnBounds(slot.reach, range.reach_mw, range.reach_mw);
  }
  const double rise = range.continues ? model.ramp_up_mw : 2 * model.largest_mw;
  if (slot.ramp_row >= 0) {
    clp_.setRowBounds(slot.ramp_row, range.continues ? -model.ramp_down_mw : -rise, rise);
  }
  if (slot.rise_row >= 0) {
    clp_.setRowUpper(slot.rise_row, rise);
  }
}

void ClpDispatch::commit(int unit, primal::OnOff on) {
  const primal::ThermalModel& model = system_.unit(unit);
  const primal::Hours affected = primal::hours_affected(model, commitment_[unit], on);
  for (int hour = affected.begin; hour < affected.end; ++hour) {
    if (slots_[unit][hour].on >= 0) {
      set_hour(unit, on, hour);
    }
  }
  startup_costs_ +=
      primal::switching_costs(model, on) - primal::switching_costs(model, commitment_[unit]);
  commitment_[unit].assign(on.begin(), on.end());
}

double ClpDispatch::solve() {
  // Clp's bits: 1 keeps the work areas and factors, 2 reuses the factors, 4 skips setting up again.
  clp_.dual(0, warm_ ? 1 | 2 | 4 : 1);
  warm_ = true;
  if (!clp_.isProvenOptimal()) {
    throw std::runtime_error("Clp found no optimum");
  }
  return clp_.objectiveValue() + startup_costs_;
}

}  // namespace penstock::micro
