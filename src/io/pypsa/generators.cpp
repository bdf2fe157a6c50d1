// A generator becomes a thermal unit if it is committable or has ramps, an exchange if it can
// draw power, and otherwise a renewable unit with a price.

#include <algorithm>

#include "io/pypsa/import.hpp"
#include "model/outages.hpp"

namespace penstock::io::pypsa {
namespace {

/// One way's ramp in a step, and the limit of the start or stop that goes that way.
struct Ramp {
  double running_mw = unlimited;
  double switching_mw = unlimited;

  /// PyPSA's row for this way also holds across the opposite switch, where it sets a least output.
  double opposite_floor_mw() const {
    return running_mw < unlimited ? std::max(0.0, switching_mw - running_mw) : 0;
  }
};

void extend(std::vector<Period>& periods, int step) {
  if (!periods.empty() && periods.back().last == step) {
    ++periods.back().last;
  } else {
    periods.push_back({step + 1, step + 1});
  }
}

class GeneratorReader {
 public:
  GeneratorReader(const Component& generator, Import& import)
      : generator_(generator),
        import_(import),
        case_(import.problem),
        steps_(case_.hours),
        bus_(import.bus_of(generator, "bus")),
        nominal_mw_(generator.capacity("p_nom")),
        is_committable_(generator.flag("committable")),
        sign_(generator.number("sign", 1)),
        set_point_(generator.series("p_set", unset)),
        low_(share_of(nominal_mw_, generator.series("p_min_pu", 0), steps_)),
        high_(share_of(nominal_mw_, generator.series("p_max_pu", 1), steps_)),
        price_(generator.series("marginal_cost", 0)),
        up_(ramp("ramp_limit_up", "ramp_limit_start_up")),
        down_(ramp("ramp_limit_down", "ramp_limit_shut_down")) {
    generator.require_default("marginal_cost_quadratic", 0, "quadratic costs here");
    generator.require_default("maintainable", 0, "the planning of maintenance");
    hold_at(set_point_, steps_, low_, high_);
  }

  Placed add() {
    const bool has_ramps = std::min(up_.running_mw, down_.running_mw) <
                               std::ranges::max(high_.values()) - std::ranges::min(low_.values()) ||
                           ramps_from_before();
    for (int t = 0; t < steps_ && !is_committable_; ++t) {
      if (low_[t] > high_[t]) {
        generator_.fault("p_min_pu,",
                         fmt::format("p_max_pu and p_set leave no output in snapshot {}", t + 1));
        break;
      }
    }
    const ResourceKind kind = is_committable_ || has_ramps ? add_thermal() : add_plain();
    return {generator_, kind, generator_.name(), sign_};
  }

 private:
  Ramp ramp(const std::string& running, const std::string& switching) const {
    const double while_on = generator_.steady(running, unset);
    const double at_switch = generator_.number(switching, unset);
    if (std::isnan(while_on) && std::isnan(at_switch)) {
      return {};
    }
    return {nominal_mw_ * (std::isnan(while_on) ? 1 : while_on),
            nominal_mw_ * (std::isnan(at_switch) ? 1 : at_switch)};
  }

  bool ramps_from_before() const {
    const double before = generator_.number("p_init", unset);
    return before + up_.running_mw < high_[0] || before - down_.running_mw > low_[0];
  }

  ResourceKind add_plain() {
    if (sign_ == 0) {
      generator_.fault("sign", "must not be 0");
    }
    const Series least =
        by_step(steps_, [&](int t) { return sign_ * (sign_ > 0 ? low_ : high_)[t]; });
    const Series most =
        by_step(steps_, [&](int t) { return sign_ * (sign_ > 0 ? high_ : low_)[t]; });
    const Series price = import_.weighed(by_step(steps_, [&](int t) { return price_[t] / sign_; }));
    if (std::ranges::min(least.values()) >= 0) {
      case_.renewables.push_back({generator_.name(), least, most, bus_, {}, price});
      return ResourceKind::renewable;
    }
    if (nominal_mw_ == unlimited) {
      generator_.refuse("p_nom", "an infinite capacity to draw power");
    }
    case_.exchanges.push_back(
        {generator_.name(), by_step(steps_, [&](int t) { return std::max(0.0, most[t]); }), price,
         by_step(steps_, [&](int t) { return std::max(0.0, -least[t]); }), price, bus_});
    if (std::ranges::max(least.values()) > 0 || std::ranges::min(most.values()) < 0) {
      case_.constraints.push_back({"limits of " + generator_.name(),
                                   {{ResourceKind::exchange, generator_.name(), 1}},
                                   0,
                                   least,
                                   most,
                                   std::nullopt});
    }
    return ResourceKind::exchange;
  }

  ResourceKind add_thermal() {
    const std::string_view kind_of = is_committable_ ? "committable" : "ramp-limited";
    if (sign_ != 1 || std::ranges::min(low_.values()) < 0 || std::ranges::min(high_.values()) < 0) {
      generator_.refuse(sign_ != 1 ? "sign" : "p_min_pu",
                        fmt::format("a {} generator with a negative or scaled output", kind_of));
    }
    if (nominal_mw_ == unlimited) {
      generator_.refuse("p_nom", fmt::format("a {} generator of infinite capacity", kind_of));
    }
    ThermalUnit unit;
    unit.name = generator_.name();
    unit.fuel = generator_.text("carrier");
    unit.bus = bus_;
    unit.provides_reserve = false;
    unit.ramps_limit_first_last_hour = false;
    unit.ramp_up_mw = up_.running_mw / import_.step_hours();
    unit.ramp_down_mw = down_.running_mw / import_.step_hours();
    unit.must_run = !is_committable_;
    model::set_initial_state(unit, true, import_.step_hours(), 0);
    if (is_committable_) {
      read_commitment(unit);
    }
    read_limits(unit, unit.initially_on && read_initial_output(unit));
    read_costs(unit);
    case_.thermal.push_back(std::move(unit));
    return ResourceKind::thermal;
  }

  /// Times count snapshots, whatever their weights.
  void read_commitment(ThermalUnit& unit) const {
    generator_.require_default("p_nom_mod", 0, "the commitment of modules");
    const auto hours = [&](const std::string& attribute, double fallback) {
      return generator_.number(attribute, fallback) * import_.step_hours();
    };
    unit.minimum_up_hours = std::max(import_.step_hours(), hours("min_up_time", 0));
    unit.minimum_down_hours = std::max(import_.step_hours(), hours("min_down_time", 0));
    const double on = hours("up_time_before", 1);
    const double off = hours("down_time_before", 0);
    const bool was_on = off <= 0 && on > 0;
    model::set_initial_state(unit, was_on,
                             was_on    ? on
                             : off > 0 ? off
                                       : unit.minimum_down_hours,
                             0);
    unit.startup_limit_mw = up_.switching_mw;
    unit.shutdown_limit_mw = down_.switching_mw;
    const auto above_minimum = [&](double mw) {
      return mw > std::ranges::min(low_.values()) ? mw : 0;
    };
    unit.startup_minimum_mw = above_minimum(down_.opposite_floor_mw());
    unit.shutdown_minimum_mw = above_minimum(up_.opposite_floor_mw());
    if (const double cost = generator_.steady("start_up_cost", 0); cost != 0) {
      unit.startup = {{1, cost}};
    }
    unit.shutdown_cost = generator_.steady("shut_down_cost", 0);
  }

  /// Returns true if the unit has to stay on in the first step.
  bool read_initial_output(ThermalUnit& unit) {
    const double before = generator_.number("p_init", unset);
    unit.initial_mw_binds = before >= low_[0] && before <= high_[0];
    if (unit.initial_mw_binds || std::isnan(before)) {
      unit.initial_mw = unit.initial_mw_binds ? before : 0;
      return false;
    }
    // A case's initial output lies within the unit's limits, so the first step takes this one's
    // part.
    low_ = by_step(steps_, [&](int t) {
      return t > 0 ? low_[t] : std::max(low_[0], before - down_.running_mw);
    });
    high_ = by_step(steps_, [&](int t) {
      return t > 0 ? high_[t] : std::min(high_[0], before + up_.running_mw);
    });
    return before > down_.switching_mw || before < up_.opposite_floor_mw();
  }

  /// Limits that cross keep a committable generator off.
  void read_limits(ThermalUnit& unit, bool stays_on_at_first) const {
    for (int t = 0; t < steps_; ++t) {
      if (low_[t] > high_[t]) {
        extend(unit.must_not_run_periods, t);
      }
      if (is_committable_ && (set_point_[t] > 0 || (t == 0 && stays_on_at_first))) {
        extend(unit.must_run_periods, t);
      }
    }
    unit.minimum_mw = low_;
    unit.maximum_mw = by_step(steps_, [&](int t) { return std::max(low_[t], high_[t]); });
  }

  void read_costs(ThermalUnit& unit) {
    const Series stand_by = is_committable_ ? generator_.series("stand_by_cost", 0) : Series();
    const auto is_positive = [](const Series& cost) { return std::ranges::min(cost.values()) > 0; };
    // A unit has one curve, times a factor by step.
    bool is_in_proportion = price_.is_constant() && stand_by.is_constant();
    Series factor = 1.0;
    if (!is_in_proportion && is_positive(price_)) {
      factor = by_step(steps_, [&](int t) { return price_[t] / price_[0]; });
      is_in_proportion = true;
      for (int t = 0; t < steps_; ++t) {
        is_in_proportion = is_in_proportion && std::abs(stand_by[t] - factor[t] * stand_by[0]) <=
                                                   1e-12 * std::abs(stand_by[t]);
      }
    }
    if (!is_in_proportion) {
      if (!stand_by.is_constant() && !is_positive(stand_by)) {
        generator_.refuse("stand_by_cost", "such a cost that changes and is not always positive");
      }
      factor = by_step(
          steps_, [&](int t) { return stand_by.is_constant() ? 1 : stand_by[t] / stand_by[0]; });
      pay_for_output_on_a_link(unit);
    }
    unit.cost_factor = import_.weighed(factor);
    const double price = is_in_proportion ? price_[0] : 0;
    const double least = std::ranges::min(unit.minimum_mw.values());
    const double most = std::ranges::max(unit.maximum_mw.values());
    unit.production = {{least, stand_by[0] + price * least}};
    if (most > least) {
      unit.production.push_back({most, stand_by[0] + price * most});
    }
  }

  void pay_for_output_on_a_link(ThermalUnit& unit) {
    unit.bus = "generator " + unit.name;
    case_.buses.push_back({unit.bus, 0.0});
    // Wider than the unit, so that only the unit's own limits bind.
    const double most_mw = std::ranges::max(unit.maximum_mw.values()) + 1;
    case_.links.push_back(
        {unit.bus, unit.bus, bus_, most_mw, Series(1.0), 1.0, import_.weighed(price_)});
  }

  const Component& generator_;
  Import& import_;
  Case& case_;
  int steps_;
  std::string bus_;
  double nominal_mw_;
  bool is_committable_;
  double sign_;
  Series set_point_;
  Series low_;
  Series high_;
  Series price_;
  Ramp up_;
  Ramp down_;
};

}  // namespace

std::vector<Placed> add_generators(Components& generators, Import& import) {
  generators.refuse_piecewise({"marginal_cost", "efficiency"});
  std::vector<Placed> placed;
  for (const Component& generator : generators.active()) {
    placed.push_back(GeneratorReader(generator, import).add());
  }
  return placed;
}

}  // namespace penstock::io::pypsa
