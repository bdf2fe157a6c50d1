#include "io/pypsa/storage_in_parts.hpp"

#include <algorithm>

namespace penstock::io::pypsa {
namespace {

/// With d(t) the share of the first level that standing losses leave by step t, the tank holds
/// PyPSA's level / d(t), and so loses nothing. A MW into PyPSA's storage is `scale_[t]` MW into it.
class Tank {
 public:
  Tank(const Component& component, const std::string& name, const Levels& levels, Import& import)
      : component_(component),
        import_(import),
        case_(import.problem),
        steps_(case_.hours),
        bus_("level of " + name),
        place_(case_.buses.size()) {
    case_.buses.push_back({bus_, 0.0});
    double left = 1;
    const Series decay = by_step(steps_, [&](int t) {
      const double hours = import.store_weight[t] * import.step_hours();
      return left *= t > 0 || !levels.initial ? std::pow(1 - levels.standing_loss[t], hours) : 1;
    });
    constexpr double least_left = 1e-4;
    if (!(smallest(decay) >= least_left)) {
      component.refuse("standing_loss",
                       "a loss that leaves next to nothing over the horizon, beside set points or "
                       "limits that change");
      return;
    }
    const Series weight = by_step(steps_, [&](int t) { return import.store_weight[t] / decay[t]; });
    weight_ = smallest(weight);
    scale_ = by_step(steps_, [&](int t) { return weight[t] / weight_; });
    const Series low = by_step(steps_, [&](int t) { return levels.low[t] / decay[t]; });
    const Series high = by_step(steps_, [&](int t) { return levels.high[t] / decay[t]; });

    StorageUnit unit;
    unit.name = name;
    unit.bus = bus_;
    unit.provides_reserve = false;
    unit.pumps_while_generating = true;
    unit.step_weight = weight_;
    unit.initial_mwh = levels.initial.value_or(std::min(smallest(low), levels.low[steps_ - 1]));
    unit.final_mwh = unit.minimum_mwh = std::min(smallest(low), unit.initial_mwh);
    unit.maximum_mwh = std::max(largest(high), unit.initial_mwh);
    wide_mw_ = 1 + unit.maximum_mwh / (import.step_hours() * weight_);
    unit.maximum_mw = unit.pump_maximum_mw = wide_mw_;
    limit_levels(unit, low, high);
    if (!levels.initial) {
      close_cycle(unit, decay[steps_ - 1]);
    }
    case_.storage.push_back(std::move(unit));
  }

  /// More than can ever flow in or out.
  double wide_mw() const { return wide_mw_; }

  /// A flow from `bus`, within limits, of which `efficiency` reaches PyPSA's level.
  void connect(const std::string& name, const std::string& bus, const Series& low,
               const Series& high, const Series& efficiency, const Series& price) {
    case_.links.push_back({name, bus, bus_, high, by_step(steps_, [&](int t) { return -low[t]; }),
                           by_step(steps_, [&](int t) { return efficiency[t] * scale_[t]; }),
                           import_.weighed(price)});
  }

  void add_inflow(const Series& inflow_mw, const Series& spill_cost) {
    const Series price = by_step(steps_, [&](int t) { return -spill_cost[t] / scale_[t]; });
    const Series demand = by_step(steps_, [&](int t) { return -inflow_mw[t] * scale_[t]; });
    if (demand != Series()) {
      case_.buses[place_].demand_mw = demand;
      for (int t = 0; t < steps_; ++t) {
        case_.demand_mw[t] += demand[t];
      }
      case_.exchanges.push_back({"spill of " + component_.name(),
                                 {},
                                 {},
                                 by_step(steps_, [&](int t) { return std::max(0.0, -demand[t]); }),
                                 import_.weighed(price),
                                 bus_});
    }
  }

 private:
  /// A limit on the level after step t is one on the first block of t steps.
  void limit_levels(const StorageUnit& unit, const Series& low, const Series& high) {
    constexpr int most_limited_steps = 2000;
    int count = 0;
    for (int t = 0; t < steps_; ++t) {
      if (low[t] <= unit.minimum_mwh && high[t] >= unit.maximum_mwh) {
        continue;
      }
      if (++count > most_limited_steps) {
        component_.refuse("its level", fmt::format("limits that differ in over {} snapshots",
                                                   most_limited_steps));
        return;
      }
      const auto first_block = [&](double level, bool binds, double none) {
        std::vector<double> limits((steps_ + t) / (t + 1), none);
        limits[0] = (unit.initial_mwh - level) / weight_;
        return binds ? Series(std::move(limits)) : Series(none);
      };
      case_.constraints.push_back({fmt::format("{} in step {}", bus_, t + 1),
                                   {{ResourceKind::storage, unit.name, 1}},
                                   (t + 1) * import_.step_hours(),
                                   first_block(high[t], high[t] < unit.maximum_mwh, -unlimited),
                                   first_block(low[t], low[t] > unit.minimum_mwh, unlimited),
                                   std::nullopt});
    }
  }

  /// The first level is free, so a source in step 1 tops it up to what the last one will be.
  void close_cycle(const StorageUnit& unit, double left_at_end) {
    const std::string name = "first " + bus_;
    case_.renewables.push_back(
        {name, 0.0, by_step(steps_, [&](int t) { return t == 0 ? wide_mw_ : 0; }), bus_});
    const double sum = unit.initial_mwh * (left_at_end - 1) / weight_;
    case_.constraints.push_back(
        {"cycle of " + unit.name,
         {{ResourceKind::storage, unit.name, left_at_end}, {ResourceKind::renewable, name, 1}},
         unlimited,
         sum,
         sum,
         std::nullopt});
  }

  const Component& component_;
  Import& import_;
  Case& case_;
  int steps_;
  std::string bus_;
  std::size_t place_;  // of that bus
  double weight_ = 1;
  Series scale_ = 1.0;
  double wide_mw_ = 0;
};

void require_order(const Component& component, std::string_view attributes, const Series& low,
                   const Series& high, int steps) {
  for (int t = 0; t < steps; ++t) {
    if (low[t] > high[t]) {
      return component.fault(attributes, fmt::format("leave no value in snapshot {}", t + 1));
    }
  }
}

}  // namespace

void add_storage_unit_in_parts(const Component& unit, const std::string& name, double nominal_mw,
                               const Levels& levels, Import& import) {
  Case& problem = import.problem;
  const int steps = problem.hours;
  const auto negated = [&](const Series& series) {
    return by_step(steps, [&](int t) { return -series[t]; });
  };
  require_order(unit, "max_hours and state_of_charge_set", levels.low, levels.high, steps);
  Tank tank(unit, name, levels, import);
  tank.add_inflow(unit.series("inflow", 0), unit.series("spill_cost", 0));

  Series least_out;
  Series most_out = share_of(nominal_mw, unit.series("p_max_pu", 1), steps);
  hold_at(import.set_point(unit, "p_dispatch_set"), steps, least_out, most_out);
  require_order(unit, "p_max_pu and p_dispatch_set", least_out, most_out, steps);
  Series least_in;
  Series most_in = negated(share_of(nominal_mw, unit.series("p_min_pu", -1), steps));
  hold_at(import.set_point(unit, "p_store_set"), steps, least_in, most_in);
  require_order(unit, "p_min_pu and p_store_set", least_in, most_in, steps);

  std::string bus = import.bus_of(unit, "bus");
  if (const Series net = import.set_point(unit, "p_set", storage_unit_p_set); is_ever_set(net)) {
    Series low = negated(most_in);
    Series high = most_out;
    hold_at(net, steps, low, high);
    require_order(unit, "p_nom and p_set", low, high, steps);
    const std::string terminal = "output of " + name;
    problem.buses.push_back({terminal, 0.0});
    problem.links.push_back({terminal, terminal, bus, high, negated(low)});
    bus = terminal;
  }
  const Series delivered = unit.series("efficiency_dispatch", 1);
  const Series stored = unit.series("efficiency_store", 1);
  if (!(smallest(delivered) > 0) || (!(smallest(stored) > 0) && most_in != Series())) {
    return unit.fault("efficiency_store", "and efficiency_dispatch must be above 0");
  }
  // Both flows are measured at the bus, so that of dispatch is negative.
  tank.connect("dispatch of " + name, bus, negated(most_out), negated(least_out),
               by_step(steps, [&](int t) { return 1 / delivered[t]; }),
               negated(unit.series("marginal_cost", 0)));
  tank.connect("charge of " + name, bus, least_in, most_in, most_in == Series() ? 1.0 : stored,
               0.0);
}

void add_store_in_parts(const Component& store, const std::string& name, const Levels& levels,
                        Import& import) {
  const int steps = import.problem.hours;
  require_order(store, "e_min_pu, e_max_pu and e_set", levels.low, levels.high, steps);
  Tank tank(store, name, levels, import);
  const Series output = import.set_point(store, "p_set", store_p_set);
  const auto intake = [&](double otherwise) {
    return by_step(steps, [&](int t) { return std::isnan(output[t]) ? otherwise : -output[t]; });
  };
  const Series price = store.series("marginal_cost", 0);
  tank.connect("charge of " + name, import.bus_of(store, "bus"), intake(-tank.wide_mw()),
               intake(tank.wide_mw()), 1.0, by_step(steps, [&](int t) { return -price[t]; }));
}

}  // namespace penstock::io::pypsa
