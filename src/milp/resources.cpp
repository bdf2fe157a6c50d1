#include "milp/resources.hpp"

#include <algorithm>

#include "model/budgets.hpp"

namespace penstock::milp {
namespace {

int hours_of(std::span<const double> hourly) { return static_cast<int>(hourly.size()); }

}  // namespace

Offer add_hydro(Model& model, const HydroUnit& unit, std::span<const double> start_mw) {
  Offer offer;
  for (int t = 0; t < hours_of(start_mw); ++t) {
    const double low = unit.minimum_mw[t];
    const double high = unit.maximum_mw[t];
    const Expression mw = model.continuous({"power", t}, 0, high, start_mw[t]);
    if (low > 0) {
      const Expression on = model.binary({"on", t}, start_mw[t] > low / 2);
      model.at_least({"minimum", t}, mw, low * on);
      model.at_most({"maximum", t}, mw, high * on);
    }
    offer.output_mw.push_back(mw);
    offer.reserve_mw.push_back(high - mw);
  }
  int index = 0;
  for (const model::Budget& budget : model::energy_budgets(unit, hours_of(start_mw))) {
    Expression energy;
    for (int t = budget.begin; t < budget.end; ++t) {
      energy += offer.output_mw[t];
    }
    model.equal({"budget", -1, index++}, energy, budget.energy_mwh);
  }
  return offer;
}

Offer add_renewable(Model& model, const RenewableUnit& unit, std::span<const double> start_mw) {
  Offer offer;
  for (int t = 0; t < hours_of(start_mw); ++t) {
    offer.output_mw.push_back(
        model.continuous({"power", t}, unit.minimum_mw[t], unit.maximum_mw[t], start_mw[t]));
  }
  return offer;
}

Offer add_storage(Model& model, const StorageUnit& unit, std::span<const double> start_mw) {
  Offer offer;
  Expression before = unit.initial_mwh;
  double start_level = unit.initial_mwh;
  for (int t = 0; t < hours_of(start_mw); ++t) {
    const double start_out = std::max(start_mw[t], 0.0);
    const double start_in = std::max(-start_mw[t], 0.0);
    start_level += unit.efficiency * start_in - start_out;
    const Expression out = model.continuous({"generate", t}, 0, unit.maximum_mw, start_out);
    const Expression in = model.continuous({"pump", t}, 0, unit.pump_maximum_mw, start_in);
    const Expression pumping = model.binary({"pumping", t}, start_in > 0);
    const Expression level =
        model.continuous({"level", t}, unit.minimum_mwh, unit.maximum_mwh, start_level);
    const Expression reserve =
        model.continuous({"reserve", t}, 0, unit.maximum_mw,
                         std::min(unit.maximum_mw - start_out, start_level - unit.minimum_mwh));
    model.at_most({"generate_limit", t}, out, unit.maximum_mw * (1 - pumping));
    model.at_most({"pump_limit", t}, in, unit.pump_maximum_mw * pumping);
    model.equal({"balance", t}, level, before + unit.efficiency * in - out);
    model.at_most({"reach", t}, out + reserve, unit.maximum_mw);
    model.at_most({"reserve_energy", t}, reserve, level - unit.minimum_mwh);
    offer.output_mw.push_back(out - in);
    offer.reserve_mw.push_back(reserve);
    before = level;
  }
  model.at_least({"final_level"}, before, unit.final_mwh.value_or(unit.initial_mwh));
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

Hourly add_releases(Model& model, const Reservoir& lake, std::span<const double> start_release) {
  Hourly release;
  for (int t = 0; t < hours_of(start_release); ++t) {
    release.push_back(model.continuous({"release", t}, lake.minimum_release, lake.maximum_release,
                                       start_release[t]));
  }
  return release;
}

Offer add_reservoir(Model& model, const Reservoir& lake, const Hourly& release, const Hourly& gain,
                    std::span<const double> start_gain, std::span<const double> start_mw) {
  Offer offer;
  const double top_mw = lake.turbine.back().mw;
  Expression before = lake.initial_volume;
  double start_volume = lake.initial_volume;
  for (int t = 0; t < hours_of(start_mw); ++t) {
    start_volume += start_gain[t];
    const Expression volume =
        model.continuous({"volume", t}, lake.minimum_volume, lake.maximum_volume, start_volume);
    const Expression mw = model.continuous({"power", t}, 0, top_mw, start_mw[t]);
    model.equal({"balance", t}, volume, before + gain[t]);
    for (int k = 0; k + 1 < static_cast<int>(lake.turbine.size()); ++k) {
      const TurbinePoint& left = lake.turbine[k];
      const TurbinePoint& right = lake.turbine[k + 1];
      const double slope = (right.mw - left.mw) / (right.flow - left.flow);
      model.at_most({"turbine", t, k}, mw, left.mw + slope * (release[t] - left.flow));
    }
    offer.output_mw.push_back(mw);
    offer.reserve_mw.push_back(top_mw - mw);
    before = volume;
  }
  model.at_least({"final_volume"}, before, lake.final_volume.value_or(lake.initial_volume));
  return offer;
}

}  // namespace penstock::milp
