#include "resources/storage/store.hpp"

#include <algorithm>
#include <cmath>

#include "model/outages.hpp"
#include "model/storage.hpp"

namespace penstock::resources {
namespace {

/// Levels that some optimal operation keeps within.
lp::Interval levels_in_reach(const StorageUnit& unit, int steps) {
  lp::Interval level{unit.initial_mwh, unit.initial_mwh};
  lp::Interval reach = level;
  double most_gained = 0;
  double kept_overall = 1;
  for (int step = 0; step < steps; ++step) {
    const double kept = model::kept_share(unit, step);
    const double gained =
        unit.step_weight[step] * (unit.efficiency * unit.pump_maximum_mw + unit.inflow_mw[step]);
    level = {kept * level.lower - unit.step_weight[step] * unit.maximum_mw,
             (step == 0 ? 1 : kept) * level.upper + gained};
    reach = {std::min(reach.lower, level.lower), std::max(reach.upper, level.upper)};
    most_gained += gained;
    kept_overall *= kept;
  }
  if (!unit.cyclic) {
    return reach;
  }
  if (kept_overall < 1) {  // a cycle loses no more than it gains
    return {unit.minimum_mwh, most_gained / (1 - kept_overall) + most_gained};
  }
  // Without losses, a cycle may as well lie as low as its end and its reserve allow.
  const double end = std::max(unit.minimum_mwh, model::least_final_mwh(unit));
  return {end - most_gained, end + most_gained + unit.maximum_mw};
}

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

Store::Store(const System& system, int index, double others_mw)
    : unit(system.problem.storage[index]),
      number(index),
      site(system.sites.of(ResourceKind::storage, index)) {
  bool gains_by_cycling = unit.efficiency < 1;
  bool gains_by_dumping = false;  // a priced surplus takes any amount
  for (int step = 0; step < system.hours; ++step) {
    gains_by_dumping |= system.problem.surplus_price &&
                        unit.generation_price[step] + (*system.problem.surplus_price)[step] < 0;
    gains_by_cycling |= unit.generation_price[step] + unit.pump_price[step] < 0;
  }
  if (!(unit.pumps_while_generating && gains_by_cycling) && !gains_by_dumping) {
    // Twice as much leaves room for reserve, in both directions.
    unit.maximum_mw = std::min(unit.maximum_mw, 2 * others_mw);
    unit.pump_maximum_mw = std::min(unit.pump_maximum_mw, 2 * others_mw);
  }
  // The margins leave all reserve backed, and keep the new limits from taking a dual.
  const lp::Interval reach = levels_in_reach(unit, system.hours);
  floor_mwh = std::max(unit.minimum_mwh, reach.lower - unit.maximum_mw - 1);
  room_mwh =
      std::max(0.0, std::min(unit.maximum_mwh, reach.upper + unit.pump_maximum_mw + 1) - floor_mwh);
}

StoreBlock::StoreBlock(const System& system, const Store& store, Wiring& wiring) : store_(store) {
  lp::Simplex& lp = wiring.lp();
  const StorageUnit& unit = store.unit;
  const int site = store.site;
  const double floor = store.floor_mwh;
  const double room = store.room_mwh;
  const int first_balance = add_rows(lp, system.hours, 0, 0);
  // Tie-breakers on both would pay it for wasting energy.
  const bool may_waste = unit.pumps_while_generating && unit.efficiency < 1;
  for (int step = 0; step < system.hours; ++step) {
    const int balance = first_balance + step;
    lp.add_to_row(balance, step > 0 || unit.cyclic ? (1 - model::kept_share(unit, step)) * floor
                                                   : floor - unit.initial_mwh);
    const int headroom = lp.add_row(-1, unit.maximum_mw);
    const int backing = lp.add_row(0, room + 1);
    const double available = model::is_out(unit, step) ? 0 : 1;
    const double weight = unit.step_weight[step];
    const auto add_power = [&](double sign, const std::vector<lp::Entry>& own, double mw,
                               double price) {
      const std::vector<Gift> gifts = {{site, Channels::output, step, sign}};
      return may_waste ? wiring.add_column(gifts, own, {0, available * mw}, price)
                       : add_bounded(wiring, system, gifts, own, 0, available * mw, price);
    };
    columns_[Store::generating].push_back(add_power(1, {{headroom, 1}, {balance, weight}},
                                                    unit.maximum_mw, unit.generation_price[step]));
    columns_[Store::pumping].push_back(add_power(-1, {{balance, -weight * unit.efficiency}},
                                                 unit.pump_maximum_mw, unit.pump_price[step]));
    columns_[Store::reserve].push_back(
        add_bounded(wiring, system, {{site, Channels::room, step, 1}},
                    {{headroom, 1}, {backing, -1}}, 0, available * unit.maximum_mw));
    if (unit.inflow_mw[step] > 0) {
      add_bounded(wiring, system, {}, {{balance, -weight}}, 0, unit.inflow_mw[step]);
    }
    std::vector<Gift> level;
    if (system.sites.channels.level != Channels::absent) {
      level.push_back({site, system.sites.channels.level, step, 1});
    }
    const bool is_last = step + 1 == system.hours;
    std::vector<lp::Entry> entries = {{balance, 1}, {backing, 1}};
    if (!is_last || unit.cyclic) {
      const int next = is_last ? 0 : step + 1;
      carry_level(first_balance + next, model::kept_share(unit, next), entries);
    }
    const double least = is_last ? model::least_final_mwh(unit) - floor : 0;
    columns_[Store::level].push_back(
        add_bounded(wiring, system, level, entries, std::max(0.0, least), room));
    const bool gives_reserve = system.sites.all[site].gives_reserve;
    wiring.add_flexible(step, {columns_[Store::generating].back(), 1, gives_reserve, true, site});
    wiring.add_flexible(step, {columns_[Store::pumping].back(), -1, false, true, site});
  }
}

Plan StoreBlock::plan(const lp::Simplex& lp) const {
  Plan plan;
  for (const std::vector<int>& columns : columns_) {
    std::ranges::transform(columns, std::back_inserter(plan.emplace_back()),
                           [&](int column) { return lp.value(column); });
  }
  return plan;
}

std::optional<Decision> StoreBlock::open_decision(const lp::Simplex& lp, int step) const {
  const int generating = columns_[Store::generating][step];
  const int pumping = columns_[Store::pumping][step];
  if (store_.unit.pumps_while_generating ||
      std::min(lp.value(generating), lp.value(pumping)) <= 1e-7) {
    return std::nullopt;
  }
  return Decision{Branch{{generating, {}}, {pumping, lp.range(pumping)}},
                  Branch{{generating, lp.range(generating)}, {pumping, {}}}};
}

Branch StoreBlock::decided_like(const Schedule& guide, int step) const {
  if (store_.unit.pumps_while_generating) {
    return {};
  }
  const bool pumps = guide.storage_mw[store_.number][step] < 0;
  return {{columns_[pumps ? Store::generating : Store::pumping][step], {}}};
}

}  // namespace penstock::resources
