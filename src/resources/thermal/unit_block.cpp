#include "resources/thermal/unit_block.hpp"

#include <algorithm>
#include <cmath>

namespace penstock::resources {
namespace {

/// A sum of columns, each of which is named once.
class Terms : public std::vector<lp::Entry> {
 public:
  Terms& add(int column, double factor) {
    if (column >= 0 && factor != 0) {
      const auto same = std::ranges::find(*this, column, &lp::Entry::index);
      if (same == end()) {
        push_back({column, factor});
      } else if ((same->value += factor) == 0) {
        erase(same);
      }
    }
    return *this;
  }

  Terms& add(const Terms& other, double factor) {
    for (const auto& [column, value] : other) {
      add(column, factor * value);
    }
    return *this;
  }
};

/// Shares count a whole unit as `size_`, so that every column is in MW like the rest of the LP.
class UnitBlock {
 public:
  UnitBlock(const System& system, bool is_crude, UnitGroup& group, Wiring& wiring)
      : unit_(system.models[group.model]),
        channels_(system.sites.channels),
        wiring_(wiring),
        duties_(group.duties),
        is_crude_(is_crude),
        site_(system.site_of_model[group.model]),
        steps_(system.hours),
        has_lines_(!system.problem.lines.empty()),
        size_(group.size_mw),
        all_(size_ * static_cast<double>(group.units.size())),
        output_(steps_),
        room_(steps_) {
    for (int step = 0; step < std::ssize(group.evident); ++step) {
      duties_[step] = group.evident[step] != 0 ? Duty::on : Duty::off;
    }
  }

  /// Returns the columns of being on.
  std::vector<int> build() {
    for (int step = 0; step < steps_; ++step) {
      add_switching(step);
    }
    stop_.push_back(-1);
    for (int step = 0; step < steps_; ++step) {
      add_minimum_times(step);
      add_colder_starts(step);
      add_offline_products(step);
      if (duties_[step] != Duty::off) {
        add_output(step);
        add_products(step);
        add_ramps(step);
        add_climb_and_descent(step);
      }
    }
    return on_;
  }

 private:
  int column(double lower, double upper, double cost, std::vector<Gift> gifts = {}) {
    std::erase_if(gifts, [](const Gift& gift) { return gift.channel == Channels::absent; });
    return wiring_.add_column(gifts, {}, {lower, upper}, cost);
  }
  /// Its limit is implied by rows, and so lies further out, where it takes no dual.
  int amount(double cost, std::vector<Gift> gifts = {}) {
    return column(0, 1.5 * all_, cost, std::move(gifts));
  }
  void equal(const Terms& terms, double value) { wiring_.lp().add_row(value, value, terms); }
  void at_most(const Terms& terms, double value) {
    double reach = 1;
    for (const lp::Entry& term : terms) {
      reach += 2 * all_ * std::abs(term.value);
    }
    wiring_.lp().add_row(std::min(value, 0.0) - reach, value, terms);
  }

  bool has_own_room() const { return unit_.reserve_follows_ramp && !is_crude_; }
  Duty duty(int step) const {
    return step >= 0 ? duties_[step] : unit_.before.on ? Duty::on : Duty::off;
  }

  void add_switching(int step) {
    // Without starts, a unit that is off at first spreads the cost of one over the horizon.
    const double spread = is_crude_ && !unit_.before.on ? unit_.startup.back().cost / steps_ : 0;
    on_.push_back(column(duty(step) == Duty::on ? all_ : 0, duty(step) == Duty::off ? 0 : all_,
                         spread / size_, {{site_, channels_.on, step, 1 / size_}}));
    if (is_crude_) {
      start_.push_back(-1);
      stop_.push_back(-1);
      return;
    }
    const bool may_start = duty(step) != Duty::off && duty(step - 1) != Duty::on &&
                           !unit_.at(step).vertices[first_hour].empty();
    const bool may_stop = duty(step) != Duty::on && duty(step - 1) != Duty::off &&
                          (step == 0 || !unit_.at(step - 1).vertices[last_hour].empty());
    // A switch that the duties force is fixed, so that the LP keeps an interior.
    const bool is_forced = duty(step) != Duty::free && duty(step - 1) != Duty::free;
    const auto switching = [&](double cost, std::vector<Gift> gifts) {
      return column(is_forced ? all_ : 0, is_forced ? all_ : 1.5 * all_, cost, std::move(gifts));
    };
    start_.push_back(may_start ? switching(unit_.startup_cost(unit_.minimum_down) / size_,
                                           {{site_, channels_.start, step, 1 / size_}})
                               : -1);
    stop_.push_back(may_stop ? switching(unit_.shutdown_cost / size_, {}) : -1);
    equal(Terms()
              .add(on_[step], 1)
              .add(step > 0 ? on_[step - 1] : -1, -1)
              .add(start_[step], -1)
              .add(stop_[step], 1),
          step == 0 && unit_.before.on ? all_ : 0);
  }

  /// Of the steps that lie from `nearest` to less than `length` before `step`.
  static Terms recent(const std::vector<int>& columns, int step, int nearest, int length) {
    Terms terms;
    for (int back = nearest; back < std::min(length, step + 1); ++back) {
      if (columns[step - back] >= 0) {
        terms.push_back({columns[step - back], 1});
      }
    }
    return terms;
  }

  void add_minimum_times(int step) {
    if (Terms starts = recent(start_, step, 0, unit_.minimum_up); !starts.empty()) {
      at_most(starts.add(on_[step], -1), 0);
    }
    if (Terms stops = recent(stop_, step, 0, unit_.minimum_down); !stops.empty()) {
      at_most(stops.add(on_[step], 1), all_);
    }
  }

  /// A start pays each further step of its cost, but as far as units have stopped within that lag.
  void add_colder_starts(int step) {
    for (std::size_t k = 1; k < unit_.startup.size() && start_[step] >= 0; ++k) {
      const int lag = unit_.startup[k].lag;
      const double further = unit_.startup[k].cost - unit_.startup[k - 1].cost;
      if (lag > unit_.minimum_down && further > 0 &&
          (unit_.before.on || unit_.before.hours + step >= lag)) {
        at_most(Terms()
                    .add(recent(stop_, step, unit_.minimum_down, lag), -1)
                    .add(start_[step], 1)
                    .add(amount(further / size_), -1),
                0);
      }
    }
  }

  /// By Place: how much of the group is in it.
  std::array<Terms, 4> places(int step) {
    const Stretch& limits = unit_.at(step);
    const int start = start_[step];
    const int stop = stop_[step + 1];
    int only = -1;
    if (unit_.minimum_up == 1 && start >= 0 && stop >= 0 &&
        limits.same_as[first_hour] != middle_hour && limits.same_as[last_hour] != middle_hour) {
      only = amount(0);
      at_most(Terms().add(only, 1).add(start, -1), 0);
      at_most(Terms().add(only, 1).add(stop, -1), 0);
    }
    return {Terms().add(on_[step], 1).add(start, -1).add(stop, -1).add(only, 1),
            Terms().add(start, 1).add(only, -1), Terms().add(stop, 1).add(only, -1),
            Terms().add(only, 1)};
  }

  void add_output(int step) {
    const Stretch& limits = unit_.at(step);
    const std::array<Terms, 4> in_place = places(step);
    std::array<Terms, 4> mixed;
    for (int place = 0; place < 4; ++place) {
      mixed[limits.same_as[place]].add(in_place[place], 1);
    }
    // Output that enters the rows of lines does so in one column, since those rows are many.
    const int output_channel = has_lines_ ? Channels::absent : Channels::output;
    const int room_channel = has_own_room() ? Channels::absent : Channels::room;
    for (int place = 0; place < 4; ++place) {
      if (mixed[place].empty()) {
        continue;
      }
      for (const auto& [mw, cost, room_mw] : limits.vertices[place]) {
        const int vertex = amount(unit_.cost_factor[step] * cost / size_,
                                  {{site_, output_channel, step, mw / size_},
                                   {site_, room_channel, step, room_mw / size_}});
        mixed[place].add(vertex, -1);
        output_[step].add(vertex, mw / size_);
        room_[step].add(vertex, room_mw / size_);
      }
      equal(mixed[place], 0);
    }
    if (has_lines_) {
      const int output = column(-0.5 * all_, 1.5 * all_, 0, {{site_, Channels::output, step, 1}});
      equal(std::exchange(output_[step], Terms().add(output, 1)).add(output, -1), 0);
    }
    if (has_own_room()) {
      const int room = amount(0, {{site_, Channels::room, step, 1}});
      at_most(Terms().add(room, 1).add(std::exchange(room_[step], Terms().add(room, 1)), -1), 0);
    }
  }

  void add_products(int step) {
    Terms up;
    Terms down;
    for (const auto& [product, direction, most_mw] : unit_.products) {
      const int held = amount(0, {{site_, channels_.product(product), step, 1}});
      (direction == Direction::up ? up : down).add(held, 1);
      if (most_mw < unit_.largest_mw - unit_.minimum_mw[step]) {
        at_most(Terms().add(held, 1).add(on_[step], -most_mw / size_), 0);
      }
    }
    if (!up.empty()) {
      at_most(up.add(room_[step], -1), 0);
    }
    if (!down.empty()) {
      at_most(down.add(output_[step], -1).add(on_[step], unit_.minimum_mw[step] / size_), 0);
    }
  }

  void add_offline_products(int step) {
    if (unit_.offline_products.empty() || duties_[step] == Duty::on) {
      return;
    }
    const auto limit = [&](Terms held, double most_mw) {
      at_most(held.add(on_[step], most_mw / size_), all_ * most_mw / size_);
    };
    Terms all_held;
    for (const auto& [product, direction, most_mw] : unit_.offline_products) {
      const int held = amount(
          0, {{site_, channels_.product(product), step, 1}, {site_, Channels::room, step, 1}});
      all_held.add(held, 1);
      if (most_mw < unit_.offline_mw[step]) {
        limit(Terms().add(held, 1), most_mw);
      }
    }
    limit(all_held, unit_.offline_mw[step]);
  }

  void add_ramps(int step) {
    if (is_crude_ || !unit_.ramped || step == 0 || duties_[step - 1] == Duty::off) {
      return;
    }
    const Stretch& now = unit_.at(step);
    const Stretch& before = unit_.at(step - 1);
    const Terms rise = Terms().add(output_[step], 1).add(output_[step - 1], -1);
    const auto limit = [&](Terms change, double ramp_mw, double at_start_mw, double at_stop_mw) {
      at_most(change.add(on_[step], -ramp_mw / size_)
                  .add(start_[step], (ramp_mw - at_start_mw) / size_)
                  .add(stop_[step], -at_stop_mw / size_),
              0);
    };
    if (unit_.ramp_up_mw < unit_.largest_mw) {
      const bool with_room = unit_.reserve_follows_ramp;
      limit(Terms(rise).add(room_[step], with_room ? 1 : 0), unit_.ramp_up_mw,
            (with_room ? now.reach_mw : now.high_mw)[first_hour], -before.floor_mw[last_hour]);
    }
    if (unit_.ramp_down_mw < unit_.largest_mw) {
      limit(Terms().add(rise, -1), unit_.ramp_down_mw, -now.floor_mw[first_hour],
            before.high_mw[last_hour]);
    }
  }

  void add_climb_and_descent(int step) {
    const double high_mw = unit_.at(step).high_mw[middle_hour];
    Terms climb;
    Terms descent;
    for (int away = 0; away < std::min(unit_.minimum_up, steps_); ++away) {
      if (away < unit_.climb_hours && away <= step) {
        const double reach = unit_.at(step - away).high_mw[first_hour] + away * unit_.ramp_up_mw;
        climb.add(start_[step - away], std::max(0.0, high_mw - reach) / size_);
      }
      if (away < unit_.descent_hours && step + away < steps_) {
        const double reach = unit_.at(step + away).high_mw[last_hour] + away * unit_.ramp_down_mw;
        descent.add(stop_[step + away + 1], std::max(0.0, high_mw - reach) / size_);
      }
    }
    for (Terms* lacking : {&climb, &descent}) {
      if (lacking->size() > 1) {  // else the vertices see to it
        at_most(lacking->add(output_[step], 1).add(on_[step], -high_mw / size_), 0);
      }
    }
  }

  const ThermalModel& unit_;
  const Channels& channels_;
  Wiring& wiring_;
  std::vector<Duty> duties_;
  bool is_crude_;
  int site_;
  int steps_;
  bool has_lines_;
  double size_;
  double all_;
  std::vector<int> on_, start_, stop_;  ///< columns by step, or -1; a stop's is the first step off
  std::vector<Terms> output_, room_;
};

}  // namespace

void add_unit_block(const System& system, bool is_crude, UnitGroup& group, Wiring& wiring) {
  std::vector<int> on = UnitBlock(system, is_crude, group, wiring).build();
  group.on = group.evident.empty() ? std::move(on) : std::vector<int>();
}

}  // namespace penstock::resources
