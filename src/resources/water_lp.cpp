#include "resources/water_lp.hpp"

#include <cmath>

#include "model/outages.hpp"
#include "resources/random.hpp"

namespace penstock::resources {
namespace {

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

/// Describes a reservoir's outlets beyond its minimum release, which flows in any case, and returns
/// the limit of each. Output from that minimum is the first outlet: it takes no further water.
std::vector<double> describe_outlets(const Reservoir& lake, double most_release,
                                     ReservoirBlock& block) {
  std::vector<double> limits = {0};
  block.flow = {0};
  block.power = {1};
  for (std::size_t k = 0; k + 1 < lake.turbine.size(); ++k) {
    const TurbinePoint& from = lake.turbine[k];
    const TurbinePoint& to = lake.turbine[k + 1];
    const double slope = (to.mw - from.mw) / (to.flow - from.flow);
    const double split = std::clamp(lake.minimum_release, from.flow, to.flow);
    limits[0] += slope * (split - from.flow);
    if (split < to.flow && slope > 0) {
      limits.push_back(to.flow - split);
      block.flow.push_back(1);
      block.power.push_back(slope);
    }
  }
  limits.push_back(std::max(0.0, most_release - lake.minimum_release));
  block.flow.push_back(1);
  block.power.push_back(0);
  block.columns_per_hour = static_cast<int>(limits.size());
  return limits;
}

void add_reservoir(Wiring& wiring, const System& system, double most_release, int downstream_row,
                   ReservoirBlock& block) {
  const Reservoir& lake = system.problem.reservoirs[block.reservoir];
  lp::Simplex& lp = wiring.lp();
  const int site = system.sites.of(ResourceKind::reservoir, block.reservoir);
  const std::vector<double> limits = describe_outlets(lake, most_release, block);
  lp.add_to_row(block.first_row, -lake.initial_volume);
  for (int hour = 0; hour < system.hours; ++hour) {
    const int balance = block.first_row + hour;
    lp.add_to_row(balance, lake.minimum_release - lake.inflow[hour]);
    wiring.add_fixed({site, Channels::room, hour, lake.turbine.back().mw});
    if (downstream_row >= 0) {
      lp.add_to_row(downstream_row + hour,
                    hour < lake.delay_hours ? -lake.initial_release[hour] : -lake.minimum_release);
    }
    const int limit_row = lake.maximum_release <= most_release ? lp.add_row(0, limits.back()) : -1;
    for (int part = 0; part < block.columns_per_hour; ++part) {
      std::vector<lp::Entry> entries;
      std::vector<Gift> gifts;
      if (block.power[part] > 0) {
        gifts = {{site, Channels::output, hour, block.power[part]},
                 {site, Channels::room, hour, -block.power[part]}};
      }
      if (block.flow[part] > 0) {
        entries.push_back({balance, 1});
        if (downstream_row >= 0 && lake.delay_hours < system.hours - hour) {
          entries.push_back({downstream_row + hour + lake.delay_hours, -1});
        }
        if (limit_row >= 0) {
          entries.push_back({limit_row, 1});
        }
      }
      block.outlets.push_back(add_bounded(wiring, system, gifts, entries, 0, limits[part]));
    }
    if (hour + 1 < system.hours) {
      add_bounded(wiring, system, {}, {{balance, 1}, {balance + 1, -1}}, lake.minimum_volume,
                  lake.maximum_volume);
    } else {
      const double least =
          std::max(lake.minimum_volume, lake.final_volume.value_or(lake.initial_volume));
      add_bounded(wiring, system, {}, {{balance, 1}}, least, lake.maximum_volume);
    }
  }
}

}  // namespace

double tie_breaker(const System& system, std::uint64_t key, double range) {
  return -2e-6 * system.price_scale * (0.1 + Random(key).uniform()) / std::max(10.0, range);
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

std::vector<ReservoirBlock> add_river(Wiring& wiring, const System& system, int river) {
  lp::Simplex& lp = wiring.lp();
  const std::vector<Reservoir>& lakes = system.problem.reservoirs;
  std::vector<ReservoirBlock> blocks;
  std::vector<int> first_row(lakes.size());
  for (const int lake : system.rivers[river]) {
    blocks.emplace_back().reservoir = lake;
    blocks.back().first_row = first_row[lake] = add_rows(lp, system.hours, 0, 0);
  }
  std::vector<double> most_arriving(lakes.size());
  for (ReservoirBlock& block : blocks) {
    const Reservoir& lake = lakes[block.reservoir];
    const double most_release =
        std::min(lake.maximum_release,
                 std::max(lake.maximum_volume, lake.initial_volume) - lake.minimum_volume +
                     std::ranges::max(lake.inflow.values()) + most_arriving[block.reservoir]);
    const int below = system.downstream_of[block.reservoir];
    if (below >= 0) {
      most_arriving[below] += most_release;
      for (const double release : lake.initial_release.values()) {
        most_arriving[below] += release;
      }
    }
    add_reservoir(wiring, system, most_release, below < 0 ? -1 : first_row[below], block);
  }
  return blocks;
}

WaterPlan plan_of(const lp::Simplex& lp, const System& system, const ReservoirBlock& block) {
  const double least_release = system.problem.reservoirs[block.reservoir].minimum_release;
  WaterPlan plan{std::vector<double>(system.hours),
                 std::vector<double>(system.hours, least_release),
                 std::vector<double>(system.hours)};
  for (int hour = 0; hour < system.hours; ++hour) {
    for (int part = 0; part < block.columns_per_hour; ++part) {
      const double amount = lp.value(block.outlets[hour * block.columns_per_hour + part]);
      plan.mw[hour] += block.power[part] * amount;
      plan.release[hour] += block.flow[part] * amount;
    }
    plan.value[hour] = -lp.dual(block.first_row + hour);
  }
  return plan;
}

}  // namespace penstock::resources
