#include <algorithm>

#include "model/diagnosis/envelope.hpp"
#include "model/fields.hpp"
#include "model/limits.hpp"
#include "model/rules.hpp"

namespace penstock::model {
namespace {

constexpr int impossible = -1;

/// All the states that a unit can be in, in one hour.
struct UnitStates {
  int hours_on = impossible;  // the longest that its run can have lasted
  int hours_off = impossible;
  double low = 0;  // output, if on
  double high = 0;

  bool can_be_on() const { return hours_on != impossible; }
  bool can_be_off() const { return hours_off != impossible; }
};

/// Carries the possible states through time, forwards from the initial state and backwards from
/// the end. Backwards, stops are starts and ramps change places.
class ThermalBounds {
 public:
  ThermalBounds(const ThermalUnit& unit, const Case& problem, const Wording& say)
      : unit_(unit),
        say_(say),
        rules_(problem.rules),
        hours_(problem.hours),
        least_up_(whole_hours(unit.minimum_up_hours)),
        least_down_(whole_hours(unit.minimum_down_hours)),
        must_run_(must_run_hours(unit, hours_)),
        must_not_run_(must_not_run_hours(unit, hours_)),
        states_(hours_) {}

  Envelope run() {
    UnitStates now = initial_states();
    for (int t = 0; t < hours_; ++t) {
      const UnitStates before = now;
      states_[t] = now = step(before, t, true);
      if (!now.can_be_on() && !now.can_be_off()) {
        return {{},
                fmt::format("{} can be neither on nor off in {}: {}, but {}", subject(unit_),
                            say_.at(t), why_not_off(before, t), why_not_on(before, t))};
      }
    }
    const bool changes_ahead = !unit_.must_run_periods.empty() ||
                               !unit_.must_not_run_periods.empty() ||
                               !unit_.minimum_mw.is_constant() || !unit_.maximum_mw.is_constant();
    if (const int t = changes_ahead ? narrow_by_the_future() : -1; t >= 0) {
      return {{},
              fmt::format("{} can be neither on nor off in {}: its minimum times and ramps "
                          "allow no way from its initial state to its later windows and limits",
                          subject(unit_), say_.at(t))};
    }
    Envelope bounds;
    bounds.hours.reserve(hours_);
    for (int t = 0; t < hours_; ++t) {
      bounds.hours.push_back(capability(t > 0 ? states_[t - 1] : initial_states(), t));
    }
    return bounds;
  }

 private:
  UnitStates initial_states() const {
    if (!unit_.initially_on) {
      return {impossible, unit_.initial_hours_off};
    }
    return unit_.initial_mw_binds
               ? UnitStates{unit_.initial_hours_on, impossible, unit_.initial_mw, unit_.initial_mw}
               : UnitStates{unit_.initial_hours_on, impossible, 0, unit_.maximum_mw[0]};
  }

  /// A last step may be -1, the one before the horizon.
  double end_cap(int t, bool first) const {
    return first ? first_hour_cap(unit_, rules_, t) : last_hour_cap(unit_, rules_, t);
  }

  UnitStates step(const UnitStates& from, int t, bool forwards) const {
    UnitStates to{impossible, impossible, unlimited, -unlimited};
    const auto admit = [&](int hours_on, double low, double high) {
      if (must_not_run_[t] == 0 && low <= high + tolerance) {
        to = {std::max(to.hours_on, hours_on), impossible, std::min({to.low, low, high}),
              std::max({to.high, low, high})};
      }
    };
    if (from.can_be_on()) {
      const double fall = forwards ? unit_.ramp_down_mw : unit_.ramp_up_mw;
      const double rise = forwards ? unit_.ramp_up_mw : unit_.ramp_down_mw;
      admit(from.hours_on + 1, std::max(unit_.minimum_mw[t], from.low - fall),
            std::min(unit_.maximum_mw[t], from.high + rise));
    }
    if (from.hours_off >= least_down_) {
      admit(1, unit_.minimum_mw[t], end_cap(t, forwards));
    }
    if (must_run_[t] != 0) {
      return to;
    }
    if (from.can_be_off()) {
      to.hours_off = from.hours_off + 1;
    } else if (from.hours_on >= least_up_ &&
               from.low <= end_cap(forwards ? t - 1 : t + 1, !forwards) + tolerance) {
      to.hours_off = 1;
    }
    return to;
  }

  /// Returns an hour that has no state left, or -1.
  int narrow_by_the_future() {
    constexpr int endless = limits::duration_hours;  // the end may cut a run or a rest short
    const int last = hours_ - 1;
    UnitStates ahead{must_not_run_[last] != 0 ? impossible : endless,
                     must_run_[last] != 0 ? impossible : endless, unit_.minimum_mw[last],
                     unit_.maximum_mw[last]};
    for (int t = last; t >= 0; --t) {
      ahead = t < last ? step(ahead, t, false) : ahead;
      auto& now = states_[t];
      now.low = std::max(now.low, ahead.low);
      now.high = std::min(now.high, ahead.high);
      if (!ahead.can_be_on() || now.low > now.high + tolerance ||
          now.hours_on + ahead.hours_on <= least_up_) {
        now.hours_on = impossible;
      }
      if (!ahead.can_be_off() || now.hours_off + ahead.hours_off <= least_down_) {
        now.hours_off = impossible;
      }
      if (!now.can_be_on() && !now.can_be_off()) {
        return t;
      }
    }
    return -1;
  }

  Capability capability(const UnitStates& before, int t) const {
    const UnitStates& now = states_[t];
    Capability can;
    can.most_rise = can.most_fall = before.can_be_off() && now.can_be_off() ? 0 : -unlimited;
    const auto admit_change = [&](double rise, double fall) {
      can.most_rise = std::max(can.most_rise, rise);
      can.most_fall = std::max(can.most_fall, fall);
    };
    can.can_be_on = now.can_be_on();
    can.can_be_off = now.can_be_off();
    can.most_room_offline = can.can_be_off && must_not_run_[t] == 0 ? unit_.maximum_mw[t] : 0;
    if (before.can_be_on() && now.can_be_off()) {
      admit_change(-before.low, std::min(before.high, end_cap(t - 1, false)));
    }
    if (!now.can_be_on()) {
      return can;
    }
    double reach = now.high;
    if (before.can_be_on()) {
      admit_change(std::min(unit_.ramp_up_mw, now.high - before.low),
                   std::min(unit_.ramp_down_mw, before.high - now.low));
      reach = std::max(reach, before.high + unit_.ramp_up_mw);
    }
    if (before.can_be_off()) {
      const double cap = end_cap(t, true);
      admit_change(std::min(now.high, cap), -now.low);
      reach = std::max(reach, cap);
    }
    reach = rules_ == Rules::pglib ? std::min(reach, unit_.maximum_mw[t]) : unit_.maximum_mw[t];
    can.least = now.can_be_off() ? 0 : now.low;
    can.most = now.high;
    can.most_room_down = now.high - unit_.minimum_mw[t];
    can.least_less_room = now.can_be_off() ? 0 : unit_.minimum_mw[t];
    can.most_room = std::clamp(reach - now.low, 0.0, unit_.reserve_maximum_mw);
    can.most_with_room = now.high + std::clamp(reach - now.high, 0.0, unit_.reserve_maximum_mw);
    return can;
  }

  std::string why_not_off(const UnitStates& before, int t) const {
    if (must_run_[t] != 0) {
      return fmt::format("it must run ({})", unit_.must_run ? "must_run" : "must_run_periods");
    }
    if (before.hours_on < least_up_) {
      return fmt::format("it cannot stop after at most {} h on (time_up_minimum is {})",
                         say_.in_hours(before.hours_on), say_.in_hours(least_up_));
    }
    return fmt::format(
        "it cannot stop from {} MW or more (its shut-down and ramp-down limits allow {} MW in a "
        "last {}{})",
        amount(before.low), amount(end_cap(t - 1, false)), say_.step(),
        must_not_run_[t] != 0 ? ", unless the outage is sudden" : "");
  }

  std::string why_not_on(const UnitStates& before, int t) const {
    if (must_not_run_[t] != 0) {
      return "it must not run (must_not_run_periods)";
    }
    if (before.can_be_on()) {
      return fmt::format(
          "its ramp limits keep it within {} to {} MW, outside its output limits of {} to {} MW",
          amount(std::max(0.0, before.low - unit_.ramp_down_mw)),
          amount(before.high + unit_.ramp_up_mw), amount(unit_.minimum_mw[t]),
          amount(unit_.maximum_mw[t]));
    }
    if (before.hours_off < least_down_) {
      return fmt::format("it cannot start after at most {} h off (time_down_minimum is {})",
                         say_.in_hours(before.hours_off), say_.in_hours(least_down_));
    }
    return fmt::format("its ramp_startup_limit ({} MW) is below its minimum output ({} MW)",
                       amount(unit_.startup_limit_mw), amount(unit_.minimum_mw[t]));
  }

  const ThermalUnit& unit_;
  Wording say_;
  Rules rules_;
  int hours_;
  int least_up_;
  int least_down_;
  std::vector<std::uint8_t> must_run_;
  std::vector<std::uint8_t> must_not_run_;
  std::vector<UnitStates> states_;
};

}  // namespace

Envelope envelope(const ThermalUnit& unit, const Case& problem, const Wording& say) {
  return ThermalBounds(unit, problem, say).run();
}

}  // namespace penstock::model
