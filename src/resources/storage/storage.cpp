#include "resources/storage/storage.hpp"

#include <algorithm>

#include "model/outages.hpp"
#include "model/storage.hpp"
#include "resources/priced_block.hpp"
#include "resources/storage/store.hpp"

namespace penstock::resources {
namespace {

/// A pivot reaches along a store for about as many steps as it takes to fill, or for the horizon.
constexpr double steps_of_one_burden = 200;

class Storage final : public Resource {
 public:
  Storage(const System& system, int index, double others_mw, bool any_states_level)
      : system_(system), store_(system, index, others_mw), any_states_level_(any_states_level) {}

  std::vector<Reach> reach() const override {
    return {{store_.site, -unit().pump_maximum_mw, unit().maximum_mw}};
  }

  std::vector<ProductRoom> product_rooms() const override {
    ProductRoom room{store_.site,
                     product_offers(system_.problem, unit().reserve_offers),
                     {{Direction::up, Channels::room},
                      {Direction::down, Channels::output, 1, unit().pump_maximum_mw},
                      {Direction::down, system_.sites.channels.level, -1 / unit().efficiency,
                       store_.room_mwh / unit().efficiency}}};
    for (int step = 0; step < system_.hours; ++step) {
      if (model::is_out(unit(), step)) {
        room.steps_out.push_back(step);
      }
    }
    return {room};
  }

  double most_cost() const override {
    double cost = 0;
    for (int step = 0; step < system_.hours; ++step) {
      cost += std::abs(unit().generation_price[step]) * unit().maximum_mw +
              std::abs(unit().pump_price[step]) * unit().pump_maximum_mw;
    }
    return cost;
  }

  double dearest_price() const override {
    double price = 0;
    for (int step = 0; step < system_.hours; ++step) {
      price = std::max(
          {price, std::abs(unit().generation_price[step]), std::abs(unit().pump_price[step])});
    }
    return price;
  }

  std::string describe_infeasibility() const override {
    return "storage unit '" + unit().name + "': no operation keeps its level within its limits";
  }

  std::unique_ptr<Subproblem> subproblem() const override {
    return std::make_unique<PricedBlock>(system_, *this);
  }
  double estimated_work() const override { return PricedBlock::estimated_work(system_.hours); }

  std::unique_ptr<const Block> add_block(Wiring& wiring) const override {
    return std::make_unique<StoreBlock>(system_, store_, wiring);
  }

  void add_held(const Plan& plan, Wiring& wiring) const override {
    for (int step = 0; step < system_.hours; ++step) {
      const double generating = plan[Store::generating][step];
      const double pumping = plan[Store::pumping][step];
      wiring.add_fixed({store_.site, Channels::output, step, generating - pumping});
      wiring.add_fixed({store_.site, Channels::room, step, plan[Store::reserve][step]});
      wiring.add_fixed({store_.site, system_.sites.channels.level, step, plan[Store::level][step]});
      wiring.lp().add_to_objective(unit().generation_price[step] * generating +
                                   unit().pump_price[step] * pumping);
    }
  }

  int burden() const override { return static_cast<int>(system_.hours / steps_of_one_burden); }

  /// Pumping and generating are netted where they may not go together. The levels stay.
  Plan rounded(Plan mean, const Prices& /*prices*/, std::vector<double>& owed_mw) const override {
    for (int step = 0; step < system_.hours; ++step) {
      double& generating = mean[Store::generating][step];
      double& pumping = mean[Store::pumping][step];
      if (!unit().pumps_while_generating) {
        const double drawn = generating - unit().efficiency * pumping;
        owed_mw[step] += generating - pumping;
        generating = std::max(0.0, drawn);
        pumping = std::max(0.0, -drawn) / unit().efficiency;
        owed_mw[step] -= generating - pumping;
      }
      mean[Store::reserve][step] =
          model::is_out(unit(), step)
              ? 0
              : std::max(0.0, std::min(unit().maximum_mw - generating, mean[Store::level][step]));
    }
    return mean;
  }

  void write(const Plan& plan, Operation& operation) const override {
    Schedule& schedule = operation.schedule;
    schedule.storage_mw.resize(system_.problem.storage.size());
    schedule.storage_fill.resize(any_states_level_ ? system_.problem.storage.size() : 0);
    std::vector<double> mw;
    std::vector<double> fill;
    for (int step = 0; step < system_.hours; ++step) {
      mw.push_back(tidy(plan[Store::generating][step] - plan[Store::pumping][step]));
      const double level = store_.floor_mwh + plan[Store::level][step];
      fill.push_back(unit().maximum_mwh > 0 ? level / unit().maximum_mwh : 0);
    }
    schedule.storage_mw[store_.number] = std::move(mw);
    if (model::states_level(unit())) {
      schedule.storage_fill[store_.number] = std::move(fill);
    }
  }

  bool copy_to(Case& part) const override {
    part.storage.push_back(unit());
    return true;
  }

 private:
  const StorageUnit& unit() const { return store_.unit; }

  const System& system_;
  Store store_;
  bool any_states_level_;
};

}  // namespace

void add_storage_units(System& system) {
  const bool any_states_level = std::ranges::any_of(system.problem.storage, model::states_level);
  // Stores on other islands are reached only through links.
  const double rest_mw = capacity_of(system);
  const auto island_of = [&](int index) {
    return system.grid->island_of(
        system.sites.all[system.sites.of(ResourceKind::storage, index)].bus);
  };
  const std::vector<StorageUnit>& units = system.problem.storage;
  for (int index = 0; index < std::ssize(units); ++index) {
    double others_mw = rest_mw;
    for (int other = 0; other < std::ssize(units); ++other) {
      if (other != index && island_of(other) == island_of(index)) {
        others_mw += units[other].maximum_mw + units[other].pump_maximum_mw;
      }
    }
    system.resources.push_back(
        std::make_unique<Storage>(system, index, others_mw, any_states_level));
  }
}

}  // namespace penstock::resources
