#include "resources/thermal/thermal_model.hpp"

#include <cmath>

#include "model/outages.hpp"

namespace penstock::resources {
namespace {

constexpr double rounding_mw = 1e-6;

int whole_hours(double hours) { return static_cast<int>(std::clamp(std::ceil(hours), 1.0, 1e8)); }

/// The most output in a run's first or last hour, given that end's own limit and ramp.
double end_limit(const ThermalUnit& unit, Rules rules, int hour, double limit, double ramp) {
  double most = std::min(unit.maximum_mw[hour], limit);
  if (rules == Rules::pglib && unit.ramps_limit_first_last_hour) {
    most = std::min(most, unit.minimum_mw[hour] + ramp);
  }
  return unit.minimum_first_last_hour ? std::min(most, unit.minimum_mw[hour]) : most;
}

void raise_floors(double first_mw, double last_mw, Stretch& limits) {
  const std::array<double, 4> wanted = {0, first_mw, last_mw, std::max(first_mw, last_mw)};
  for (int place = 0; place < 4; ++place) {
    double& high = limits.high_mw[place];
    if (wanted[place] > std::max(high + rounding_mw, limits.low_mw)) {
      high = std::min(high, limits.low_mw - 1);
    }
    limits.floor_mw[place] = std::max(limits.low_mw, std::min(wanted[place], high));
  }
}

Stretch limits_in(const ThermalUnit& unit, Rules rules, int hour) {
  Stretch limits;
  limits.begin = hour;
  limits.end = hour + 1;
  limits.low_mw = unit.minimum_mw[hour];
  double high = unit.maximum_mw[hour];
  if (hour == 0 && unit.initially_on && unit.initial_mw_binds) {
    limits.low_mw = std::max(limits.low_mw, unit.initial_mw - unit.ramp_down_mw);
    high = std::min(high, unit.initial_mw + unit.ramp_up_mw);
  }
  const double first_ramp =
      hour == 0 && !unit.ramp_limits_start_in_first_step ? unlimited : unit.ramp_up_mw;
  const double first =
      std::min(high, end_limit(unit, rules, hour, unit.startup_limit_mw, first_ramp));
  const bool trips = model::trips_after(unit, hour);
  const double last =
      trips
          ? high
          : std::min(high, end_limit(unit, rules, hour, unit.shutdown_limit_mw, unit.ramp_down_mw));
  limits.high_mw = {high, first, last, std::min(first, last)};
  if (rules == Rules::pglib) {
    const double stopping =
        unit.shutdown_limit_caps_reserve && !trips ? unit.shutdown_limit_mw : unlimited;
    limits.reach_mw = {high, first, std::min(high, stopping), std::min(first, stopping)};
  } else {
    limits.reach_mw.fill(unit.maximum_mw[hour]);
  }
  for (int place = 0; place < 4; ++place) {
    if (std::abs(limits.high_mw[place] - limits.low_mw) < rounding_mw) {
      limits.high_mw[place] = limits.low_mw;
    }
    limits.reach_mw[place] = std::max(limits.reach_mw[place], limits.high_mw[place]);
  }
  raise_floors(unit.startup_minimum_mw, trips ? 0 : unit.shutdown_minimum_mw, limits);
  return limits;
}

void add_stretches(ThermalModel& model, const ThermalUnit& unit, Rules rules) {
  const bool steady =
      unit.minimum_mw.is_constant() && unit.maximum_mw.is_constant() && !unit.sudden_outages;
  for (int hour = 0; hour < model.hours; ++hour) {
    Stretch limits = limits_in(unit, rules, hour);
    if (hour > 0 && limits.low_mw == model.stretches.back().low_mw &&
        limits.floor_mw == model.stretches.back().floor_mw &&
        limits.high_mw == model.stretches.back().high_mw &&
        limits.reach_mw == model.stretches.back().reach_mw) {
      ++model.stretches.back().end;
    } else {
      model.stretches.push_back(std::move(limits));
    }
    if (steady && hour == 1) {
      model.stretches.back().end = model.hours;
      break;
    }
  }
  if (model.stretches.size() > 1) {
    for (int index = 0; index < std::ssize(model.stretches); ++index) {
      model.stretch_of.resize(model.stretches[index].end, index);
    }
  }
}

void add_vertices(const ThermalModel& model, Stretch& stretch) {
  for (int place = 0; place < 4; ++place) {
    int same = 0;
    while (stretch.floor_mw[same] != stretch.floor_mw[place] ||
           stretch.high_mw[same] != stretch.high_mw[place] ||
           stretch.reach_mw[same] != stretch.reach_mw[place]) {
      ++same;
    }
    stretch.same_as[place] = static_cast<Place>(same);
    if (stretch.high_mw[place] < stretch.low_mw) {
      continue;
    }
    Curve corners = curve_between(model.curve, stretch.floor_mw[place], stretch.high_mw[place]);
    const double knee = stretch.reach_mw[place] - model.reserve_cap_mw;
    if (knee > stretch.floor_mw[place] && knee < stretch.high_mw[place]) {
      corners.insert(std::ranges::lower_bound(corners, knee, {}, &CostPoint::mw),
                     {knee, cost_at(model.curve, knee)});
    }
    for (const CostPoint& corner : corners) {
      stretch.vertices[place].push_back(
          {corner.mw, corner.cost, model.reserve_at(stretch.reach_mw[place], corner.mw)});
    }
  }
}

void add_ramps(ThermalModel& model, const ThermalUnit& unit, Rules rules) {
  double rise = 0;
  double fall = 0;
  double climb = 0;
  double descent = 0;
  for (const Stretch& stretch : model.stretches) {
    // Its hours follow the previous stretch's last hour and, if it has several, each other.
    for (int hour = std::max(1, stretch.begin); hour < std::min(stretch.end, stretch.begin + 2);
         ++hour) {
      const Stretch& previous = model.at(hour - 1);
      rise = std::max(rise, stretch.high_mw[middle_hour] - previous.low_mw);
      fall = std::max(fall, previous.high_mw[middle_hour] - stretch.low_mw);
    }
    climb = std::max(climb, model.largest_mw - stretch.high_mw[first_hour]);
    descent = std::max(descent, model.largest_mw - stretch.high_mw[last_hour]);
  }
  const bool rise_binds = unit.ramp_up_mw < rise - 1e-9;
  const bool fall_binds = unit.ramp_down_mw < fall - 1e-9;
  model.ramp_up_mw = rise_binds ? unit.ramp_up_mw : model.largest_mw;
  model.ramp_down_mw = fall_binds ? unit.ramp_down_mw : model.largest_mw;
  model.ramped = rise_binds || fall_binds;
  model.reserve_follows_ramp = rise_binds && rules == Rules::pglib && unit.provides_reserve;
  const auto hours_to_cover = [&](double mw, double ramp) {
    return static_cast<int>(std::clamp<double>(std::ceil(mw / (ramp + 1e-9)), 1, model.hours));
  };
  model.climb_hours = hours_to_cover(climb, model.ramp_up_mw);
  model.descent_hours = hours_to_cover(descent, model.ramp_down_mw);
}

/// The first hour in which a unit that begins on can be off.
int earliest_stop(const ThermalModel& model, const ThermalUnit& unit, Rules rules) {
  const int held = model.minimum_up - model.before.hours;
  const double last = end_limit(unit, rules, 0, unit.shutdown_limit_mw, unit.ramp_down_mw);
  const bool is_ready = unit.initial_mw <= last + rounding_mw &&
                        unit.initial_mw >= unit.shutdown_minimum_mw - rounding_mw;
  if (held <= 0 && (is_ready || !unit.initial_mw_binds || model::trips_after(unit, -1))) {
    return 0;
  }
  double least_mw = 0;
  for (int hour = 0; hour < model.hours; ++hour) {
    least_mw = std::max(model.at(hour).low_mw, least_mw - model.ramp_down_mw);
    if (hour + 1 >= held && least_mw <= model.at(hour).high_mw[last_hour] + rounding_mw) {
      return hour + 1;
    }
  }
  return model.hours;
}

void add_duties(ThermalModel& model, const ThermalUnit& unit, Rules rules) {
  model.duties.assign(model.hours, unit.must_run ? Duty::on : Duty::free);
  const auto require = [&](int begin, int end, Duty duty) {
    for (int hour = std::max(begin, 0); hour < std::min(end, model.hours); ++hour) {
      model.contradictory |= model.duties[hour] != Duty::free && model.duties[hour] != duty;
      model.duties[hour] = duty;
    }
  };
  for (const Period& period : unit.must_run_periods) {
    require(period.first - 1, period.last, Duty::on);
  }
  for (const Period& period : unit.must_not_run_periods) {
    require(period.first - 1, period.last, Duty::off);
  }
  for (const Stretch& stretch : model.stretches) {
    if (stretch.vertices[middle_hour].empty()) {
      require(stretch.begin, stretch.end, Duty::off);
    }
  }
  if (unit.initially_on) {
    require(0, earliest_stop(model, unit, rules), Duty::on);
  } else {
    require(0, model.minimum_down - model.before.hours, Duty::off);
  }
  model.may_stay_off = std::ranges::count(model.duties, Duty::on) == 0;
}

/// Room is there for products even if none of it counts as spinning reserve: the site sees to that.
ThermalUnit with_room(ThermalUnit unit) {
  unit.provides_reserve = unit.provides_reserve || !unit.reserve_offers.empty();
  return unit;
}

}  // namespace

ThermalModel::ThermalModel(const ThermalUnit& unit, const Case& problem)
    : ThermalModel(with_room(unit), problem.rules, problem.hours) {
  products = product_offers(problem, unit.reserve_offers);
  offline_products = product_offers(problem, unit.offline_reserves);
  std::erase_if(offline_products, [](auto& offer) { return offer.direction == Direction::down; });
  minimum_mw = unit.minimum_mw;
  for (int hour = 0; hour < hours && !offline_products.empty(); ++hour) {
    const bool barred = std::ranges::any_of(unit.must_not_run_periods, [&](const Period& period) {
      return period.first <= hour + 1 && hour + 1 <= period.last;
    });
    offline_mw.push_back(barred ? 0 : unit.maximum_mw[hour]);
  }
}

ThermalModel::ThermalModel(const ThermalUnit& unit, Rules rules, int horizon)
    : hours(horizon),
      startup(unit.startup.empty() ? std::vector<StartupCost>(1) : unit.startup),
      shutdown_cost(unit.shutdown_cost),
      minimum_up(whole_hours(unit.minimum_up_hours)),
      minimum_down(whole_hours(unit.minimum_down_hours)),
      before{unit.initially_on,
             std::min(unit.initially_on ? unit.initial_hours_on : unit.initial_hours_off,
                      1'000'000'000)},
      initial_mw(unit.initially_on ? unit.initial_mw : 0) {
  largest_mw = std::ranges::max(unit.maximum_mw.values());
  reserve_cap_mw = unit.provides_reserve ? std::min(unit.reserve_maximum_mw, largest_mw) : 0;
  curve = curve_between(unit.production, std::ranges::min(unit.minimum_mw.values()), largest_mw);
  if (const auto [least, most] = std::ranges::minmax(unit.cost_factor.values()); least < most) {
    cost_factor = unit.cost_factor;
  } else {
    for (CostPoint& point : curve) {
      point.cost *= most;
    }
  }
  envelope = convex_envelope(curve);
  regions = convex_regions(curve);
  if (regions.size() == 1) {
    curve = envelope;
  }
  for (int hours_off = 0; hours_off <= std::min(startup.back().lag, hours); ++hours_off) {
    startup_by_hours.push_back(late_startup_cost(hours_off));
  }
  add_stretches(*this, unit, rules);
  for (Stretch& stretch : stretches) {
    add_vertices(*this, stretch);
  }
  add_ramps(*this, unit, rules);
  add_duties(*this, unit, rules);
}

double ThermalModel::late_startup_cost(int hours_off) const {
  std::size_t step = startup.size() - 1;
  while (step > 0 && startup[step].lag > hours_off) {
    --step;
  }
  return startup[step].cost;
}

}  // namespace penstock::resources
