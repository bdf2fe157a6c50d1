// A generator becomes a thermal unit if it is committable or has ramps or a quadratic cost, an
// exchange if it can draw power, and otherwise a renewable unit with a price.

#include <algorithm>

#include "io/pypsa/import.hpp"
#include "model/outages.hpp"
#include "model/shorthands.hpp"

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

/// What holds for all generators of a network.
struct Fleet {
  double most_taken_mw = unlimited;
  bool has_only_full_ramps = false;  ///< every ramp limit is 1
  double chord_error = 0;            ///< over the horizon, of all quadratic costs together
};

/// The number of modules that are committed one by one; else 0.
int modules_of(const Component& generator) {
  constexpr int most_modules = 1000;
  const double size = generator.flag("committable") ? generator.number("p_nom_mod", 0) : 0;
  const double count = size > 0 ? generator.number("p_nom", 0) / size : 0;
  if (!(count <= most_modules) || std::abs(count - std::round(count)) > solver_noise) {
    generator.fault("p_nom", fmt::format("must be a whole multiple of p_nom_mod, up to {} times it",
                                         most_modules));
    return 0;
  }
  return static_cast<int>(std::lround(std::max(0.0, count)));
}

class GeneratorReader {
 public:
  GeneratorReader(const Component& generator, Fleet& fleet, Import& import)
      : generator_(generator),
        fleet_(fleet),
        import_(import),
        case_(import.problem),
        steps_(case_.hours),
        bus_(import.bus_of(generator, "bus")),
        modules_(modules_of(generator)),
        nominal_mw_(generator.capacity("p_nom") / std::max(1, modules_)),
        is_committable_(generator.flag("committable")),
        sign_(generator.number("sign", 1)),
        set_point_(import.set_point(generator, "p_set")),
        low_(share_of(nominal_mw_, generator.series("p_min_pu", 0), steps_)),
        high_(share_of(nominal_mw_, generator.series("p_max_pu", 1), steps_)),
        price_(generator.series("marginal_cost", 0)),
        quadratic_(generator.steady("marginal_cost_quadratic", 0)),
        up_(ramp("ramp_limit_up", "ramp_limit_start_up")),
        down_(ramp("ramp_limit_down", "ramp_limit_shut_down")) {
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
    if (is_committable_ || has_ramps || quadratic_ != 0) {
      return {generator_, ResourceKind::thermal, add_thermal(), sign_};
    }
    return {generator_, add_plain(), {generator_.name()}, sign_};
  }

 private:
  Ramp ramp(const std::string& running, const std::string& switching) const {
    const double while_on = generator_.steady(running, unset);
    const double at_switch = generator_.number(switching, unset);
    if (std::isnan(while_on) && std::isnan(at_switch)) {
      return {};
    }
    if ((std::isnan(while_on) || fleet_.has_only_full_ramps) && is_committable_ && at_switch < 1 &&
        import_.keeps_rule_before({1, 1, 0}, "a limit on starts or stops needs a ramp limit")) {
      return {};
    }
    return {nominal_mw_ * (std::isnan(while_on) ? 1 : while_on),
            nominal_mw_ * (std::isnan(at_switch) ? 1 : at_switch)};
  }

  bool ramps_from_before() const {
    const double before = generator_.number("p_init", unset);
    return before + up_.running_mw < high_[0] || before - down_.running_mw > low_[0];
  }

  Series capped(const Series& most, const Series& least) const {
    return by_step(
        steps_, [&](int t) { return std::min(most[t], std::max(fleet_.most_taken_mw, least[t])); });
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
      case_.renewables.push_back({generator_.name(), least, capped(most, least), bus_, {}, price});
      case_.renewables.back().fuel = generator_.text("carrier");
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

  /// Returns the names of its units.
  std::vector<std::string> add_thermal() {
    const std::string_view kind_of = is_committable_   ? "committable"
                                     : quadratic_ != 0 ? "quadratic"
                                                       : "ramp-limited";
    if (sign_ != 1 || std::ranges::min(low_.values()) < 0 || std::ranges::min(high_.values()) < 0) {
      generator_.refuse(sign_ != 1 ? "sign" : "p_min_pu",
                        fmt::format("a {} generator with a negative or scaled output", kind_of));
    }
    if (nominal_mw_ == unlimited && (is_committable_ || quadratic_ == 0)) {
      generator_.refuse("p_nom", fmt::format("a {} generator of infinite capacity", kind_of));
    }
    // A curve over a vast capacity would cost digits, and its chords would be coarse.
    constexpr double vast_cost = 1e11;
    if (quadratic_ != 0 || !(largest(high_) * std::max(1.0, largest(price_)) < vast_cost)) {
      high_ = capped(high_, std::fmax(largest(low_), generator_.number("p_init", unset)));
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
    if (modules_ > 1) {
      return add_modules(std::move(unit));
    }
    free_first_start(unit);
    case_.thermal.push_back(std::move(unit));
    return {generator_.name()};
  }

  /// The state before the horizon is that of one module; the others have long been off.
  std::vector<std::string> add_modules(ThermalUnit unit) {
    if (up_.running_mw < unlimited || down_.running_mw < unlimited || is_ever_set(set_point_) ||
        generator_.number("min_down_time", 0) > 0 || quadratic_ != 0) {
      generator_.refuse("p_nom_mod",
                        "modules with ramps, a p_set, a min_down_time or a quadratic cost");
    }
    std::vector<std::string> names;
    for (int module = 1; module <= modules_; ++module) {
      unit.name = names.emplace_back(fmt::format("{} module {}", generator_.name(), module));
      case_.thermal.push_back(unit);
      model::set_initial_state(unit, false, unit.minimum_down_hours, 0);
      unit.initial_mw_binds = true;
    }
    return names;
  }

  /// A unit's own limits on a start hold in every step, so constraints take their place.
  void free_first_start(ThermalUnit& unit) {
    const bool is_limited =
        unit.startup_limit_mw < unit.maximum_mw[0] || unit.startup_minimum_mw > unit.minimum_mw[0];
    if (unit.initially_on || !is_limited || model::initial_hours(unit) < unit.minimum_down_hours ||
        !std::isnan(generator_.number("p_init", unset)) ||
        !import_.keeps_rule_before({1, 1, 0}, "no ramp limits the first snapshot")) {
      return;
    }
    const auto after_first = [&](double first, double later) {
      return by_step(steps_, [&](int t) { return t == 0 ? first : later; });
    };
    const auto term = [&](double per_start) {
      return std::vector<ConstraintTerm>{{ResourceKind::thermal, unit.name, 1, 0, per_start}};
    };
    if (const double most = largest(unit.maximum_mw); unit.startup_limit_mw < most) {
      case_.constraints.push_back({"most start of " + unit.name, term(most - unit.startup_limit_mw),
                                   0, -unlimited, after_first(unlimited, most), std::nullopt});
    }
    if (unit.startup_minimum_mw > 0) {
      case_.constraints.push_back({"least start of " + unit.name, term(-unit.startup_minimum_mw), 0,
                                   after_first(-unlimited, 0), unlimited, std::nullopt});
    }
    unit.startup_limit_mw = unlimited;
    unit.startup_minimum_mw = 0;
  }

  /// Times count snapshots, whatever their weights.
  void read_commitment(ThermalUnit& unit) const {
    const auto hours = [&](const std::string& attribute, double fallback) {
      return generator_.number(attribute, fallback) * import_.step_hours();
    };
    unit.minimum_up_hours = std::max(import_.step_hours(), hours("min_up_time", 0));
    unit.minimum_down_hours = std::max(import_.step_hours(), hours("min_down_time", 0));
    const double on = hours("up_time_before", 1);
    const double off = hours("down_time_before", 0);
    const bool was_on =
        on > 0 && (off <= 0 || import_.keeps_rule_before(
                                   {1, 4, 0}, "up_time_before outranks down_time_before"));
    if (was_on && off > 0) {  // it then stops at once, if it has not been off for long enough
      const double left = (hours("min_down_time", 0) - off) / import_.step_hours();
      for (int t = 0; t < steps_ && t + 0.5 < left; ++t) {
        extend(unit.must_not_run_periods, t);
      }
    }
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
      if (low_[t] > high_[t] && !model::covers(unit.must_not_run_periods, t)) {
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
    if (!is_in_proportion && is_positive(price_) && quadratic_ == 0) {
      factor = by_step(steps_, [&](int t) { return price_[t] / price_[0]; });
      is_in_proportion = true;
      for (int t = 0; t < steps_; ++t) {
        is_in_proportion = is_in_proportion && std::abs(stand_by[t] - factor[t] * stand_by[0]) <=
                                                   1e-12 * std::abs(stand_by[t]);
      }
    }
    if (!is_in_proportion) {
      if (!stand_by.is_constant() && (!is_positive(stand_by) || quadratic_ != 0)) {
        generator_.refuse("stand_by_cost",
                          "such a cost that changes and is not always positive, or changes beside "
                          "a quadratic cost");
      }
      factor = by_step(
          steps_, [&](int t) { return stand_by.is_constant() ? 1 : stand_by[t] / stand_by[0]; });
      pay_for_output_on_a_link(unit);
    }
    unit.cost_factor = import_.weighed(factor);
    const double price = is_in_proportion ? price_[0] : 0;
    const double least = std::ranges::min(unit.minimum_mw.values());
    const double most = std::ranges::max(unit.maximum_mw.values());
    const model::Quadratic curve{stand_by[0], price, quadratic_};
    model::Chords chords = model::chords_of(curve, least, most, chords_for(curve, least, most));
    unit.production = std::move(chords.points);
    for (int t = 0; t < steps_; ++t) {
      fleet_.chord_error += chords.largest_error * unit.cost_factor[t] * import_.step_hours();
    }
  }

  /// Finer than a fuel curve's, since such a generator often runs at a small part of its range.
  static int chords_for(const model::Quadratic& curve, double least, double most) {
    constexpr double relative_error = 1e-6;
    constexpr double most_chords = 500;
    const double full = std::abs(curve.constant) + std::abs(curve.linear * most) +
                        std::abs(curve.quadratic) * most * most;
    const double count =
        (most - least) / 2 * std::sqrt(std::abs(curve.quadratic) / (relative_error * full));
    return count > 1 ? static_cast<int>(std::ceil(std::min(count, most_chords))) : 1;
  }

  void pay_for_output_on_a_link(ThermalUnit& unit) {
    unit.bus = "generator " + unit.name;
    case_.buses.push_back({unit.bus, 0.0});
    // Wider than the unit, so that only the unit's own limits bind.
    const double most_mw = std::max(1, modules_) * largest(unit.maximum_mw) + 1;
    case_.links.push_back(
        {unit.bus, unit.bus, bus_, most_mw, Series(1.0), 1.0, import_.weighed(price_)});
  }

  const Component& generator_;
  Fleet& fleet_;
  Import& import_;
  Case& case_;
  int steps_;
  std::string bus_;
  int modules_;
  double nominal_mw_;  // of one module
  bool is_committable_;
  double sign_;
  Series set_point_;
  Series low_;
  Series high_;
  Series price_;
  double quadratic_;
  Ramp up_;
  Ramp down_;
};

}  // namespace

std::vector<Placed> add_generators(Components& generators, double most_taken_mw, Import& import) {
  generators.refuse_piecewise({"marginal_cost", "efficiency"});
  const std::vector<Component> active = generators.active();
  Fleet fleet{most_taken_mw, std::ranges::all_of(active, [](const Component& generator) {
                return generator.series("ramp_limit_up", unset) == 1 &&
                       generator.series("ramp_limit_down", unset) == 1;
              })};
  std::vector<Placed> placed;
  for (const Component& generator : active) {
    placed.push_back(GeneratorReader(generator, fleet, import).add());
  }
  if (fleet.chord_error > 0 && import.faults.empty()) {
    import.options.note(fmt::format(
        "quadratic costs became chords: the cost and its bound are off by at most {:.3g}, and "
        "prices are the chords' slopes",
        fleet.chord_error));
  }
  return placed;
}

}  // namespace penstock::io::pypsa
