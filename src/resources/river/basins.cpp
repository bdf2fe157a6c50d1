#include "resources/river/basins.hpp"

#include <algorithm>

#include "model/steps.hpp"
#include "resources/priced_block.hpp"
#include "resources/river/basin_lp.hpp"
#include "resources/river/river.hpp"

namespace penstock::resources {
namespace {

constexpr int burden_of_reservoir = 4;
constexpr double work_of_network_node = 1000;

class WiredBasin final : public Block {
 public:
  WiredBasin(const System& system, const Waterways& ways, const Basin& basin, Wiring& wiring)
      : basin_(basin), steps_(system.hours) {
    const Case& problem = system.problem;
    const auto add_power_column = [&](ResourceKind kind, int index, int step, double mw,
                                      std::span<const lp::Entry> own, const lp::Range& range,
                                      double unit_cost) {
      const int site = system.sites.of(kind, index);
      const std::array<Gift, 2> gifts = {
          {{site, Channels::output, step, mw}, {site, Channels::room, step, -mw}}};
      return wiring.add_column(std::span(gifts).first(kind == ResourceKind::pump ? 1 : 2), own,
                               range, unit_cost);
    };
    block_ = add_basin(wiring.lp(), problem, ways, basin, add_power_column,
                       tie_share * system.price_scale);
    for (int step = 0; step < steps_; ++step) {
      for (const ReservoirBlock& block : block_.reservoirs) {
        const Reservoir& lake = problem.reservoirs[block.reservoir];
        const int site = system.sites.of(ResourceKind::reservoir, block.reservoir);
        wiring.add_fixed({site, Channels::room, step, model::maximum_output(lake, step)});
        for (const auto& [column, flow, mw] : block.outlets[step]) {
          if (mw > 0) {
            wiring.add_flexible(step, {column, mw, system.sites.all[site].gives_reserve,
                                       flow > 0 || !lake.head_planes.empty(), site});
          }
        }
      }
      for (const auto& [pump, flows] : block_.pumps) {
        if (const double mw = problem.pumps[pump].mw_per_flow; mw > 0) {
          wiring.add_flexible(
              step, {flows[step], -mw, false, true, system.sites.of(ResourceKind::pump, pump)});
        }
      }
    }
  }

  Plan plan(const lp::Simplex& lp) const override {
    Plan plan = basin_.empty_plan(steps_);
    for (std::size_t k = 0; k < block_.reservoirs.size(); ++k) {
      const ReservoirBlock& block = block_.reservoirs[k];
      for (int step = 0; step < steps_; ++step) {
        plan[Basin::output_of(k)][step] = block.mw(lp, step);
        plan[Basin::release_of(k)][step] = block.release(lp, step);
        plan[Basin::value_of(k)][step] = block.water_value(lp, step);
      }
      plan[Basin::gains][k] = lp.value(block.gains.back());
    }
    for (std::size_t k = 0; k < block_.pumps.size(); ++k) {
      for (int step = 0; step < steps_; ++step) {
        plan[basin_.flow_of(k)][step] = lp.value(block_.pumps[k].flows[step]);
      }
    }
    return plan;
  }

 private:
  const Basin& basin_;
  int steps_;
  BasinBlock block_;
};

class BasinResource final : public Resource {
 public:
  BasinResource(const System& system, std::shared_ptr<const Waterways> ways, std::size_t index)
      : system_(system),
        case_(system.problem),
        ways_(std::move(ways)),
        basin_(ways_->basins[index]) {}

  std::vector<Reach> reach() const override {
    std::vector<Reach> reach;
    for (const int lake : basin_.reservoirs) {
      reach.push_back({site_of_lake(lake), 0.0, case_.reservoirs[lake].turbine.back().mw});
    }
    for (const int pump : basin_.pumps) {
      reach.push_back({site_of_pump(pump),
                       -case_.pumps[pump].maximum_flow * case_.pumps[pump].mw_per_flow, 0.0});
    }
    return reach;
  }

  std::vector<ProductRoom> product_rooms() const override {
    std::vector<ProductRoom> rooms;
    for (const int lake : basin_.reservoirs) {
      rooms.push_back(
          {site_of_lake(lake), product_offers(case_, case_.reservoirs[lake].reserve_offers)});
    }
    return rooms;
  }

  /// All that a unit of water is worth, at full flow.
  double dearest_price() const override {
    double price = 0;
    for (const int lake : basin_.reservoirs) {
      if (const TurbinePoint& top = case_.reservoirs[lake].turbine.back(); top.mw > 0) {
        price = std::max(price, std::abs(ways_->future.per_gain[lake]) * top.flow / top.mw);
      }
    }
    return price;
  }

  std::string describe_infeasibility() const override {
    return "reservoir '" + case_.reservoirs[basin_.reservoirs.back()].name + "' and those " +
           (basin_.pumps.empty() && !basin_.has_cuts ? "upstream of" : "tied to") +
           " it: no releases keep every volume and flow limit";
  }

  std::unique_ptr<Subproblem> subproblem() const override {
    if (basin_.is_network) {
      return std::make_unique<RiverSubproblem>(system_, *ways_, basin_);
    }
    return std::make_unique<PricedBlock>(system_, *this);
  }

  double estimated_work() const override {
    const double nodes = 1.0 * system_.hours * static_cast<double>(basin_.reservoirs.size());
    return basin_.is_network ? work_of_network_node * nodes : PricedBlock::estimated_work(nodes);
  }

  std::unique_ptr<const Block> add_block(Wiring& wiring) const override {
    return std::make_unique<WiredBasin>(system_, *ways_, basin_, wiring);
  }

  void add_held(const Plan& plan, Wiring& wiring) const override {
    for (int step = 0; step < system_.hours; ++step) {
      for (std::size_t k = 0; k < basin_.reservoirs.size(); ++k) {
        const int lake = basin_.reservoirs[k];
        const double mw = plan[Basin::output_of(k)][step];
        wiring.add_fixed({site_of_lake(lake), Channels::output, step, mw});
        wiring.add_fixed({site_of_lake(lake), Channels::room, step,
                          model::maximum_output(case_.reservoirs[lake], step) - mw});
      }
      for (std::size_t k = 0; k < basin_.pumps.size(); ++k) {
        const int pump = basin_.pumps[k];
        wiring.add_fixed({site_of_pump(pump), Channels::output, step,
                          -case_.pumps[pump].mw_per_flow * plan[basin_.flow_of(k)][step]});
      }
    }
    wiring.lp().add_to_objective(future_cost(plan));
  }

  int burden() const override {
    return burden_of_reservoir * static_cast<int>(basin_.reservoirs.size());
  }

  double future_cost(const Plan& plan) const override {
    std::vector<double> gains(case_.reservoirs.size());
    for (std::size_t k = 0; k < basin_.reservoirs.size(); ++k) {
      gains[basin_.reservoirs[k]] = plan[Basin::gains][k];
    }
    return ways_->future.of(gains, basin_.has_cuts);
  }

  void write(const Plan& plan, Operation& operation) const override {
    Schedule& schedule = operation.schedule;
    schedule.reservoir_mw.resize(case_.reservoirs.size());
    schedule.reservoir_release.resize(case_.reservoirs.size());
    schedule.pump_flow.resize(case_.pumps.size());
    operation.reservoir_water_values.resize(case_.reservoirs.size());
    for (std::size_t k = 0; k < basin_.reservoirs.size(); ++k) {
      const int lake = basin_.reservoirs[k];
      std::vector<double>& mw = schedule.reservoir_mw[lake] = plan[Basin::output_of(k)];
      std::ranges::transform(mw, mw.begin(), tidy);
      schedule.reservoir_release[lake] = plan[Basin::release_of(k)];
      operation.reservoir_water_values[lake] = plan[Basin::value_of(k)];
    }
    for (std::size_t k = 0; k < basin_.pumps.size(); ++k) {
      schedule.pump_flow[basin_.pumps[k]] = plan[basin_.flow_of(k)];
    }
  }

 private:
  int site_of_lake(int lake) const { return system_.sites.of(ResourceKind::reservoir, lake); }
  int site_of_pump(int pump) const { return system_.sites.of(ResourceKind::pump, pump); }

  const System& system_;
  const Case& case_;
  std::shared_ptr<const Waterways> ways_;
  const Basin& basin_;
};

}  // namespace

void add_basins(System& system) {
  const auto ways = std::make_shared<const Waterways>(system.problem);
  for (std::size_t index = 0; index < ways->basins.size(); ++index) {
    system.resources.push_back(std::make_unique<BasinResource>(system, ways, index));
  }
  system.has_future_cost = !ways->future.is_zero();
  system.cost_floor = system.has_future_cost ? -unlimited : system.cost_floor;
  system.fixed_future_cost = ways->future.constant;
  system.cost_ceiling += most_future_cost(system.problem, ways->future);
}

}  // namespace penstock::resources
