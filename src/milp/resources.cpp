#include "milp/resources.hpp"

#include <algorithm>
#include <numeric>

#include "model/budgets.hpp"
#include "model/outages.hpp"
#include "model/storage.hpp"

namespace penstock::milp {
namespace {

int hours_of(std::span<const double> hourly) { return static_cast<int>(hourly.size()); }

/// Not needed for exactness: a budget takes a whole number of hours on, between two limits.
void count_hours_on(Model& model, const HydroUnit& unit, const model::Budget& budget,
                    const Hourly& on, int index) {
  Expression count;
  std::vector<double> lows;
  std::vector<double> highs;
  double energy_left = budget.energy_mwh;  // by the hours without a minimum, at their most
  for (int t = budget.begin; t < budget.end; ++t) {
    if (unit.minimum_mw[t] > 0) {
      count += on[t];
      lows.push_back(unit.minimum_mw[t]);
      highs.push_back(unit.maximum_mw[t]);
    } else {
      energy_left -= unit.maximum_mw[t];
    }
  }
  std::ranges::sort(lows);
  std::ranges::sort(highs, std::greater());
  std::partial_sum(lows.begin(), lows.end(), lows.begin());
  std::partial_sum(highs.begin(), highs.end(), highs.begin());
  if (const double needed = energy_left - model::tolerance; needed > 0) {
    model.at_least(
        {"fewest_hours", -1, index}, count,
        1.0 + static_cast<double>(std::ranges::lower_bound(highs, needed) - highs.begin()));
  }
  const auto too_many = std::ranges::upper_bound(lows, budget.energy_mwh + model::tolerance);
  model.at_most({"most_hours", -1, index}, count, static_cast<double>(too_many - lows.begin()));
}

}  // namespace

Offer add_hydro(Model& model, const HydroUnit& unit, std::span<const double> start_mw) {
  Offer offer;
  Hourly on(start_mw.size());
  for (int t = 0; t < hours_of(start_mw); ++t) {
    const double low = unit.minimum_mw[t];
    const double high = unit.maximum_mw[t];
    on[t] = low > 0 ? model.binary({"on", t}, start_mw[t] > low / 2) : Expression(1);
    const Expression mw =
        low == high ? high * on[t] : model.continuous({"power", t}, 0, high, start_mw[t]);
    if (low > 0) {
      model.at_least({"minimum", t}, mw, low * on[t]);
      model.at_most({"maximum", t}, mw, high * on[t]);
    }
    offer.output_mw.push_back(mw);
    offer.room_up_mw.push_back(high - mw);
  }
  offer.rooms_down_mw = {offer.output_mw};
  int index = 0;
  for (const model::Budget& budget : model::energy_budgets(unit, hours_of(start_mw))) {
    Expression energy;
    for (int t = budget.begin; t < budget.end; ++t) {
      energy += offer.output_mw[t];
    }
    model.equal({"budget", -1, index}, energy, budget.energy_mwh);
    count_hours_on(model, unit, budget, on, index++);
  }
  return offer;
}

Offer add_renewable(Model& model, const RenewableUnit& unit, std::span<const double> start_mw) {
  Offer offer;
  offer.rooms_down_mw.resize(1);
  for (int t = 0; t < hours_of(start_mw); ++t) {
    const Expression mw =
        model.continuous({"power", t}, unit.minimum_mw[t], unit.maximum_mw[t], start_mw[t]);
    model.add_cost(unit.price[t], mw);
    offer.output_mw.push_back(mw);
    offer.room_up_mw.push_back(unit.maximum_mw[t] - mw);
    offer.rooms_down_mw[0].push_back(mw - unit.minimum_mw[t]);
  }
  return offer;
}

Offer add_storage(Model& model, const StorageUnit& unit, std::span<const double> start_mw,
                  std::span<const double> start_fill) {
  Offer offer;
  offer.rooms_down_mw.resize(2);

  const Expression carried =
      unit.cyclic ? model.continuous({"cyclic_level"}, unit.minimum_mwh, unit.maximum_mwh,
                                     start_fill.empty() ? 0 : start_fill.back() * unit.maximum_mwh)
                  : Expression();
  Expression before = unit.cyclic ? carried : Expression(unit.initial_mwh);
  for (int t = 0; t < hours_of(start_mw); ++t) {
    const double most_out = model::is_out(unit, t) ? 0 : unit.maximum_mw;
    const double most_in = model::is_out(unit, t) ? 0 : unit.pump_maximum_mw;
    const double weight = unit.step_weight[t];
    before = (t > 0 || unit.cyclic ? model::kept_share(unit, t) : 1) * before;
    const double lost = start_fill.empty()
                            ? 0
                            : (model.start_of(before) - start_fill[t] * unit.maximum_mwh) / weight +
                                  unit.inflow_mw[t] -
                                  std::max(start_mw[t], unit.efficiency * start_mw[t]);
    const bool may_waste = unit.pumps_while_generating && unit.efficiency < 1;
    const double cycled =
        may_waste ? std::max(0.0, lost - unit.inflow_mw[t]) / (1 - unit.efficiency) : 0;
    const Expression out =
        model.continuous({"generate", t}, 0, most_out, std::max(0.0, start_mw[t]) + cycled);
    const Expression in =
        model.continuous({"pump", t}, 0, most_in, std::max(0.0, -start_mw[t]) + cycled);
    model.add_cost(unit.generation_price[t], out);
    model.add_cost(unit.pump_price[t], in);
    // Without losses, pumping and generating at once is no better than their difference.
    if (unit.efficiency < 1 && !may_waste && most_out > 0 && most_in > 0) {
      const Expression pumping = model.binary({"pumping", t}, start_mw[t] < 0);
      model.at_most({"generate_limit", t}, out, most_out * (1 - pumping));
      model.at_most({"pump_limit", t}, in, most_in * pumping);
    }
    Expression gain = unit.efficiency * in - out;
    if (unit.inflow_mw[t] > 0) {
      gain += unit.inflow_mw[t] - model.continuous({"spill", t}, 0, unit.inflow_mw[t], lost);
    }
    const Expression after = before + weight * gain;
    const Expression level =
        model.continuous({"level", t}, unit.minimum_mwh, unit.maximum_mwh, model.start_of(after));
    const Expression reserve = model.continuous(
        {"reserve", t}, 0, most_out,
        std::min(most_out - model.start_of(out), model.start_of(level) - unit.minimum_mwh));
    model.equal({"balance", t}, level, after);
    model.at_most({"reach", t}, out + reserve, most_out);
    model.at_most({"reserve_energy", t}, reserve, level - unit.minimum_mwh);
    offer.output_mw.push_back(out - in);
    offer.room_up_mw.push_back(reserve);
    offer.rooms_down_mw[0].push_back(out - in + most_in);
    offer.rooms_down_mw[1].push_back((1 / unit.efficiency) * (unit.maximum_mwh - level));
    offer.level_mwh.push_back(level);
    before = level;
  }
  model.at_least({"final_level"}, offer.level_mwh.back(), model::least_final_mwh(unit));
  if (unit.cyclic) {
    model.equal({"cycle"}, offer.level_mwh.back(), carried);
  }
  return offer;
}

Offer add_exchange(Model& model, const Exchange& tie, std::span<const double> start_mw) {
  Offer offer;
  for (int t = 0; t < hours_of(start_mw); ++t) {
    const Expression in = model.continuous({"import", t}, 0, tie.import_maximum_mw[t], start_mw[t]);
    const Expression out =
        model.continuous({"export", t}, 0, tie.export_maximum_mw[t], -start_mw[t]);
    model.add_cost(tie.import_price[t], in);
    model.add_cost(-tie.export_price[t], out);
    offer.output_mw.push_back(in - out);
  }
  return offer;
}

}  // namespace penstock::milp
