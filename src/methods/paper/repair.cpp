#include "methods/paper/repair.hpp"

#include <numeric>
#include <queue>

#include "methods/paper/start.hpp"
#include "primal/search/construction.hpp"

namespace penstock::paper {
namespace {

using primal::balanced_mw;
using primal::Hours;
using primal::OnOff;
using resources::ThermalModel;

/// An hour's two sides of eqs. 3.19 and 3.20: what is missing of each, or what a unit adds to each.
struct Capability {
  double capacity_mw = 0;
  double reserve_mw = 0;
};

Capability capability(const ThermalModel& unit, OnOff on, int hour) {
  if (on[hour] == 0) {
    return {};
  }
  const primal::OperatingRange range = primal::operating_range(unit, on, hour);
  return {range.high_mw + unit.reserve_at(range.reach_mw, range.high_mw),
          unit.reserve_at(range.reach_mw, range.low_mw)};
}

Fleet fleet_of(const resources::System& system, int unit) {
  const std::string& kind = system.problem.thermal[unit].kind;
  const bool nimble = system.unit(unit).minimum_up == 1 && system.unit(unit).minimum_down == 1;
  return kind == "turbine" || (kind.empty() && nimble) ? Fleet::turbines : Fleet::steam;
}

Fleet other_than(Fleet fleet) { return fleet == Fleet::steam ? Fleet::turbines : Fleet::steam; }

/// The first hour, in the direction of `step`, that is outside the horizon or not in this state.
int scan(OnOff on, int hour, int step, bool state) {
  while (hour >= 0 && hour < std::ssize(on) && (on[hour] != 0) == state) {
    hour += step;
  }
  return hour;
}

/// The commitment with these hours on, and with as many more as the minimum times then need.
std::vector<std::uint8_t> with_hours_on(const ThermalModel& unit, OnOff before, Hours span) {
  int begin = std::max(span.begin, 0);
  int end = std::min(span.end, unit.hours);
  const int stop = scan(before, begin - 1, -1, false) + 1;
  if ((stop > 0 || unit.before.on) && begin - stop < unit.minimum_down) {
    begin = stop;
  }
  const int run_begin = scan(before, begin - 1, -1, true) + 1;
  const int age = run_begin == 0 && unit.before.on ? unit.before.hours : 0;
  end = std::clamp(run_begin + unit.minimum_up - age, end, unit.hours);
  const int restart = scan(before, end, 1, false);
  if (restart < unit.hours && restart - end < unit.minimum_down) {
    end = restart;
  }
  std::vector<std::uint8_t> on(before.begin(), before.end());
  std::fill(on.begin() + begin, on.begin() + end, 1);
  return on;
}

/// By hour, how much more minimum output the system could take.
std::vector<double> room_above_minimums(const primal::Dispatch& dispatch) {
  const resources::System& system = dispatch.system();
  std::vector<double> room = system.problem.demand_mw;
  for (int hour = 0; hour < system.hours; ++hour) {
    for (const resources::Offer& offer : system.offers) {
      room[hour] -= offer.is_reserve() ? 0 : offer.low_mw[hour];
    }
    for (const StorageUnit& store : system.problem.storage) {
      room[hour] += store.pump_maximum_mw;
    }
    for (int unit = 0; unit < system.units(); ++unit) {
      room[hour] -= dispatch.commitment()[unit][hour] * system.unit(unit).at(hour).low_mw;
    }
  }
  return room;
}

/// One pass over the short hours of a dispatch. It changes the commitment without solving again.
class Cover {
 public:
  /// No move is made that costs more than `dearest_rate` for each missing MWh.
  Cover(primal::Dispatch& dispatch, const Prices& multipliers, double dearest_rate)
      : dispatch_(dispatch),
        system_(dispatch.system()),
        multipliers_(multipliers),
        dearest_rate_(dearest_rate),
        room_mw_(room_above_minimums(dispatch)) {
    for (int hour = 0; hour < system_.hours; ++hour) {
      const double reserve = dispatch.reserve_shortage_mw(hour);
      missing_.push_back({std::max(0.0, dispatch.shortage_mw(hour) + reserve), reserve});
    }
  }

  /// Counts what the schedule pays penalties on as missing too.
  void add_shortfalls(const Schedule& schedule) {
    for (int hour = 0; hour < system_.hours; ++hour) {
      const auto in_hour = [hour](const std::vector<double>& mw) {
        return mw.empty() ? 0 : mw[hour];
      };
      missing_[hour].capacity_mw +=
          in_hour(schedule.unserved_mw) + in_hour(schedule.reserve_shortfall_mw);
      missing_[hour].reserve_mw += in_hour(schedule.reserve_shortfall_mw);
    }
  }

  /// Takes the worst hours first. False if nothing was changed.
  bool run(Fleet fleet) {
    std::vector<int> order(system_.hours);
    std::iota(order.begin(), order.end(), 0);
    std::ranges::stable_sort(order, std::greater(), [&](int hour) { return missing_mw(hour); });
    for (const int hour : order) {
      cover(hour, fleet);
    }
    return changed_;
  }

 private:
  struct Move {
    double rate = 0;  ///< $ for each missing MWh that it covers
    int unit = 0;
    Hours span;
    bool operator<(const Move& other) const {
      return std::tie(other.rate, other.unit, other.span.begin, other.span.end) <
             std::tie(rate, unit, span.begin, span.end);
    }
  };

  double missing_mw(int hour) const {
    return std::max(missing_[hour].capacity_mw, missing_[hour].reserve_mw);
  }
  bool is_short(int hour) const {
    return hour >= 0 && hour < system_.hours && missing_mw(hour) > 0.1 * balanced_mw;
  }

  Capability left_after(int unit, OnOff on, int hour) const {
    const Capability before = capability(system_.unit(unit), dispatch_.commitment()[unit], hour);
    const Capability after = capability(system_.unit(unit), on, hour);
    return {std::max(0.0, missing_[hour].capacity_mw - (after.capacity_mw - before.capacity_mw)),
            std::max(0.0, missing_[hour].reserve_mw - (after.reserve_mw - before.reserve_mw))};
  }

  /// Added hours cost the unit's full-load average rate less the multiplier; start-ups come on top.
  /// Infinite if the move does nothing for `hour`, or forces a surplus.
  double rate_of(int unit, OnOff on, int hour) const {
    const ThermalModel& model = system_.unit(unit);
    const OnOff before = dispatch_.commitment()[unit];
    const auto covered_in = [&](int t) {
      const Capability left = left_after(unit, on, t);
      return missing_[t].capacity_mw - left.capacity_mw + missing_[t].reserve_mw - left.reserve_mw;
    };
    if (covered_in(hour) <= 0) {
      return unlimited;
    }
    double cost = primal::switching_costs(model, on) - primal::switching_costs(model, before);
    double covered_mwh = 0;
    const Hours affected = primal::hours_affected(model, before, on);
    for (int t = affected.begin; t < affected.end; ++t) {
      if (on[t] > before[t]) {
        if (model.at(t).low_mw > room_mw_[t] + balanced_mw) {
          return unlimited;
        }
        cost += (full_load_rate(model) - multipliers_.energy[t]) *
                model.at(t).high_mw[resources::middle_hour];
      }
      covered_mwh += is_short(t) ? covered_in(t) : 0;
    }
    return covered_mwh > 0 ? cost / covered_mwh : unlimited;
  }

  /// A start for the hour or for the short hours around it, a later stop, and an earlier start:
  /// each as it is, and with the hours that the unit needs to reach full output.
  std::vector<Hours> spans_for(int unit, int hour) const {
    const ThermalModel& model = system_.unit(unit);
    const OnOff on = dispatch_.commitment()[unit];
    Hours around{hour, hour + 1};
    while (is_short(around.begin - 1)) {
      --around.begin;
    }
    while (is_short(around.end)) {
      ++around.end;
    }
    std::vector<Hours> spans = {{hour, hour + 1}, around};
    if (const int stop = scan(on, hour, -1, false) + 1; stop > 0 || model.before.on) {
      spans.push_back({std::min(stop, hour), hour + 1});
    }
    if (const int start = scan(on, hour, 1, false); start < model.hours) {
      spans.push_back({hour, std::max(start, hour + 1)});
    }
    if (model.ramped || model.at(hour).same_as[resources::only_hour] != resources::middle_hour) {
      for (const Hours span : std::vector(spans)) {
        spans.push_back({span.begin - model.climb_hours, span.end + model.descent_hours});
      }
    }
    return spans;
  }

  std::vector<std::uint8_t> commitment_after(const Move& move) const {
    return with_hours_on(system_.unit(move.unit), dispatch_.commitment()[move.unit], move.span);
  }

  std::priority_queue<Move> moves_for(int hour, Fleet fleet) const {
    std::priority_queue<Move> moves;
    for (int unit = 0; unit < system_.units(); ++unit) {
      const ThermalModel& model = system_.unit(unit);
      if (fleet_of(system_, unit) != fleet || model.duties[hour] == resources::Duty::off ||
          capability(model, dispatch_.commitment()[unit], hour).capacity_mw >= model.largest_mw) {
        continue;
      }
      for (const Hours span : spans_for(unit, hour)) {
        Move move{0, unit, span};
        move.rate = rate_of(unit, commitment_after(move), hour);
        if (move.rate < dearest_rate_) {
          moves.push(move);
        }
      }
    }
    return moves;
  }

  /// A move covers less once others are made, so it is rated again when its turn comes.
  void cover(int hour, Fleet fleet) {
    if (!is_short(hour)) {
      return;
    }
    for (std::priority_queue<Move> moves = moves_for(hour, fleet);
         !moves.empty() && is_short(hour);) {
      const Move move = moves.top();
      moves.pop();
      const std::vector<std::uint8_t> on = commitment_after(move);
      const double rate = rate_of(move.unit, on, hour);
      if (!(rate < dearest_rate_) || !primal::is_runnable(system_.unit(move.unit), on)) {
        continue;
      }
      if (rate > move.rate) {
        moves.push({rate, move.unit, move.span});
        continue;
      }
      commit(move.unit, on);
    }
  }

  void commit(int unit, OnOff on) {
    for (int hour = 0; hour < system_.hours; ++hour) {
      missing_[hour] = is_short(hour) ? left_after(unit, on, hour) : missing_[hour];
      room_mw_[hour] -=
          (on[hour] - dispatch_.commitment()[unit][hour]) * system_.unit(unit).at(hour).low_mw;
    }
    dispatch_.commit(unit, on);
    changed_ = true;
  }

  primal::Dispatch& dispatch_;
  const resources::System& system_;
  const Prices& multipliers_;
  double dearest_rate_;
  std::vector<double> room_mw_;
  std::vector<Capability> missing_;
  bool changed_ = false;
};

}  // namespace

bool repair(primal::Dispatch& dispatch, Fleet preferred, const Prices& multipliers,
            const std::function<bool()>& should_stop) {
  const resources::System& system = dispatch.system();
  Cover(dispatch, multipliers, dear_margin(system)).run(preferred);
  dispatch.price_imbalance(multipliers, primal::Dispatch::full_margin(system));
  // Every pass adds on-hours, so the loop ends.
  while (dispatch.solve()) {
    if (dispatch.total_imbalance_mw() < balanced_mw) {
      return true;
    }
    if (should_stop() || !(Cover(dispatch, multipliers, unlimited).run(preferred) ||
                           Cover(dispatch, multipliers, unlimited).run(other_than(preferred)))) {
      break;
    }
  }
  return false;
}

bool avoid_penalties(primal::Dispatch& dispatch, Fleet preferred, const Prices& multipliers) {
  const Case& problem = dispatch.system().problem;
  double dearest_penalty = 0;
  for (const auto& price : {problem.unserved_price, problem.reserve_shortfall_price}) {
    dearest_penalty = std::max(dearest_penalty, std::ranges::max(price.value_or(0).values()));
  }
  if (dearest_penalty == 0) {
    return false;
  }
  Cover cover(dispatch, multipliers, dearest_penalty);
  cover.add_shortfalls(dispatch.read_out().schedule);
  return (cover.run(preferred) || cover.run(other_than(preferred))) && dispatch.solve() &&
         dispatch.total_imbalance_mw() < balanced_mw;
}

}  // namespace penstock::paper
