#include "primal/estimate/responder.hpp"

#include <cmath>

#include "primal/estimate/bids.hpp"

namespace penstock::primal {
namespace {

constexpr Responder::Role middle_role{-1, -1};
constexpr Responder::Role only_role{0, 0};
constexpr Responder::Role climbing(int since_start) { return {since_start, -1}; }
constexpr Responder::Role descending(int until_stop) { return {-1, until_stop}; }

/// The state before `hour`, and how long it has lasted.
resources::Before state_before(const ThermalModel& unit, OnOff on, int hour) {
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
  return found == on.end() ? resources::IdleStates::never : static_cast<int>(found - on.begin());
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

Responder::Responder(const Market& market)
    : market_(market), system_(market.dispatch().system()), roles_(system_.units()) {}

void Responder::forget() {
  ++generation_;
  orders_.clear();
  blocks_.clear();
}

/// The pointer lasts until the next call.
const Order* Responder::orders_in_role(int unit, Role role) {
  if (opening_ != market_.openings()) {
    opening_ = market_.openings();
    forget();
  }
  Roles& roles = roles_[unit];
  if (roles.generation != generation_) {
    roles.generation = generation_;
    roles.first_order.fill(-1);
  }
  const int slot = role.since_start == role.until_stop ? role.since_start + 1
                   : role.until_stop < 0               ? 2 + role.since_start
                                                       : 2 + most_ramp_hours + role.until_stop;
  int& first = roles.first_order[slot];
  if (first < 0) {
    const ThermalModel& model = system_.unit(unit);
    first = static_cast<int>(orders_.size());
    for (const Market::Sheet& sheet : market_.sheets()) {
      Bid bid;
      for (int hour = sheet.first_hour; hour < sheet.first_hour + sheet.hours; ++hour) {
        write_bid(market_.quotes(), unit, hour,
                  operating_range(model, hour, role.since_start, role.until_stop), bid);
      }
      make_order(bid, model.envelope, sheet.grid, blocks_, orders_.emplace_back());
      work_ += 250;
    }
  }
  return &orders_[first];
}

std::optional<double> Responder::evident_regret(int unit) const {
  const ThermalModel& model = system_.unit(unit);
  const Hours window = market_.window();
  const int hours = window.end - window.begin;
  const auto duties = std::span(model.duties).subspan(window.begin, hours);
  if (std::ranges::find(duties, resources::Duty::free) == duties.end()) {
    return lp::infinity;
  }
  const OnOff on = market_.commitment(unit).subspan(window.begin, hours);
  if (std::ranges::find(on, 1 - on[0]) != on.end() ||
      std::ranges::any_of(market_.start_prices(unit), [](double price) { return price > 0; })) {
    return 0;
  }
  return std::nullopt;
}

std::span<const double> Responder::hourly_losses(int unit, bool at_centre) {
  const Order* order = orders_in_role(unit, middle_role);
  role_costs_.resize(market_.sheets().size() * lane_count);
  double* next = role_costs_.data();
  for (const Market::Sheet& sheet : market_.sheets()) {
    Lanes loss;
    loss_at(at_centre ? sheet.at_centre : sheet.clearing, *order, blocks_.data(), loss);
    if (!at_centre) {
      const int site = system_.site_of_unit(unit);
      sheet.rays.add_loss(sheet.sides, site, *order, blocks_.data(), loss);
      work_ += 15 * std::ssize(sheet.rays.felt_at(site));
    }
    ++order;
    for (int lane = 0; lane < lane_count; ++lane) {
      *next++ = loss[lane];
    }
  }
  work_ += 50 + 5 * (market_.window().end - market_.window().begin);
  return role_costs_;
}

/// The least loss from a new run or a new rest, of a unit that does not switch in the window.
double Responder::least_loss(int unit, std::span<const double> hourly) {
  const ThermalModel& model = system_.unit(unit);
  const Hours window = market_.window();
  const bool is_on = market_.commitment(unit)[window.begin] != 0;
  role_costs_.resize(std::max(role_costs_.size(), hourly.size()));
  const std::span<double> losses = std::span(role_costs_).first(window.end - window.begin);
  for (std::size_t k = 0; k < losses.size(); ++k) {
    losses[k] = is_on ? -hourly[k] : hourly[k];
  }
  const double start = model.startup_cost(model.minimum_down);
  const double at_end = window.end < system_.hours ? lp::infinity : is_on ? -start : 0;
  double least =
      start + cheapest_stretch(losses, is_on ? model.minimum_down : model.minimum_up, at_end);
  if (window.begin == 0 && is_on != model.before.on) {  // it switches at the very beginning
    double sum = is_on ? -model.startup.back().cost : -model.shutdown_cost;
    for (const double loss : losses) {
      least = std::min(least, sum += loss);
    }
  }
  return least;
}

double Responder::least_loss(int unit, bool at_centre) {
  const std::optional<double> evident = evident_regret(unit);
  return evident ? *evident : least_loss(unit, hourly_losses(unit, at_centre));
}

void Responder::cost_role(int unit, Role role, std::vector<double>& costs) {
  const Order* orders = orders_in_role(unit, role);
  costs.resize(others_.size() * lane_count);
  for (std::size_t index = 0; index < others_.size(); ++index) {
    const Market::Sheet& sheet = market_.sheets()[index];
    const Others& others = others_[index];
    Lanes cost;
    cost_with(sheet.grid, others.differ ? others.book : sheet.book, orders[index], blocks_.data(),
              cost);
    const int site = system_.site_of_unit(unit);
    const std::span<const int> rays = sheet.rays.felt_at(site);
    SideChange change;
    for (std::size_t k = 0; k < rays.size(); ++k) {
      SideBook with;
      sheet.rays.add_order(rays[k], site, others.sides[k], orders[index], blocks_.data(), 1, with);
      change.add(others.sides[k], with);
      work_ += 30 + 8 * orders[index].blocks;
    }
    for (int lane = 0; lane < lane_count; ++lane) {
      costs[index * lane_count + lane] =
          double{cost[lane]} - others.clearing.value[lane] + change.in_lane(lane);
    }
    work_ += 70 + 20 * orders[index].blocks;
  }
}

/// What each on-hour adds to the cost of the others, in each place of a run.
void Responder::cost_places(int unit) {
  using resources::Place;
  const ThermalModel& model = system_.unit(unit);
  others_.resize(market_.sheets().size());
  for (std::size_t index = 0; index < others_.size(); ++index) {
    const Market::Sheet& sheet = market_.sheets()[index];
    Others& others = others_[index];
    others.differ = sheet.take_out(unit, others.book);
    others.clearing = sheet.clearing;
    if (others.differ) {
      clear(sheet.grid, others.book, others.clearing);
    }
    const int site = system_.site_of_unit(unit);
    others.sides.clear();
    for (const int ray : sheet.rays.felt_at(site)) {
      sheet.rays.add_order(ray, site, sheet.sides[ray], sheet.orders[unit], sheet.blocks.data(), -1,
                           others.sides.emplace_back());
    }
  }
  cost_role(unit, middle_role, costs_[Place::middle_hour]);
  for (const Place place : {Place::first_hour, Place::last_hour, Place::only_hour}) {
    const auto same = model.stretches.back().same_as[place];
    const auto shares = [&](const resources::Stretch& s) { return s.same_as[place] == same; };
    if (!model.ramped && same != place && std::ranges::all_of(model.stretches, shares)) {
      costs_[place] = costs_[same];
    } else if (place != Place::only_hour) {
      cost_role(unit, place == Place::last_hour ? descending(0) : climbing(0), costs_[place]);
    } else if (model.minimum_up == 1) {
      cost_role(unit, only_role, costs_[place]);
    } else {
      costs_[place] = costs_[Place::middle_hour];
    }
  }
}

/// A first hour also bears what the climb costs in the hours after it, and a last hour what the
/// descent costs in those before.
void Responder::add_ramps_and_bars(int unit) {
  using resources::Place;
  const ThermalModel& model = system_.unit(unit);
  const Hours window = market_.window();
  const int hours = window.end - window.begin;
  const std::vector<double>& middle = costs_[Place::middle_hour];
  for (int step = 1; step < std::min(most_ramp_hours, model.climb_hours); ++step) {
    cost_role(unit, climbing(step), role_costs_);
    for (int k = step; k < hours; ++k) {
      costs_[Place::first_hour][k - step] += role_costs_[k] - middle[k];
    }
  }
  for (int step = 1; step < std::min(most_ramp_hours, model.descent_hours); ++step) {
    cost_role(unit, descending(step), role_costs_);
    for (int k = step; k < hours; ++k) {
      costs_[Place::last_hour][k] += role_costs_[k - step] - middle[k - step];
    }
  }
  const std::vector<float>& penalties = market_.penalties(unit);
  for (int place = 0; place < 4; ++place) {
    for (int k = 0; k < hours && !penalties.empty(); ++k) {
      costs_[place][k] += penalties[window.begin + k];
    }
    for (int hour = window.begin; hour < window.end; hour = model.at(hour).end) {
      if (place != Place::middle_hour && model.at(hour).vertices[place].empty()) {
        std::fill_n(&costs_[place][hour - window.begin],
                    std::min(window.end, model.at(hour).end) - hour, resources::impossible);
      }
    }
  }
  work_ += 300 + 35 * hours;
}

/// The window's end hours stay as they are, so that the hours outside it stay valid.
bool Responder::set_duties(int unit, const Push& push) {
  using resources::Duty;
  const ThermalModel& model = system_.unit(unit);
  const Hours window = market_.window();
  const OnOff on = market_.commitment(unit);
  duties_.assign(model.duties.begin() + window.begin, model.duties.begin() + window.end);
  if (window.begin > 0) {
    duties_.front() = on[window.begin] != 0 ? Duty::on : Duty::off;
  }
  if (window.end < system_.hours) {
    duties_.back() = on[window.end - 1] != 0 ? Duty::on : Duty::off;
  }
  const bool any_free = std::ranges::find(duties_, Duty::free) != duties_.end();
  for (int hour = push.hours.begin; hour < push.hours.end; ++hour) {
    Duty& duty = duties_[hour - window.begin];
    duty = duty != Duty::free ? duty : push.on ? Duty::on : Duty::off;
  }
  return any_free;
}

double Responder::dp_cost_of(int unit, OnOff on) const {
  const ThermalModel& model = system_.unit(unit);
  const Hours window = market_.window();
  double cost = market_.switching_cost(unit, on);
  for (int hour = window.begin; hour < window.end; ++hour) {
    if (on[hour] != 0) {
      const int place = place_of(model, on, hour);
      cost += costs_[hour + 1 == window.end ? place & resources::first_hour : place]
                    [hour - window.begin];
    }
  }
  return cost;
}

void Responder::add_start_prices(int unit, double sign) {
  const std::vector<double> prices = market_.start_prices(unit);
  for (std::size_t k = 0; k < prices.size(); ++k) {
    costs_[resources::first_hour][k] += sign * prices[k];
    costs_[resources::only_hour][k] += sign * prices[k];
  }
}

const std::array<std::vector<double>, 4>& Responder::place_costs(int unit) {
  cost_places(unit);
  add_ramps_and_bars(unit);
  add_start_prices(unit, -1);
  return costs_;
}

std::optional<double> Responder::best_response_to(int unit, const Push& push,
                                                  std::span<const double> costs) {
  const std::size_t hours = costs.size() / costs_.size();
  for (std::size_t place = 0; place < costs_.size(); ++place) {
    const std::span<const double> part = costs.subspan(place * hours, hours);
    costs_[place].assign(part.begin(), part.end());
  }
  add_start_prices(unit, 1);  // the DP takes this market's off again
  return set_duties(unit, push) ? choose_runs(unit) : std::nullopt;
}

std::optional<double> Responder::best_response(int unit, const Push& push) {
  if (!set_duties(unit, push)) {
    return std::nullopt;
  }
  cost_places(unit);
  add_ramps_and_bars(unit);
  return choose_runs(unit);
}

std::optional<double> Responder::choose_runs(int unit) {
  const ThermalModel& model = system_.unit(unit);
  const Hours window = market_.window();
  const OnOff present = market_.commitment(unit);
  int later = next_switch(present, window.end);
  later -= later == resources::IdleStates::never ? 0 : window.begin;
  const resources::StageCosts costs = {costs_[0].data(), costs_[1].data(), costs_[2].data(),
                                       costs_[3].data()};
  if (dp_.solve(model, costs, duties_, state_before(model, present, window.begin), later, runs_,
                market_.start_prices(unit)) == resources::impossible) {
    return std::nullopt;
  }
  proposal_.assign(present.begin(), present.end());
  const auto first = proposal_.begin() + window.begin;
  std::fill(first, proposal_.begin() + window.end, 0);
  for (const auto& [begin, end] : runs_) {
    std::fill(first + begin, first + end, 1);
  }
  if (std::equal(proposal_.begin(), proposal_.end(), present.begin()) ||
      (model.stretches.size() > 1 && !has_outputs(model, proposal_))) {
    return std::nullopt;
  }
  return dp_cost_of(unit, present) - dp_cost_of(unit, proposal_);
}

}  // namespace penstock::primal
