// Output, fuel cost, ramps and reserve of a thermal unit. Output is measured above the minimum.

#include <algorithm>

#include "milp/resources.hpp"
#include "model/outages.hpp"

namespace penstock::milp {
namespace {

constexpr double narrowest_piece_mw = 1e-9;
// Slopes of convex curves fall by this much in published cases, through rounding.
constexpr double slope_tolerance = 1e-6;

struct Piece {
  double from_mw = 0;  ///< above the minimum
  double width_mw = 0;
  double slope = 0;
  Expression mw;
};

std::vector<Piece> cut_into_pieces(const ThermalUnit& unit, double low, double high) {
  const std::vector<CostPoint>& curve = unit.production;
  std::vector<Piece> pieces;
  double from = low;
  const auto cut_at = [&](double to) {
    if (to - from > narrowest_piece_mw) {
      const double slope =
          (model::fuel_cost(unit, to) - model::fuel_cost(unit, from)) / (to - from);
      pieces.push_back({from - low, to - from, slope, {}});
      from = to;
    }
  };
  for (std::size_t k = 1; k + 1 < curve.size() && curve[k].mw < high; ++k) {
    cut_at(curve[k].mw);
  }
  cut_at(high);
  return pieces;
}

/// The most that a quantity can be while the unit is on, and in a run's first and last hour.
struct Caps {
  double running = 0;
  double first = 0;
  double last = 0;
};

class OutputBuilder {
 public:
  OutputBuilder(Model& model, const UnitRules& rules, const Commitment& commitment,
                std::span<const std::uint8_t> start_on, std::span<const double> start_mw)
      : model_(model),
        rules_(rules),
        unit_(rules.unit),
        on_(commitment.on),
        start_(commitment.start),
        stop_(commitment.stop),
        start_on_(start_on),
        start_mw_(start_mw),
        steady_(is_steady(unit_.minimum_mw) && is_steady(unit_.maximum_mw)),
        may_trip_(unit_.sudden_outages && !unit_.must_not_run_periods.empty()) {}

  Offer build(std::span<const std::uint8_t> room_is_wanted) {
    Offer offer;
    offer.rooms_down_mw.resize(1);
    Expression previous;
    for (int t = 0; t < rules_.hours; ++t) {
      const Expression above = on_[t].is(0) ? Expression() : add_fuel(t);
      const bool holds_reserve = room_is_wanted[t] != 0 && !on_[t].is(0);
      const Expression reserve = holds_reserve ? add_reserve(t, above) : Expression();
      add_trajectories(t, above, holds_reserve && rules_.pglib());
      add_floors(t, above);
      const Expression reach = rules_.pglib() ? above + reserve : above;
      if (t == 0) {
        add_initial_ramps(above, reach);
      } else {
        add_ramps(t, previous, above, reach);
      }
      offer.output_mw.push_back(above + unit_.minimum_mw[t] * on_[t]);
      offer.room_up_mw.push_back(reserve);
      offer.rooms_down_mw[0].push_back(above);
      previous = above;
    }
    return offer;
  }

 private:
  static bool is_steady(const Series& series) {
    const auto [least, most] = std::minmax_element(series.values().begin(), series.values().end());
    return *least == *most;
  }

  Caps output_caps(int t) const {
    const double low = unit_.minimum_mw[t];
    return {unit_.maximum_mw[t] - low, std::max(0.0, rules_.first_hour_mw(t) - low),
            std::max(0.0, rules_.last_hour_mw(t) - low)};
  }

  void add_caps(Label label, const Expression& quantity, const Caps& caps) {
    const int t = label.hour;
    const Expression stop = t + 1 < rules_.hours ? stop_[t + 1] : Expression();
    const Expression room = caps.running * on_[t];
    const Expression less_first = (caps.running - caps.first) * start_[t];
    const Expression less_last = (caps.running - caps.last) * stop;
    if (rules_.minimum_up > 1 || less_first.is(0) || less_last.is(0)) {
      model_.at_most(label, quantity, room - less_first - less_last);
      return;
    }
    // A one-hour run is both first and last, and must not lose both margins (Gentile et al. 2017).
    const double difference = caps.first - caps.last;
    model_.at_most(label, quantity, room - less_first - std::max(0.0, difference) * stop);
    label.quantity = "one_hour_run";
    label.part = one_hour_rows_++;
    model_.at_most(label, quantity, room - less_last - std::max(0.0, -difference) * start_[t]);
  }

  Expression add_fuel(int t) {
    const double low = unit_.minimum_mw[t];
    const double start_above = start_on_[t] != 0 ? start_mw_[t] - low : 0;
    const Caps caps = output_caps(t);
    model_.add_cost(unit_.cost_factor[t] * model::fuel_cost(unit_, low), on_[t]);
    std::vector<Piece> pieces = cut_into_pieces(unit_, low, unit_.maximum_mw[t]);
    Expression above;
    int k = 0;
    for (Piece& piece : pieces) {
      const auto share = [&](double mw) {
        return std::clamp(mw - piece.from_mw, 0.0, piece.width_mw);
      };
      piece.mw = model_.continuous({"piece", t, k}, 0, piece.width_mw, share(start_above));
      model_.add_cost(unit_.cost_factor[t] * piece.slope, piece.mw);
      add_caps({"piece_limit", t, k++}, piece.mw,
               {piece.width_mw, share(caps.first), share(caps.last)});
      above += piece.mw;
    }
    fill_in_order(t, pieces, start_above);
    return above;
  }

  /// Wherever the slope falls, a binary keeps the cheaper stretch shut until the last one is full.
  void fill_in_order(int t, const std::vector<Piece>& pieces, double start_above) {
    const int count = static_cast<int>(pieces.size());
    int stretch_begin = 0;
    Expression open;
    for (int k = 1; k < count; ++k) {
      if (pieces[k].slope < pieces[k - 1].slope - slope_tolerance) {
        open = model_.binary({"reaches_piece", t, k}, start_above > pieces[k].from_mw);
        for (int j = stretch_begin; j < k; ++j) {
          model_.at_least({"piece_full", t, j}, pieces[j].mw, pieces[j].width_mw * open);
        }
        stretch_begin = k;
      }
      if (stretch_begin > 0) {
        model_.at_most({"piece_open", t, k}, pieces[k].mw, pieces[k].width_mw * open);
      }
    }
  }

  double last_hour_reach(int t) const {
    const bool capped = unit_.shutdown_limit_caps_reserve && !model::trips_after(unit_, t);
    return capped ? unit_.shutdown_limit_mw : unlimited;
  }

  double start_reserve(int t) const {
    if (start_on_[t] == 0) {
      return 0;
    }
    double reach = unit_.maximum_mw[t];
    if (rules_.pglib()) {
      const bool was_on = t > 0 ? start_on_[t - 1] != 0 : unit_.initially_on;
      const double initial = unit_.initial_mw_binds ? unit_.initial_mw : unlimited;
      const double before = t > 0 ? start_mw_[t - 1] : initial;
      reach = std::min(reach, was_on ? before + unit_.ramp_up_mw : rules_.first_hour_mw(t));
      if (t + 1 < rules_.hours && start_on_[t + 1] == 0) {
        reach = std::min(reach, last_hour_reach(t));
      }
    }
    return reach - start_mw_[t];
  }

  Expression add_reserve(int t, const Expression& above) {
    Caps caps = output_caps(t);
    const double most = std::min(caps.running, unit_.reserve_maximum_mw);
    Expression reserve = model_.continuous({"reserve", t}, 0, most, start_reserve(t));
    if (rules_.pglib()) {
      caps.last = std::clamp(last_hour_reach(t) - unit_.minimum_mw[t], 0.0, caps.running);
      add_caps({"reach", t}, above + reserve + climb_margin(t), caps);
    } else {
      model_.at_most({"reach", t}, above + reserve, caps.running * on_[t]);
    }
    if (most < caps.running) {
      model_.at_most({"reserve_limit", t}, reserve, most * on_[t]);
    }
    return reserve;
  }

  /// Earlier hours in which a start leaves the unit still climbing, and unable to stop, in hour t.
  int climbing_hours(int t) const {
    const Caps caps = output_caps(t);
    int count = 0;
    while (steady_ && count < std::min(rules_.minimum_up - 2, t) &&
           caps.first + (count + 1) * unit_.ramp_up_mw < caps.running) {
      ++count;
    }
    return count;
  }

  Expression climb_margin(int t) const {
    Expression margin;
    for (int i = climbing_hours(t); i > 0; --i) {
      const Caps caps = output_caps(t - i);
      margin.add(std::max(0.0, caps.running - caps.first - i * unit_.ramp_up_mw), start_[t - i]);
    }
    return margin;
  }

  /// Not needed for exactness: it tightens the relaxation of slow units (Pan and Guan 2016).
  void add_trajectories(int t, const Expression& above, bool climb_is_limited) {
    const Caps caps = output_caps(t);
    // The minimum up time must keep any two of the row's starts and stops apart.
    const int most = std::min(rules_.minimum_up - 2 - climbing_hours(t), rules_.hours - t - 2);
    Expression fall_margin;
    for (int i = 1;
         steady_ && !may_trip_ && i <= most && caps.last + i * unit_.ramp_down_mw < caps.running;
         ++i) {
      fall_margin.add(caps.running - caps.last - i * unit_.ramp_down_mw, stop_[t + 1 + i]);
    }
    const Expression climb = climb_margin(t);
    if (!fall_margin.is(0) || (!climb.is(0) && !climb_is_limited)) {
      add_caps({"trajectory", t}, above + climb + fall_margin, caps);
    }
  }

  void add_floors(int t, const Expression& above) {
    const double low = unit_.minimum_mw[t];
    if (const double mw = unit_.startup_minimum_mw - low; mw > 0) {
      model_.at_least({"startup_minimum", t}, above, mw * start_[t]);
    }
    if (const double mw = rules_.last_hour_floor_mw(t) - low; mw > 0 && t + 1 < rules_.hours) {
      model_.at_least({"shutdown_minimum", t}, above, mw * stop_[t + 1]);
    }
  }

  void add_initial_ramps(const Expression& above, const Expression& reach) {
    if (!unit_.initially_on || !unit_.initial_mw_binds) {
      return;
    }
    const double before = unit_.initial_mw - unit_.minimum_mw[0];
    if (before + unit_.ramp_up_mw < output_caps(0).running) {
      model_.at_most({"ramp_up", 0}, reach, (before + unit_.ramp_up_mw) * on_[0]);
    }
    if (before - unit_.ramp_down_mw > 0) {
      model_.at_least({"ramp_down", 0}, above, (before - unit_.ramp_down_mw) * on_[0]);
    }
  }

  /// The two-period rows of Damci-Kurt et al. (2016).
  void add_ramps(int t, const Expression& previous, const Expression& above,
                 const Expression& reach) {
    const double shift = unit_.minimum_mw[t] - unit_.minimum_mw[t - 1];
    const Expression stays_on = on_[t] - start_[t];
    const Caps before = output_caps(t - 1);
    const Caps now = output_caps(t);
    if (const double rise = unit_.ramp_up_mw - shift; rise < now.running) {
      model_.at_most({"ramp_up", t}, reach - previous, rise * stays_on + now.first * start_[t]);
    }
    if (const double fall = unit_.ramp_down_mw + shift; fall < before.running) {
      model_.at_most({"ramp_down", t}, previous - above, fall * stays_on + before.last * stop_[t]);
    }
  }

  Model& model_;
  const UnitRules& rules_;
  const ThermalUnit& unit_;
  const Hourly& on_;
  const Hourly& start_;
  const Hourly& stop_;
  std::span<const std::uint8_t> start_on_;
  std::span<const double> start_mw_;
  bool steady_;  ///< the unit's limits are the same in every hour
  bool may_trip_;
  int one_hour_rows_ = 0;
};

}  // namespace

Offer add_thermal_output(Model& model, const UnitRules& rules, const Commitment& commitment,
                         std::span<const std::uint8_t> room_is_wanted,
                         std::span<const std::uint8_t> start_on, std::span<const double> start_mw) {
  return OutputBuilder(model, rules, commitment, start_on, start_mw).build(room_is_wanted);
}

}  // namespace penstock::milp
