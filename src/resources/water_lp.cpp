#include "resources/water_lp.hpp"

#include <cmath>

#include "model/outages.hpp"
#include "model/steps.hpp"
#include "resources/random.hpp"

namespace penstock::resources {
namespace {

constexpr double tie_share = 2e-6;  // of a typical price: what a tie-breaker takes off at most

int add_bounded(Wiring& wiring, const System& system, const std::vector<Gift>& gifts,
                const std::vector<lp::Entry>& own, double lower, double upper) {
  std::uint64_t key = std::llround(upper) + gifts.size();
  for (const lp::Entry& entry : own) {
    key = key * 1009 + entry.index;
  }
  key += gifts.empty() ? 0 : 7919 * gifts.front().step;
  return wiring.add_column(gifts, own, {lower, std::max(lower, upper)},
                           lower < 0 ? 0 : tie_breaker(system, key, upper));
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
  lp.add_to_row(first_balance, store.minimum_mwh - store.initial_mwh);
  for (int hour = 0; hour < system.hours; ++hour) {
    const int balance = first_balance + hour;
    const int headroom = lp.add_row(-1, store.maximum_mw);
    const int backing = lp.add_row(0, room + 1);
    const double available = model::is_out(store, hour) ? 0 : 1;
    const auto add = [&](int channel, double amount, const std::vector<lp::Entry>& own, double mw) {
      return add_bounded(wiring, system, {{site, channel, hour, amount}}, own, 0, available * mw);
    };
    block.generating.push_back(
        add(Channels::output, 1, {{headroom, 1}, {balance, 1}}, store.maximum_mw));
    block.pumping.push_back(
        add(Channels::output, -1, {{balance, -store.efficiency}}, store.pump_maximum_mw));
    block.reserve.push_back(
        add(Channels::room, 1, {{headroom, 1}, {backing, -1}}, store.maximum_mw));
    std::vector<Gift> level;
    if (system.sites.channels.level != Channels::absent) {
      level.push_back({site, system.sites.channels.level, hour, 1});
    }
    if (hour + 1 < system.hours) {
      add_bounded(wiring, system, level, {{balance, 1}, {backing, 1}, {balance + 1, -1}}, 0, room);
    } else {
      const double least = store.final_mwh.value_or(store.initial_mwh) - store.minimum_mwh;
      add_bounded(wiring, system, level, {{balance, 1}, {backing, 1}}, std::max(0.0, least), room);
    }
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
