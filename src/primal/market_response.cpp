// One unit's best answer to the market.

#include <cmath>

#include "primal/bids.hpp"
#include "primal/market.hpp"

namespace penstock::primal {
namespace {

constexpr int middle_role = 0;
constexpr int only_role = 1;
constexpr int first_climb_role = 2;

/// The state before `hour`, and how long it has lasted.
subproblems::Before state_before(const ThermalModel& unit, OnOff on, int hour) {
  if (hour == 0) {
    return unit.before;
  }
  int since = hour - 1;
  const int long_enough = std::max({unit.minimum_up, unit.minimum_down, unit.startup.back().lag});
  while (since > 0 && on[since - 1] == on[hour - 1] && hour - since < long_enough) {
    --since;
  }
  const bool state = on[hour - 1] != 0;
  return {state, hour - since + (since == 0 && state == unit.before.on ? unit.before.hours : 0)};
}

int next_switch(OnOff on, int hour) {
  const auto found = std::ranges::find(on.subspan(hour), 1 - on[hour - 1]);
  return found == on.end() ? subproblems::IdleStates::never : static_cast<int>(found - on.begin());
}

/// The least sum of `length` or more neighbouring values; one that reaches the end may be shorter,
/// and earns `at_end`.
double cheapest_stretch(std::span<const double> values, int length, double at_end) {
  const int count = static_cast<int>(values.size());
  length = std::min(length, count);
  double least = lp::infinity;
  double sum = 0;
  double lagging_sum = 0;
  double best_cut = 0;
  for (int k = 0; k < count; ++k) {
    sum += values[k];
    if (k >= length) {
      lagging_sum += values[k - length];
      best_cut = std::max(best_cut, lagging_sum);
    }
    least = k + 1 >= length ? std::min(least, sum - best_cut) : least;
  }
  sum = 0;
  for (int k = count - 1; k >= 0 && at_end < lp::infinity; --k) {
    sum += values[k];
    least = std::min(least, sum + at_end);
  }
  return least;
}

}  // namespace

Market::Orders Market::orders_in_role(int unit, int role) {
  Orders& orders = sellers_[unit].roles[role];
  if (orders != unmade) {
    return orders;
  }
  const ThermalModel& model = system_.unit(unit);
  const int step = role - first_climb_role;
  const bool climbs = step >= 0 && step < most_ramp_hours;
  const int since_start = role == only_role ? 0 : climbs ? step : -1;
  const int until_stop = role == only_role ? 0 : std::max(-1, step - most_ramp_hours);
  orders = orders_.size();
  for (int block = 0; block < blocks(); ++block) {
    Bid bid;
    const int end = std::min(window_.end, first_hour_of(block + 1));
    for (int hour = first_hour_of(block); hour < end; ++hour) {
      write_bid(dispatch_, unit, hour, operating_range(model, hour, since_start, until_stop), bid);
    }
    make_order(bid, model.envelope, grids_[block], blocks_, orders_.emplace_back());
  }
  work_ += 200 * blocks();
  return orders;
}

/// The least loss, at the given prices, from a new run or a new rest; 0 for a unit that switches.
double Market::least_loss(const std::vector<Clearing>& prices, int unit) {
  const ThermalModel& model = system_.unit(unit);
  const int hours = window_.end - window_.begin;
  const OnOff on = commitment(unit).subspan(window_.begin, hours);
  const bool is_on = on[0] != 0;
  if (std::ranges::count(on, on[0]) < hours) {
    return 0;
  }
  const Orders orders = orders_in_role(unit, middle_role);
  role_costs_.resize(blocks() * lane_count);
  for (int block = 0; block < blocks(); ++block) {
    Lanes loss;
    loss_at(prices[block], orders_[orders + block], blocks_.data(), loss);
    for (int lane = 0; lane < lane_count; ++lane) {
      role_costs_[block * lane_count + lane] = is_on ? -loss[lane] : loss[lane];
    }
  }
  work_ += 50 + 5 * hours;
  const std::span<const double> losses(role_costs_.data(), hours);
  const double start = model.startup_cost(model.minimum_down);
  const double at_end = window_.end < system_.hours ? lp::infinity : is_on ? -start : 0;
  double least =
      start + cheapest_stretch(losses, is_on ? model.minimum_down : model.minimum_up, at_end);
  if (window_.begin == 0 && is_on != model.before.on) {  // it switches at the very beginning
    double sum = is_on ? -model.startup.back().cost : 0;
    for (const double loss : losses) {
      least = std::min(least, sum += loss);
    }
  }
  return least;
}

double Market::regret(int unit) {
  const auto duties =
      std::span(system_.unit(unit).duties).first(window_.end).subspan(window_.begin);
  return std::ranges::count(duties, subproblems::Duty::free) == 0
             ? lp::infinity
             : least_loss(centre_clearings_, unit);
}

bool Market::may_gain(int unit) { return least_loss(clearings_, unit) <= 0; }

void Market::cost_role(int unit, int role, std::vector<double>& costs) {
  const Orders orders = orders_in_role(unit, role);
  costs.resize(blocks() * lane_count);
  for (int block = 0; block < blocks(); ++block) {
    Lanes cost;
    cost_with(grids_[block], other_books_[block], orders_[orders + block], blocks_.data(), cost);
    for (int lane = 0; lane < lane_count; ++lane) {
      costs[block * lane_count + lane] = double{cost[lane]} - other_clearings_[block].value[lane];
    }
    work_ += 50 + 15 * orders_[orders + block].blocks;
  }
}

/// What each on-hour adds to the cost of the others. A first hour also bears what the climb costs
/// in the hours after it, and a last hour what the descent costs in those before.
void Market::cost_stages(int unit) {
  using subproblems::Place;
  const ThermalModel& model = system_.unit(unit);
  const int hours = window_.end - window_.begin;
  for (int block = 0; block < blocks(); ++block) {
    take_out(unit, block, other_books_[block]);
    if (present_order(unit, block).first_block < 0) {
      other_clearings_[block] = clearings_[block];
    } else {
      clear(grids_[block], other_books_[block], other_clearings_[block]);
    }
  }
  std::vector<double>& middle = costs_[Place::middle_hour];
  cost_role(unit, middle_role, middle);
  for (const Place place : {Place::first_hour, Place::last_hour, Place::only_hour}) {
    const auto same = model.stretches.back().same_as[place];
    const auto shares = [&](const subproblems::Stretch& s) { return s.same_as[place] == same; };
    if (!model.ramped && same != place && std::ranges::all_of(model.stretches, shares)) {
      costs_[place] = costs_[same];
    } else if (place != Place::only_hour) {
      const int role = first_climb_role + (place == Place::last_hour ? most_ramp_hours : 0);
      cost_role(unit, role, costs_[place]);
    } else if (model.minimum_up == 1) {
      cost_role(unit, only_role, costs_[place]);
    } else {
      costs_[place] = middle;
    }
  }
  for (int step = 1; step < std::min(most_ramp_hours, model.climb_hours); ++step) {
    cost_role(unit, first_climb_role + step, role_costs_);
    for (int k = step; k < hours; ++k) {
      costs_[Place::first_hour][k - step] += role_costs_[k] - middle[k];
    }
  }
  for (int step = 1; step < std::min(most_ramp_hours, model.descent_hours); ++step) {
    cost_role(unit, first_climb_role + most_ramp_hours + step, role_costs_);
    for (int k = step; k < hours; ++k) {
      costs_[Place::last_hour][k] += role_costs_[k - step] - middle[k - step];
    }
  }
  for (int place = 0; place < 4; ++place) {
    for (int k = 0; k < hours && !penalties_[unit].empty(); ++k) {
      costs_[place][k] += penalties_[unit][window_.begin + k];
    }
    for (int hour = window_.begin; hour < window_.end; hour = model.at(hour).end) {
      if (place != Place::middle_hour && model.at(hour).vertices[place].empty()) {
        std::fill_n(&costs_[place][hour - window_.begin],
                    std::min(window_.end, model.at(hour).end) - hour, subproblems::impossible);
      }
    }
  }
  work_ += 200 + 25 * hours;
}

/// The window's end hours stay as they are, so that the hours outside it stay valid.
bool Market::set_duties(int unit, const Push& push) {
  using subproblems::Duty;
  const ThermalModel& model = system_.unit(unit);
  const OnOff on = commitment(unit);
  duties_.assign(model.duties.begin() + window_.begin, model.duties.begin() + window_.end);
  if (window_.begin > 0) {
    duties_.front() = on[window_.begin] != 0 ? Duty::on : Duty::off;
  }
  if (window_.end < system_.hours) {
    duties_.back() = on[window_.end - 1] != 0 ? Duty::on : Duty::off;
  }
  bool any_free = std::ranges::count(duties_, Duty::free) > 0;
  for (int hour = push.hours.begin; hour < push.hours.end; ++hour) {
    Duty& duty = duties_[hour - window_.begin];
    duty = duty != Duty::free ? duty : push.on ? Duty::on : Duty::off;
  }
  return any_free;
}

double Market::dp_cost_of(int unit, OnOff on) const {
  const ThermalModel& model = system_.unit(unit);
  double cost = startup_costs(model, on);
  for (int hour = window_.begin; hour < window_.end; ++hour) {
    if (on[hour] != 0) {
      const int place = place_of(model, on, hour);
      cost += costs_[hour + 1 == window_.end ? place & subproblems::first_hour : place]
                    [hour - window_.begin];
    }
  }
  return cost;
}

std::optional<double> Market::best_response(int unit, const Push& push,
                                            std::vector<std::uint8_t>& on) {
  if (!set_duties(unit, push)) {
    return std::nullopt;
  }
  const ThermalModel& model = system_.unit(unit);
  const OnOff present = commitment(unit);
  cost_stages(unit);
  int later = next_switch(present, window_.end);
  later -= later == subproblems::IdleStates::never ? 0 : window_.begin;
  const subproblems::StageCosts costs = {costs_[0].data(), costs_[1].data(), costs_[2].data(),
                                         costs_[3].data()};
  if (dp_.solve(model, costs, duties_, state_before(model, present, window_.begin), later, runs_) ==
      subproblems::impossible) {
    return std::nullopt;
  }
  on.assign(present.begin(), present.end());
  const auto first = on.begin() + window_.begin;
  std::fill(first, on.begin() + window_.end, 0);
  for (const auto& [begin, end] : runs_) {
    std::fill(first + begin, first + end, 1);
  }
  if (std::equal(on.begin(), on.end(), present.begin()) ||
      (model.stretches.size() > 1 && !has_outputs(model, on))) {
    return std::nullopt;
  }
  return dp_cost_of(unit, present) - dp_cost_of(unit, on);
}

}  // namespace penstock::primal
