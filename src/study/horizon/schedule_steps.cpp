#include "study/horizon/schedule_steps.hpp"

#include <algorithm>
#include <tuple>

namespace penstock::study {
namespace {

/// An empty row stands for zeros, and stays empty while it can.
template <class Value>
void append_row(std::vector<Value>& to, int held, const std::vector<Value>& from, Window steps) {
  if (!from.empty()) {
    to.resize(held);
    to.insert(to.end(), from.begin() + steps.begin, from.begin() + steps.end);
  } else if (!to.empty()) {
    to.resize(held + steps.steps());
  }
}

template <class Row>
void append_table(std::vector<Row>& to, int held, const std::vector<Row>& from, Window steps) {
  const Row zeros;
  to.resize(std::max(to.size(), from.size()));
  for (std::size_t row = 0; row < to.size(); ++row) {
    append_row(to[row], held, row < from.size() ? from[row] : zeros, steps);
  }
}

void append_reserves(std::vector<HeldReserve>& to, int held, const std::vector<HeldReserve>& from,
                     Window steps) {
  const auto key = [](const HeldReserve& entry) {
    return std::tuple(entry.kind, entry.resource, entry.product);
  };
  for (const HeldReserve& entry : from) {
    auto place = std::ranges::lower_bound(to, key(entry), {}, key);
    if (place == to.end() || key(*place) != key(entry)) {
      place = to.insert(place, {entry.kind, entry.resource, entry.product, {}});
    }
    append_row(place->mw, held, entry.mw, steps);
  }
  for (HeldReserve& entry : to) {
    entry.mw.resize(held + steps.steps());
  }
}

/// Unlike a schedule's zeros, a price that is missing is not made up.
void append_known(std::vector<double>& to, const std::vector<double>& from, int steps) {
  to.insert(to.end(), from.begin(), from.begin() + std::min<std::ptrdiff_t>(steps, from.size()));
}

constexpr auto price_tables = {&ShadowPrices::products, &ShadowPrices::buses,
                               &ShadowPrices::islands};

}  // namespace

void append_steps(Schedule& to, int steps_held, const Schedule& from, Window steps) {
  append_table(to.thermal_on, steps_held, from.thermal_on, steps);
  for (const auto table :
       {&Schedule::thermal_mw, &Schedule::hydro_mw, &Schedule::renewable_mw, &Schedule::storage_mw,
        &Schedule::exchange_mw, &Schedule::reservoir_mw, &Schedule::reservoir_release,
        &Schedule::link_mw, &Schedule::bus_unserved_mw, &Schedule::bus_surplus_mw,
        &Schedule::pump_flow, &Schedule::storage_fill}) {
    append_table(to.*table, steps_held, from.*table, steps);
  }
  for (const auto row :
       {&Schedule::unserved_mw, &Schedule::surplus_mw, &Schedule::reserve_shortfall_mw}) {
    append_row(to.*row, steps_held, from.*row, steps);
  }
  append_reserves(to.reserves, steps_held, from.reserves, steps);
}

Schedule steps_of(const Schedule& schedule, Window steps) {
  Schedule part;
  append_steps(part, 0, schedule, steps);
  return part;
}

void append_prices(Result& to, int steps_held, const Result& from, int steps) {
  for (const auto prices : {&Result::multipliers, &Result::marginal_prices}) {
    append_known((to.*prices).energy, (from.*prices).energy, steps);
    append_known((to.*prices).reserve, (from.*prices).reserve, steps);
  }
  for (const auto table : price_tables) {
    HourlyTable& rows = to.shadow_prices.*table;
    rows.resize(std::max(rows.size(), (from.shadow_prices.*table).size()));
    for (std::size_t row = 0; row < (from.shadow_prices.*table).size(); ++row) {
      append_known(rows[row], (from.shadow_prices.*table)[row], steps);
    }
  }
  for (BindingLimit limit : from.shadow_prices.limits) {
    if (limit.step < steps) {
      limit.step += steps_held;
      to.shadow_prices.limits.push_back(limit);
    }
  }
}

void drop_incomplete_prices(Result& result, int steps) {
  const auto is_short = [&](const std::vector<double>& row) { return std::ssize(row) != steps; };
  for (Prices* prices : {&result.multipliers, &result.marginal_prices}) {
    if (is_short(prices->energy) || is_short(prices->reserve)) {
      *prices = {};
    }
  }
  for (const auto table : price_tables) {
    if (std::ranges::any_of(result.shadow_prices.*table, is_short)) {
      (result.shadow_prices.*table).clear();
    }
  }
}

int starts_of(const Case& problem, const Schedule& schedule, int unit, Window steps) {
  const auto& on = schedule.thermal_on[unit];
  int starts = 0;
  for (int step = steps.begin; step < steps.end; ++step) {
    const bool was_on = step > 0 ? on[step - 1] != 0 : problem.thermal[unit].initially_on;
    starts += on[step] != 0 && !was_on ? 1 : 0;
  }
  return starts;
}

}  // namespace penstock::study
