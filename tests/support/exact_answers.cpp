#include "support/exact_answers.hpp"

#include <algorithm>
#include <cmath>

#include "support/plain_lp.hpp"

namespace penstock::test {
namespace {

double slope_between(const CostPoint& a, const CostPoint& b) {
  return (b.cost - a.cost) / (b.mw - a.mw);
}

bool covers(const std::vector<Period>& periods, int hour) {
  return std::ranges::any_of(periods, [&](const Period& period) {
    return period.first <= hour + 1 && hour < period.last;
  });
}

int hours_of(const Prices& prices) { return static_cast<int>(prices.energy.size()); }

}  // namespace

std::vector<std::vector<std::uint8_t>> all_commitments(int hours) {
  std::vector<std::vector<std::uint8_t>> all(1U << hours, std::vector<std::uint8_t>(hours));
  for (std::size_t bits = 0; bits < all.size(); ++bits) {
    for (int hour = 0; hour < hours; ++hour) {
      all[bits][hour] = (bits >> hour) & 1U;
    }
  }
  return all;
}

ExactThermal::ExactThermal(ThermalUnit unit, Rules rules, Prices prices)
    : unit_(std::move(unit)), rules_(rules), prices_(std::move(prices)), hours_(hours_of(prices_)) {
  const std::vector<CostPoint>& curve = unit_.production;
  regions_ = {{curve[0]}};
  for (std::size_t k = 1; k < curve.size(); ++k) {
    if (k > 1 &&
        slope_between(curve[k - 1], curve[k]) < slope_between(curve[k - 2], curve[k - 1]) - 1e-9) {
      regions_.push_back({curve[k - 1]});
    }
    regions_.back().push_back(curve[k]);
  }
}

double ExactThermal::end_cap(int hour, double limit, double ramp) const {
  const bool ramp_counts = rules_ == Rules::pglib && unit_.ramps_limit_first_last_hour;
  const double above_minimum = unit_.minimum_first_last_hour ? 0 : ramp_counts ? ramp : unlimited;
  return std::min({unit_.maximum_mw[hour], limit, unit_.minimum_mw[hour] + above_minimum});
}

/// Start-up costs, or infinity if a window, a minimum time or the stop before hour 1 is broken.
double ExactThermal::switching_cost(const std::vector<std::uint8_t>& on) const {
  bool was_on = unit_.initially_on;
  if (was_on && on[0] == 0 &&
      unit_.initial_mw > end_cap(0, unit_.shutdown_limit_mw, unit_.ramp_down_mw)) {
    return unlimited;
  }
  double cost = 0;
  int held = was_on ? unit_.initial_hours_on : unit_.initial_hours_off;
  for (int hour = 0; hour < hours_; ++hour, ++held) {
    const bool is_on = on[hour] != 0;
    if (is_on ? covers(unit_.must_not_run_periods, hour)
              : unit_.must_run || covers(unit_.must_run_periods, hour)) {
      return unlimited;
    }
    if (is_on == was_on) {
      continue;
    }
    if (held < (was_on ? unit_.minimum_up_hours : unit_.minimum_down_hours)) {
      return unlimited;
    }
    double start = unit_.startup.empty() ? 0 : unit_.startup[0].cost;
    for (const StartupCost& step : unit_.startup) {
      start = step.lag <= held ? step.cost : start;
    }
    cost += is_on ? start : 0;
    was_on = is_on;
    held = 0;
  }
  return cost;
}

/// Of a run with its output in the given region of the curve in each hour.
double ExactThermal::run_value(int begin, const std::vector<int>& regions) const {
  const int end = begin + static_cast<int>(regions.size());
  const bool pglib = rules_ == Rules::pglib;
  PlainLp lp;
  int before =
      begin == 0 && unit_.initially_on ? lp.add_column(unit_.initial_mw, unit_.initial_mw, 0) : -1;
  for (int hour = begin; hour < end; ++hour) {
    const std::vector<CostPoint>& part = regions_[regions[hour - begin]];
    const bool last = hour + 1 == end && end < hours_;
    const double maximum = unit_.maximum_mw[hour];
    const double rising =
        before < 0 ? end_cap(hour, unit_.startup_limit_mw, unit_.ramp_up_mw) : maximum;
    const double falling =
        last ? end_cap(hour, unit_.shutdown_limit_mw, unit_.ramp_down_mw) : maximum;
    const int mw =
        lp.add_column(std::max(unit_.minimum_mw[hour], part.front().mw),
                      std::min({rising, falling, part.back().mw + 1e-12}), -prices_.energy[hour]);
    const int fuel = lp.add_column(part.size() == 1 ? part[0].cost : -1e6, 1e6, 1);
    for (std::size_t k = 1; k < part.size(); ++k) {
      const double slope = slope_between(part[k - 1], part[k]);
      lp.add_row(part[k].cost - slope * part[k].mw, unlimited, {{fuel, 1}, {mw, -slope}});
    }
    const int reserve = lp.add_column(0, unit_.provides_reserve ? unit_.reserve_maximum_mw : 0,
                                      -prices_.reserve[hour]);
    const double reach =
        pglib ? std::min(rising, last ? unit_.shutdown_limit_mw : maximum) : maximum;
    lp.add_row(-unlimited, reach, {{mw, 1}, {reserve, 1}});
    if (before >= 0) {
      lp.add_row(-unit_.ramp_down_mw, unit_.ramp_up_mw, {{mw, 1}, {before, -1}});
      if (pglib) {
        lp.add_row(-unlimited, unit_.ramp_up_mw, {{mw, 1}, {reserve, 1}, {before, -1}});
      }
    }
    before = mw;
  }
  return lp.minimum();
}

double ExactThermal::run_value(int begin, int end) {
  const auto [known, is_new] = known_runs_.try_emplace({begin, end}, unlimited);
  std::vector<int> regions(end - begin);
  for (std::size_t digit = 0; is_new && digit < regions.size();) {
    known->second = std::min(known->second, run_value(begin, regions));
    for (digit = 0; digit < regions.size() && ++regions[digit] == std::ssize(regions_); ++digit) {
      regions[digit] = 0;
    }
  }
  return known->second;
}

double ExactThermal::value_of(const std::vector<std::uint8_t>& on) {
  double value = switching_cost(on);
  for (int begin = 0, end = 0; begin < hours_ && value < unlimited; begin = end + 1) {
    end = static_cast<int>(std::find(on.begin() + begin, on.end(), 0) - on.begin());
    value += end > begin ? run_value(begin, end) : 0;
  }
  return value;
}

double ExactThermal::least_value() {
  double least = unlimited;
  for (const std::vector<std::uint8_t>& on : all_commitments(hours_)) {
    least = std::min(least, value_of(on));
  }
  return least;
}

double exact_hydro(const HydroUnit& unit, const Prices& prices) {
  const int period = unit.period_hours > 0 ? unit.period_hours : hours_of(prices);
  double value = 0;
  int begin = 0;
  for (const double energy : unit.energy_mwh) {
    const bool shortened = begin == 0 && unit.first_period_hours > 0;
    const int length =
        std::min(hours_of(prices) - begin, shortened ? unit.first_period_hours : period);
    double least = unlimited;
    for (const std::vector<std::uint8_t>& on : all_commitments(length)) {
      PlainLp lp;
      PlainLp::Terms spent;
      for (int hour = begin; hour < begin + length; ++hour) {
        const double maximum = unit.maximum_mw[hour];
        const int mw = lp.add_column(on[hour - begin] * unit.minimum_mw[hour],
                                     on[hour - begin] * maximum, -prices.energy[hour]);
        lp.add_row(maximum, maximum,
                   {{mw, 1}, {lp.add_column(0, maximum, -prices.reserve[hour]), 1}});
        spent.emplace_back(mw, 1);
      }
      lp.add_row(energy, energy, spent);
      least = std::min(least, lp.minimum());
    }
    value += least;
    begin += length;
  }
  return value;
}

double exact_storage(const StorageUnit& unit, const Prices& prices) {
  double least = unlimited;
  for (const std::vector<std::uint8_t>& pumping : all_commitments(hours_of(prices))) {
    PlainLp lp;
    int level = lp.add_column(unit.initial_mwh, unit.initial_mwh, 0);
    for (int hour = 0; hour < hours_of(prices); ++hour) {
      const bool pumps = pumping[hour] != 0;
      const int mw = lp.add_column(pumps ? -unit.pump_maximum_mw : 0, pumps ? 0 : unit.maximum_mw,
                                   -prices.energy[hour]);
      const int before = std::exchange(level, lp.add_column(unit.minimum_mwh, unit.maximum_mwh, 0));
      lp.add_row(0, 0, {{level, 1}, {before, -1}, {mw, pumps ? unit.efficiency : 1}});
      const int reserve = lp.add_column(0, unit.maximum_mw, -prices.reserve[hour]);
      lp.add_row(-unlimited, unit.maximum_mw, {{reserve, 1}, {mw, 1}});
      lp.add_row(unit.minimum_mwh, unlimited, {{level, 1}, {reserve, -1}});
    }
    lp.add_row(unit.final_mwh.value_or(unit.initial_mwh), unlimited, {{level, 1}});
    least = std::min(least, lp.minimum());
  }
  return least;
}

double exact_river(const std::vector<Reservoir>& lakes, const Prices& prices) {
  const int hours = hours_of(prices);
  PlainLp lp;
  for (const Reservoir& lake : lakes) {
    for (int hour = 0; hour < hours; ++hour) {
      lp.add_column(lake.minimum_release, lake.maximum_release, 0);
    }
  }
  for (int index = 0; index < std::ssize(lakes); ++index) {
    const Reservoir& lake = lakes[index];
    const double top = lake.turbine.back().mw;
    int volume = lp.add_column(lake.initial_volume, lake.initial_volume, 0);
    for (int hour = 0; hour < hours; ++hour) {
      const int release = index * hours + hour;
      const int mw = lp.add_column(0, top, -prices.energy[hour]);
      lp.add_row(top, top, {{mw, 1}, {lp.add_column(0, top, -prices.reserve[hour]), 1}});
      for (std::size_t k = 1; k < lake.turbine.size(); ++k) {
        const auto [flow, power] = lake.turbine[k];
        const double slope = (power - lake.turbine[k - 1].mw) / (flow - lake.turbine[k - 1].flow);
        lp.add_row(-unlimited, power - slope * flow, {{mw, 1}, {release, -slope}});
      }
      const int before =
          std::exchange(volume, lp.add_column(lake.minimum_volume, lake.maximum_volume, 0));
      PlainLp::Terms balance = {{volume, 1}, {before, -1}, {release, 1}};
      double arriving = lake.inflow[hour];
      for (int above = 0; above < std::ssize(lakes); ++above) {
        if (lakes[above].downstream == lake.name && hour < lakes[above].delay_hours) {
          arriving += lakes[above].initial_release[hour];
        } else if (lakes[above].downstream == lake.name) {
          balance.emplace_back(above * hours + hour - lakes[above].delay_hours, -1);
        }
      }
      lp.add_row(arriving, arriving, balance);
    }
    lp.add_row(lake.final_volume.value_or(lake.initial_volume), unlimited, {{volume, 1}});
  }
  return lp.minimum();
}

}  // namespace penstock::test
