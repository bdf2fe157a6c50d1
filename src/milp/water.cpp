#include "milp/water.hpp"

#include "model/steps.hpp"

namespace penstock::milp {
namespace {

Hourly add_releases(const Site& site, int index, const Schedule& start) {
  const Reservoir& lake = site.problem.reservoirs[index];
  Hourly release;
  for (int t = 0; t < site.problem.hours; ++t) {
    release.push_back(
        site.model.continuous({"release", t, -1, true}, model::minimum_release(lake, t),
                              model::maximum_release(lake, t), start.reservoir_release[index][t]));
    if (t > 0 && lake.release_ramp_limit < unlimited) {
      const Expression most = lake.release_ramp_limit + site.breach({Rule::release_ramp, index, t});
      site.model.at_most({"release_rise", t}, release[t] - release[t - 1], most);
      site.model.at_most({"release_fall", t}, release[t - 1] - release[t], most);
    }
  }
  return release;
}

void add_pump(const Site& site, std::size_t index, const Schedule& start, Water& water) {
  const Pump& pump = site.problem.pumps[index];
  Hourly& flow = water.pump_flow.emplace_back();
  Hourly& mw = water.pump_mw.emplace_back();
  for (int t = 0; t < site.problem.hours; ++t) {
    flow.push_back(site.model.continuous({"flow", t}, 0, pump.maximum_flow,
                                         entry_or_zero(start.pump_flow, index, t)));
    mw.push_back(-pump.mw_per_flow * flow[t]);
  }
}

/// What each reservoir gains in each hour: inflow, arrivals and pumping, less its own release.
std::vector<Hourly> water_gained(const Case& problem, const Water& water) {
  const std::vector<Reservoir>& lakes = problem.reservoirs;
  const std::vector<int> downstream = model::downstream_indices(lakes);
  std::vector<Hourly> gain(lakes.size(), Hourly(problem.hours));
  for (std::size_t i = 0; i < lakes.size(); ++i) {
    const Reservoir& lake = lakes[i];
    for (int t = 0; t < problem.hours; ++t) {
      gain[i][t] += lake.inflow[t] - water.release[i][t];
      if (downstream[i] >= 0) {
        gain[downstream[i]][t] += t < lake.delay_hours ? Expression(lake.initial_release[t])
                                                       : water.release[i][t - lake.delay_hours];
      }
    }
  }
  for (std::size_t i = 0; i < problem.pumps.size(); ++i) {
    Hourly& source = gain[index_by_name(lakes, problem.pumps[i].from)];
    Hourly& target = gain[index_by_name(lakes, problem.pumps[i].to)];
    for (int t = 0; t < problem.hours; ++t) {
      source[t] -= water.pump_flow[i][t];
      target[t] += water.pump_flow[i][t];
    }
  }
  return gain;
}

Hourly add_volumes(const Site& site, int index, const Hourly& gain) {
  const Reservoir& lake = site.problem.reservoirs[index];
  Hourly volume;
  for (int t = 0; t < site.problem.hours; ++t) {
    const Expression after = (t > 0 ? volume[t - 1] : Expression(lake.initial_volume)) + gain[t];
    volume.push_back(site.model.continuous({"volume", t, -1, true}, model::minimum_volume(lake, t),
                                           model::maximum_volume(lake, t),
                                           site.model.start_of(after)));
    volume[t] -= site.breach({Rule::volume_minimum, index, t});
    volume[t] += site.breach({Rule::volume_maximum, index, t});
    site.model.equal({"balance", t}, volume[t], after);
  }
  site.model.at_least(
      {"final_volume"},
      volume.back() + site.breach({Rule::final_volume, index, site.problem.hours - 1}),
      lake.final_volume.value_or(lake.initial_volume));
  return volume;
}

/// Every plane gains from turbining rather than spilling, so the split needs no binary.
void add_head_planes(const Site& site, int index, int t, const Expression& mw,
                     const Expression& release, const Expression& volume) {
  const Reservoir& lake = site.problem.reservoirs[index];
  const Expression turbined = site.model.continuous(
      {"turbined", t, -1, true}, 0, lake.turbine.back().flow, site.model.start_of(release));
  site.model.at_most({"spill", t}, turbined, release);
  const Expression lack = site.breach({Rule::head, index, t});
  int k = 0;
  for (const HeadPlane& plane : lake.head_planes) {
    site.model.at_most({"head", t, k++}, mw - lack,
                       plane.mw + plane.per_flow * turbined + plane.per_volume * volume +
                           plane.per_spill * (release - turbined));
  }
}

Offer add_plant(const Site& site, int index, const Hourly& release, const Hourly& volume,
                const Schedule& start) {
  const Reservoir& lake = site.problem.reservoirs[index];
  Offer offer;
  for (int t = 0; t < site.problem.hours; ++t) {
    const double top_mw = model::maximum_output(lake, t);
    const Expression mw =
        site.model.continuous({"power", t}, 0, top_mw, start.reservoir_mw[index][t]);
    for (int k = 0; k + 1 < std::ssize(lake.turbine); ++k) {
      const TurbinePoint& left = lake.turbine[k];
      const TurbinePoint& right = lake.turbine[k + 1];
      const double slope = (right.mw - left.mw) / (right.flow - left.flow);
      site.model.at_most({"turbine", t, k}, mw, left.mw + slope * (release[t] - left.flow));
    }
    if (!lake.head_planes.empty()) {
      add_head_planes(site, index, t, mw, release[t], volume[t]);
    }
    offer.output_mw.push_back(mw);
    offer.room_up_mw.push_back(top_mw - mw);
  }
  offer.rooms_down_mw = {offer.output_mw};
  return offer;
}

Expression add_future_cost(const Site& site, const std::vector<Expression>& final_volume) {
  const Case& problem = site.problem;
  Expression future;
  if (!problem.future_cost.empty()) {
    std::vector<Expression> cuts;
    double highest = -unlimited;
    for (const FutureCut& cut : problem.future_cost) {
      Expression& value = cuts.emplace_back(cut.cost);
      for (const VolumeCost& term : cut.terms) {
        value.add(term.per_volume, final_volume[index_by_name(problem.reservoirs, term.reservoir)]);
      }
      highest = std::max(highest, site.model.start_of(value));
    }
    site.model.begin_block({"future", "future cost"});
    future = site.model.continuous({"cost"}, -unlimited, unlimited, highest);
    for (int k = 0; k < std::ssize(cuts); ++k) {
      site.model.at_least({"cut", -1, k}, future, cuts[k]);
    }
  }
  for (std::size_t i = 0; i < final_volume.size(); ++i) {
    const Reservoir& lake = problem.reservoirs[i];
    future.add(-lake.water_value, final_volume[i] - lake.initial_volume);
  }
  site.model.add_cost(1, future);
  return future;
}

}  // namespace

Water add_water(const Site& site, const Schedule& start) {
  const Case& problem = site.problem;
  const int lakes = static_cast<int>(problem.reservoirs.size());
  Water water;
  for (int i = 0; i < lakes; ++i) {
    site.model.begin_block("reservoir", i, problem.reservoirs[i].name);
    water.release.push_back(add_releases(site, i, start));
  }
  for (std::size_t i = 0; i < problem.pumps.size(); ++i) {
    site.model.begin_block("pump", i, problem.pumps[i].name);
    add_pump(site, i, start, water);
  }
  const std::vector<Hourly> gain = water_gained(problem, water);
  std::vector<Expression> final_volume;
  for (int i = 0; i < lakes; ++i) {
    site.model.begin_block("reservoir", i, problem.reservoirs[i].name);
    const Hourly volume = add_volumes(site, i, gain[i]);
    water.reservoirs.push_back(add_plant(site, i, water.release[i], volume, start));
    final_volume.push_back(volume.back());
  }
  water.future_cost = add_future_cost(site, final_volume);
  return water;
}

}  // namespace penstock::milp
