#include <algorithm>
#include <cmath>
#include <limits>
#include <numeric>

#include "audit/checks.hpp"

namespace penstock::model {
namespace {

double offered_mw(const std::vector<ReserveOffer>& offers, const std::string& product) {
  const auto offer = std::ranges::find(offers, product, &ReserveOffer::product);
  return offer == offers.end() ? 0 : offer->maximum_mw;
}

class ResourceCheck {
 public:
  ResourceCheck(const Evidence& given, const Accounts& books, Findings& found)
      : case_(given.problem),
        schedule_(given.schedule),
        books_(books),
        found_(found),
        steps_(case_.hours),
        step_hours_(rulebook::Clock(case_).step_hours()),
        stock_tolerance_(rulebook::tolerance * step_hours_) {}

  void commitment(int i) {
    const auto& unit = case_.thermal[i];
    const auto& on = schedule_.thermal_on[i];
    const Party who = party(ResourceKind::thermal, i);
    const rulebook::ThermalRules rules(case_, unit);
    const auto must_run = rulebook::covered_steps(unit.must_run_periods, steps_);
    bool was_on = unit.initially_on;
    double run = rules.initial_steps();
    for (int t = 0; t < steps_; ++t, ++run) {
      const bool is_on = on[t] != 0;
      if (on[t] > 1) {
        found_.add_at(t, "{} is neither on nor off", who.text());
      }
      if (is_on ? rules.must_not_run(t) : unit.must_run || must_run[t] != 0) {
        found_.add_at(t, "{} must {}run", who.text(), is_on ? "not " : "");
      }
      if (is_on != was_on) {
        if (const double least = rules.least_steps(was_on); run < least) {
          found_.add_at(t, "{} {} after {:.10g} h, but its minimum {} time is {:.10g} h",
                        who.text(), was_on ? "stops" : "starts", run * step_hours_,
                        was_on ? "up" : "down", least * step_hours_);
        }
        was_on = is_on;
        run = 0;
      }
    }
  }

  void thermal_output(int i) {
    const auto& unit = case_.thermal[i];
    const Party who = party(ResourceKind::thermal, i);
    const rulebook::ThermalRules rules(case_, unit);
    bool was_on = unit.initially_on;
    double before = unit.initial_mw;
    for (int t = 0; t < steps_; ++t) {
      const double mw = schedule_.thermal_mw[i][t];
      const bool is_on = schedule_.thermal_on[i][t] != 0;
      if (is_on) {
        found_.within("output", who, t, mw, {unit.minimum_mw[t], unit.maximum_mw[t]});
      } else {
        found_.within("output while off", who, t, mw, {0, 0});
      }
      const bool knows_before = t > 0 || unit.initial_mw_binds;
      if (is_on && was_on && knows_before) {
        found_.within("ramp", who, t, mw - before, {-rules.ramp_down_mw(), rules.ramp_up_mw()});
      } else if (is_on && !was_on) {
        found_.within("output at the start", who, t, mw,
                      {unit.startup_minimum_mw, rules.cap_at_start(t)});
      } else if (was_on && knows_before) {
        found_.within("output before the stop", who, t, before,
                      {rules.floor_before_stop(t), rules.cap_before_stop(t)});
      }
      was_on = is_on;
      before = mw;
    }
  }

  void hydro(int i) {
    const auto& unit = case_.hydro[i];
    const auto& mw = schedule_.hydro_mw[i];
    const Party who = party(ResourceKind::hydro, i);
    for (int t = 0; t < steps_; ++t) {
      if (std::abs(mw[t]) > rulebook::tolerance) {
        found_.within("output", who, t, mw[t], {unit.minimum_mw[t], unit.maximum_mw[t]});
      }
    }
    std::size_t budget = 0;
    for (const auto [begin, end] : rulebook::blocks(case_, unit)) {
      const double used = std::accumulate(mw.begin() + begin, mw.begin() + end, 0.0) * step_hours_;
      const double energy = unit.energy_mwh.at(budget++);
      found_.within("energy", who, end - 1, used, {energy, energy}, stock_tolerance_);
    }
  }

  void renewable(int i) {
    const auto& unit = case_.renewables[i];
    const Party who = party(ResourceKind::renewable, i);
    for (int t = 0; t < steps_; ++t) {
      found_.within("output", who, t, schedule_.renewable_mw[i][t],
                    {unit.minimum_mw[t], unit.maximum_mw[t]});
    }
  }

  void storage(int i) {
    const auto& unit = case_.storage[i];
    const auto& level = books_.storage_level_mwh[i];
    const Party who = party(ResourceKind::storage, i);
    const auto is_out = rulebook::covered_steps(unit.must_not_run_periods, steps_);
    // Above 1e11 MWh, the digits of a level are coarser than the tolerance.
    const double tolerance =
        std::max(stock_tolerance_, 4 * std::numeric_limits<double>::epsilon() *
                                       std::min(unit.maximum_mwh, std::ranges::max(level)));
    for (int t = 0; t < steps_; ++t) {
      const double mw = schedule_.storage_mw[i][t];
      if (is_out[t] != 0) {
        found_.within("output during an outage", who, t, mw, {0, 0});
      } else {
        found_.within("output", who, t, mw, {-unit.pump_maximum_mw, unit.maximum_mw});
      }
      if (const double unexplained = books_.storage_unexplained_mwh[i][t];
          std::abs(unexplained) > tolerance) {
        found_.add_at(t, "the level of {} is {:.6f} MWh {} than its flows allow", who.text(),
                      std::abs(unexplained), unexplained > 0 ? "higher" : "lower");
      }
      found_.within("level", who, t, level[t], {unit.minimum_mwh, unit.maximum_mwh}, tolerance);
    }
    found_.within("final level", who, steps_ - 1, level.back(),
                  {unit.final_mwh.value_or(unit.cyclic ? 0 : unit.initial_mwh), unlimited},
                  tolerance);
  }

  void exchange(int i) {
    const auto& tie = case_.exchanges[i];
    const Party who = party(ResourceKind::exchange, i);
    for (int t = 0; t < steps_; ++t) {
      found_.within("flow", who, t, schedule_.exchange_mw[i][t],
                    {-tie.export_maximum_mw[t], tie.import_maximum_mw[t]});
    }
  }

  void reservoir(int i) {
    const auto& lake = case_.reservoirs[i];
    const auto& volume = books_.reservoir_volume[i];
    const auto& release = schedule_.reservoir_release[i];
    const Party who = party(ResourceKind::reservoir, i);
    const double ramp = lake.release_ramp_limit * step_hours_;
    for (int t = 0; t < steps_; ++t) {
      found_.within("release", who, t, release[t], rulebook::release_limits(lake, t));
      if (t > 0) {
        found_.within("change of release", who, t, release[t] - release[t - 1], {-ramp, ramp});
      }
      found_.within("output", who, t, schedule_.reservoir_mw[i][t],
                    {0, rulebook::most_output(lake, t, release[t], volume[t])});
      found_.within("volume", who, t, volume[t], rulebook::volume_limits(lake, t),
                    stock_tolerance_);
    }
    found_.within("final volume", who, steps_ - 1, volume.back(),
                  {lake.final_volume.value_or(lake.initial_volume), unlimited}, stock_tolerance_);
  }

  void pump(int i) {
    const Party who = party(ResourceKind::pump, i);
    for (int t = 0; t < steps_; ++t) {
      found_.within("flow", who, t, schedule_.pump_flow[i][t], {0, case_.pumps[i].maximum_flow});
    }
  }

  void held_reserve(const HeldReserve& held) {
    const std::string& product = case_.reserve_products[held.product].name;
    const double most = with_resources(case_, held.kind, [&](const auto& units) {
      if constexpr (requires { units.front().reserve_offers; }) {
        return offered_mw(units[held.resource].reserve_offers, product);
      } else {
        return 0.0;
      }
    });
    const bool is_thermal = held.kind == ResourceKind::thermal;
    const double most_offline =
        is_thermal ? offered_mw(case_.thermal[held.resource].offline_reserves, product) : 0;
    const std::string what = "product " + in_quotes(product);
    const Party who = party(held.kind, held.resource);
    for (int t = 0; t < steps_; ++t) {
      const bool is_off = is_thermal && schedule_.thermal_on[held.resource][t] == 0;
      found_.within(what, who, t, held.mw[t], {0, is_off ? most_offline : most});
    }
  }

  void room(const RoomLeft& left) {
    const Party who = party(left.kind, left.resource);
    for (int t = 0; t < steps_; ++t) {
      for (const bool up : {true, false}) {
        if (const double lack = -(up ? left.up_mw : left.down_mw)[t]; lack > rulebook::tolerance) {
          found_.add_at(t, "the products of {} exceed its room {} by {:.6f} MW", who.text(),
                        up ? "upwards" : "downwards", lack);
        }
      }
    }
  }

 private:
  Party party(ResourceKind kind, int i) const {
    return {kind_label(kind), name_of(case_, kind, i)};
  }

  const Case& case_;
  const Schedule& schedule_;
  const Accounts& books_;
  Findings& found_;
  int steps_;
  double step_hours_;
  double stock_tolerance_;  // of energies and volumes
};

}  // namespace

void check_resources(const Evidence& given, const Accounts& books, Findings& found) {
  std::vector<Findings> by_batch(thermal_batches(given.problem), Findings(given.problem));
  for_thermal_batches(given, [&](int batch, int first, int end) {
    ResourceCheck check(given, books, by_batch[batch]);
    for (int i = first; i < end; ++i) {
      check.commitment(i);
      check.thermal_output(i);
    }
  });
  for (const Findings& part : by_batch) {
    found.append(part);
  }

  ResourceCheck check(given, books, found);
  const auto check_each = [&](ResourceKind kind, void (ResourceCheck::*one)(int)) {
    for (int i = 0; i < count_of(given.problem, kind); ++i) {
      (check.*one)(i);
    }
  };
  check_each(ResourceKind::hydro, &ResourceCheck::hydro);
  check_each(ResourceKind::renewable, &ResourceCheck::renewable);
  check_each(ResourceKind::storage, &ResourceCheck::storage);
  check_each(ResourceKind::exchange, &ResourceCheck::exchange);
  check_each(ResourceKind::reservoir, &ResourceCheck::reservoir);
  check_each(ResourceKind::pump, &ResourceCheck::pump);
  for (const HeldReserve& held : given.schedule.reserves) {
    check.held_reserve(held);
  }
  for (const RoomLeft& left : books.rooms_left) {
    check.room(left);
  }
}

}  // namespace penstock::model
