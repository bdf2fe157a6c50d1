#include "resources/water_lp.hpp"

#include <cmath>

#include "model/outages.hpp"
#include "model/steps.hpp"
#include "model/storage.hpp"
#include "resources/random.hpp"

namespace penstock::resources {
namespace {

constexpr double tie_share = 2e-6;  // of a typical price: what a tie-breaker takes off at most

int add_bounded(Wiring& wiring, const System& system, const std::vector<Gift>& gifts,
                const std::vector<lp::Entry>& own, double lower, double upper, double price = 0) {
  std::uint64_t key = std::llround(upper) + gifts.size();
  for (const lp::Entry& entry : own) {
    key = key * 1009 + entry.index;
  }
  key += gifts.empty() ? 0 : 7919 * gifts.front().step;
  return wiring.add_column(gifts, own, {lower, std::max(lower, upper)},
                           price + (lower < 0 ? 0 : tie_breaker(system, key, upper)));
}

/// A cycle of one step carries the level into its own balance, the first of the entries.
void carry_level(int next_balance, double kept_share, std::vector<lp::Entry>& entries) {
  if (next_balance == entries.front().index) {
    entries.front().value -= kept_share;
  } else {
    entries.push_back({next_balance, -kept_share});
  }
  std::erase_if(entries, [](const lp::Entry& entry) { return entry.value == 0; });
}

int add_rows(lp::Simplex& lp, int count, double lower, double upper) {
  const int first = lp.add_row(lower, upper);
  for (int row = 1; row < count; ++row) {
    lp.add_row(lower, upper);
  }
  return first;
}

}  // namespace

double tie_breaker(const System& system, std::uint64_t key, double range) {
  return -tie_share * system.price_scale * (0.1 + Random(key).uniform()) / std::max(10.0, range);
}

StorageBlock add_storage(Wiring& wiring, const System& system, int unit) {
  lp::Simplex& lp = wiring.lp();
  const int site = system.sites.of(ResourceKind::storage, unit);
  const StorageUnit& store = system.problem.storage[unit];
  StorageBlock block;
  // Levels are measured from the minimum, so that they are the energy that can back reserve.
  const double room = store.maximum_mwh - store.minimum_mwh;
  const int first_balance = add_rows(lp, system.hours, 0, 0);
  // Tie-breakers on both would pay it for wasting energy.
  const bool may_waste = store.pumps_while_generating && store.efficiency < 1;
  for (int hour = 0; hour < system.hours; ++hour) {
    const int balance = first_balance + hour;
    lp.add_to_row(balance, hour > 0 || store.cyclic
                               ? (1 - model::kept_share(store, hour)) * store.minimum_mwh
                               : store.minimum_mwh - store.initial_mwh);
    const int headroom = lp.add_row(-1, store.maximum_mw);
    const int backing = lp.add_row(0, room + 1);
    const double available = model::is_out(store, hour) ? 0 : 1;
    const double weight = store.step_weight[hour];
    const auto add_power = [&](double sign, const std::vector<lp::Entry>& own, double mw,
                               double price) {
      const std::vector<Gift> gifts = {{site, Channels::output, hour, sign}};
      return may_waste ? wiring.add_column(gifts, own, {0, available * mw}, price)
                       : add_bounded(wiring, system, gifts, own, 0, available * mw, price);
    };
    block.generating.push_back(add_power(1, {{headroom, 1}, {balance, weight}}, store.maximum_mw,
                                         store.generation_price[hour]));
    block.pumping.push_back(add_power(-1, {{balance, -weight * store.efficiency}},
                                      store.pump_maximum_mw, store.pump_price[hour]));
    block.reserve.push_back(add_bounded(wiring, system, {{site, Channels::room, hour, 1}},
                                        {{headroom, 1}, {backing, -1}}, 0,
                                        available * store.maximum_mw));
    if (store.inflow_mw[hour] > 0) {
      add_bounded(wiring, system, {}, {{balance, -weight}}, 0, store.inflow_mw[hour]);
    }
    std::vector<Gift> level;
    if (system.sites.channels.level != Channels::absent) {
      level.push_back({site, system.sites.channels.level, hour, 1});
    }
    const bool is_last = hour + 1 == system.hours;
    std::vector<lp::Entry> entries = {{balance, 1}, {backing, 1}};
    if (!is_last || store.cyclic) {
      const int next = is_last ? 0 : hour + 1;
      carry_level(first_balance + next, model::kept_share(store, next), entries);
    }
    const double least = is_last ? model::least_final_mwh(store) - store.minimum_mwh : 0;
    block.level.push_back(add_bounded(wiring, system, level, entries, std::max(0.0, least), room));
  }
  return block;
}

BasinBlock add_basin(Wiring& wiring, const System& system, const Basin& basin) {
  for (const int lake : basin.reservoirs) {
    for (int hour = 0; hour < system.hours; ++hour) {
      wiring.add_fixed({system.sites.of(ResourceKind::reservoir, lake), Channels::room, hour,
                        model::maximum_output(system.problem.reservoirs[lake], hour)});
    }
  }
  const auto add_power_column = [&](ResourceKind kind, int index, int hour, double mw,
                                    std::span<const lp::Entry> own, const lp::Range& range,
                                    double unit_cost) {
    const int site = system.sites.of(kind, index);
    const std::array<Gift, 2> gifts = {
        {{site, Channels::output, hour, mw}, {site, Channels::room, hour, -mw}}};
    return wiring.add_column(std::span(gifts).first(kind == ResourceKind::pump ? 1 : 2), own, range,
                             unit_cost);
  };
  return add_basin(wiring.lp(), system.problem, system.ways, basin, add_power_column,
                   tie_share * system.price_scale);
}

std::vector<WaterPlan> plans_of(const lp::Simplex& lp, const System& system,
                                const BasinBlock& basin) {
  std::vector<WaterPlan> plans;
  for (const ReservoirBlock& block : basin.reservoirs) {
    WaterPlan& plan = plans.emplace_back();
    for (int hour = 0; hour < system.hours; ++hour) {
      plan.mw.push_back(block.mw(lp, hour));
      plan.release.push_back(block.release(lp, hour));
      plan.value.push_back(block.water_value(lp, hour));
    }
    plan.gain = lp.value(block.gains.back());
  }
  for (const PumpBlock& block : basin.pumps) {
    WaterPlan& plan = plans.emplace_back();
    for (const int column : block.flows) {
      plan.release.push_back(lp.value(column));
      plan.mw.push_back(-system.problem.pumps[block.pump].mw_per_flow * plan.release.back());
    }
  }
  return plans;
}

}  // namespace penstock::resources
