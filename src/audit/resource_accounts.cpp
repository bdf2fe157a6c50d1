#include <algorithm>
#include <map>

#include "audit/bookkeeping.hpp"
#include "audit/rulebook.hpp"
#include "parallel/threads.hpp"

namespace penstock::model {
namespace {

/// Enough units to outweigh handing a batch to a thread.
constexpr int units_per_batch = 64;

/// Takes the products that a resource holds out of its room.
class RoomSharer {
 public:
  /// `left` is null for a resource that holds none.
  explicit RoomSharer(RoomLeft* left) : left_(left) {}

  /// Returns what is left upwards.
  double share(int t, double up_mw, double down_mw) const {
    up_mw = std::max(0.0, up_mw);
    if (left_ == nullptr) {
      return up_mw;
    }
    left_->down_mw[t] += std::max(0.0, down_mw);
    return left_->up_mw[t] += up_mw;
  }

 private:
  RoomLeft* left_;
};

class ResourceBooks {
 public:
  ResourceBooks(const Evidence& given, Accounts& books)
      : given_(given),
        case_(given.problem),
        schedule_(given.schedule),
        books_(books),
        steps_(case_.hours),
        clock_(case_) {}

  void write() {
    open_rooms();
    for (auto* table : {&books_.thermal_reserve_mw, &books_.fuel_cost, &books_.startup_cost,
                        &books_.shutdown_cost}) {
      table->resize(case_.thermal.size());
    }
    books_.starts.resize(case_.thermal.size());
    for_thermal_batches(given_, [this](int /*batch*/, int first, int end) {
      for (int i = first; i < end; ++i) {
        thermal_costs(i);
        thermal_room(i);
      }
    });
    hydro();
    renewables();
    storage();
    exchanges();
    pumps();
    reservoirs();
  }

 private:
  /// Each room starts below zero by the products held.
  void open_rooms() {
    for (const HeldReserve& held : schedule_.reserves) {
      const auto [entry, is_new] =
          room_of_.try_emplace({held.kind, held.resource}, books_.rooms_left.size());
      if (is_new) {
        const std::vector<double> zeros(steps_, 0.0);
        books_.rooms_left.push_back({held.kind, held.resource, zeros, zeros});
      }
      RoomLeft& room = books_.rooms_left[entry->second];
      auto& left = case_.reserve_products[held.product].direction == Direction::up ? room.up_mw
                                                                                   : room.down_mw;
      for (int t = 0; t < steps_; ++t) {
        left[t] -= held.mw[t];
      }
    }
  }

  RoomSharer room(ResourceKind kind, std::size_t resource) const {
    const auto found = room_of_.find({kind, static_cast<int>(resource)});
    return RoomSharer(found == room_of_.end() ? nullptr : &books_.rooms_left[found->second]);
  }

  void thermal_costs(int i) {
    const auto& unit = case_.thermal[i];
    const rulebook::ThermalRules rules(case_, unit);
    auto& fuel = books_.fuel_cost[i] = std::vector(steps_, 0.0);
    auto& startup = books_.startup_cost[i] = fuel;
    auto& shutdown = books_.shutdown_cost[i] = fuel;
    books_.starts[i].assign(steps_, 0);
    bool was_on = unit.initially_on;
    double steps_off = was_on ? 0 : rules.initial_steps();
    for (int t = 0; t < steps_; ++t) {
      const bool is_on = schedule_.thermal_on[i][t] != 0;
      fuel[t] = is_on ? rules.fuel_cost(t, schedule_.thermal_mw[i][t]) : 0.0;
      if (is_on && !was_on) {
        books_.starts[i][t] = 1;
        startup[t] = rules.startup_cost(steps_off);
      } else if (was_on && !is_on) {
        shutdown[t] = unit.shutdown_cost;
      }
      steps_off = is_on ? 0 : steps_off + 1;
      was_on = is_on;
    }
  }

  void thermal_room(int i) {
    const auto& unit = case_.thermal[i];
    const auto& on = schedule_.thermal_on[i];
    const auto& mw = schedule_.thermal_mw[i];
    const rulebook::ThermalRules rules(case_, unit);
    const RoomSharer products = room(ResourceKind::thermal, i);
    auto& reserve = books_.thermal_reserve_mw[i] = std::vector(steps_, 0.0);
    for (int t = 0; t < steps_; ++t) {
      double reach = unit.maximum_mw[t];
      if (on[t] == 0) {
        products.share(t, rules.must_not_run(t) ? 0 : reach, 0);
        continue;
      }
      if (case_.rules == Rules::pglib) {
        const bool was_on = t > 0 ? on[t - 1] != 0 : unit.initially_on;
        const double initial = unit.initial_mw_binds ? unit.initial_mw : unlimited;
        const double before = t > 0 ? mw[t - 1] : initial;
        reach = std::min(reach, was_on ? before + rules.ramp_up_mw() : rules.cap_at_start(t));
        if (t + 1 < steps_ && on[t + 1] == 0) {
          reach = std::min(reach, rules.reach_before_stop(t + 1));
        }
      }
      const double left = products.share(t, std::min(reach - mw[t], unit.reserve_maximum_mw),
                                         mw[t] - unit.minimum_mw[t]);
      reserve[t] = unit.provides_reserve ? left : 0;
    }
  }

  void hydro() {
    for (std::size_t i = 0; i < case_.hydro.size(); ++i) {
      const auto& unit = case_.hydro[i];
      const RoomSharer products = room(ResourceKind::hydro, i);
      auto& reserve = books_.hydro_reserve_mw.emplace_back(steps_);
      for (int t = 0; t < steps_; ++t) {
        const double mw = schedule_.hydro_mw[i][t];
        const double left = products.share(t, unit.maximum_mw[t] - mw, mw);
        reserve[t] = unit.provides_reserve ? left : 0;
      }
    }
  }

  void renewables() {
    for (std::size_t i = 0; i < case_.renewables.size(); ++i) {
      const auto& unit = case_.renewables[i];
      const RoomSharer products = room(ResourceKind::renewable, i);
      auto& cost = books_.renewable_cost.emplace_back(steps_);
      for (int t = 0; t < steps_; ++t) {
        const double mw = schedule_.renewable_mw[i][t];
        products.share(t, unit.maximum_mw[t] - mw, mw - unit.minimum_mw[t]);
        cost[t] = mw * unit.price[t] * clock_.step_hours();
      }
    }
  }

  void storage() {
    const double hours = clock_.step_hours();
    for (std::size_t i = 0; i < case_.storage.size(); ++i) {
      const auto& unit = case_.storage[i];
      const auto is_out = rulebook::covered_steps(unit.must_not_run_periods, steps_);
      const RoomSharer products = room(ResourceKind::storage, i);
      account_for_levels(given_, i, books_);
      auto& reserve = books_.storage_reserve_mw.emplace_back(steps_);
      auto& cost = books_.storage_cost.emplace_back(steps_);
      for (int t = 0; t < steps_; ++t) {
        const double mw = schedule_.storage_mw[i][t];
        const double level = books_.storage_level_mwh[i][t];
        const double generated = std::max(mw, 0.0) + books_.storage_cycled_mw[i][t];
        cost[t] =
            (generated * unit.generation_price[t] + (generated - mw) * unit.pump_price[t]) * hours;
        const double up = std::min(unit.maximum_mw - generated, (level - unit.minimum_mwh) / hours);
        const double down = std::min(mw + unit.pump_maximum_mw,
                                     (unit.maximum_mwh - level) / unit.efficiency / hours);
        const double left = is_out[t] != 0 ? products.share(t, 0, 0) : products.share(t, up, down);
        reserve[t] = unit.provides_reserve ? left : 0;
      }
    }
  }

  void exchanges() {
    for (std::size_t i = 0; i < case_.exchanges.size(); ++i) {
      const auto& tie = case_.exchanges[i];
      auto& cost = books_.trade_cost.emplace_back(steps_);
      for (int t = 0; t < steps_; ++t) {
        const double mw = schedule_.exchange_mw[i][t];
        cost[t] = mw * (mw > 0 ? tie.import_price[t] : tie.export_price[t]) * clock_.step_hours();
      }
    }
  }

  void pumps() {
    for (std::size_t i = 0; i < case_.pumps.size(); ++i) {
      for (double& mw : books_.pump_mw.emplace_back(schedule_.pump_flow[i])) {
        mw = 0 - mw * case_.pumps[i].mw_per_flow;
      }
    }
  }

  /// The net flow into each reservoir from others, down the river and through pumps.
  HourlyTable water_from_others() const {
    HourlyTable arriving(case_.reservoirs.size(), std::vector(steps_, 0.0));
    for (std::size_t i = 0; i < arriving.size(); ++i) {
      const auto& lake = case_.reservoirs[i];
      const int below = given_.wiring.downstream[i];
      const double delay = clock_.nearest_steps(lake.delay_hours + lake.delay_fraction);
      for (int t = 0; t < steps_ && below >= 0; ++t) {
        arriving[below][t] += t < delay
                                  ? lake.initial_release[t]
                                  : schedule_.reservoir_release[i][t - static_cast<int>(delay)];
      }
    }
    for (std::size_t i = 0; i < case_.pumps.size(); ++i) {
      for (int t = 0; t < steps_; ++t) {
        arriving[given_.wiring.pumps[i].from][t] -= schedule_.pump_flow[i][t];
        arriving[given_.wiring.pumps[i].to][t] += schedule_.pump_flow[i][t];
      }
    }
    return arriving;
  }

  void reservoirs() {
    const HourlyTable arriving = water_from_others();
    for (std::size_t i = 0; i < case_.reservoirs.size(); ++i) {
      const auto& lake = case_.reservoirs[i];
      const RoomSharer products = room(ResourceKind::reservoir, i);
      auto& volumes = books_.reservoir_volume.emplace_back(steps_);
      auto& spill = books_.reservoir_spill.emplace_back(steps_);
      auto& reserve = books_.reservoir_reserve_mw.emplace_back(steps_);
      double volume = lake.initial_volume;
      for (int t = 0; t < steps_; ++t) {
        const double mw = schedule_.reservoir_mw[i][t];
        const double release = schedule_.reservoir_release[i][t];
        volumes[t] = volume += (lake.inflow[t] + arriving[i][t] - release) * clock_.step_hours();
        spill[t] = release - rulebook::least_turbined(lake, release, volume, mw);
        const double left = products.share(t, rulebook::top_mw(lake, t) - mw, mw);
        reserve[t] = lake.provides_reserve ? left : 0;
      }
    }
  }

  const Evidence& given_;
  const Case& case_;
  const Schedule& schedule_;
  Accounts& books_;
  int steps_;
  rulebook::Clock clock_;
  std::map<std::pair<ResourceKind, int>, std::size_t> room_of_;
};

}  // namespace

int thermal_batches(const Case& problem) {
  return (static_cast<int>(problem.thermal.size()) + units_per_batch - 1) / units_per_batch;
}

void for_thermal_batches(const Evidence& given, const std::function<void(int, int, int)>& work) {
  const int batches = thermal_batches(given.problem);
  const int units = static_cast<int>(given.problem.thermal.size());
  parallel::for_each(batches, batches > 1 ? given.threads : 1, [&](int batch, int /*thread*/) {
    work(batch, batch * units_per_batch, std::min(units, (batch + 1) * units_per_batch));
  });
}

void account_for_resources(const Evidence& given, Accounts& books) {
  ResourceBooks(given, books).write();
}

}  // namespace penstock::model
