// The products of a hydro unit, storage unit or reservoir fit in its room. As rows of the pool,
// these limits leave the water's own subproblem as simple as it is without products.

#include <fmt/format.h>

#include "couplings/family.hpp"

namespace penstock::couplings {
namespace {

class WaterRoom final : public Family {
 public:
  explicit WaterRoom(const System& system) : system_(system) {}

  std::vector<Row> first_rows() const override {
    const Case& problem = system_.problem;
    std::vector<Row> rows;
    for (int site = 0; site < system_.sites.served; ++site) {
      const auto& [bus, gives_reserve, weights, kind, owner] = system_.sites.all[site];
      if (owner < 0) {
        continue;
      }
      const std::vector<resources::ProductOffer> offers = resources::product_offers(
          problem, kind == ResourceKind::hydro     ? problem.hydro[owner].reserve_offers
                   : kind == ResourceKind::storage ? problem.storage[owner].reserve_offers
                                                   : problem.reservoirs[owner].reserve_offers);
      add(site, offers, {Direction::up, Channels::room}, rows);
      if (kind != ResourceKind::storage) {
        add(site, offers, {Direction::down, Channels::output}, rows);
        continue;
      }
      const StorageUnit& store = problem.storage[owner];
      add(site, offers, {Direction::down, Channels::output, 1, store.pump_maximum_mw}, rows);
      add(site, offers,
          {Direction::down, system_.sites.channels.level, -1 / store.efficiency,
           (store.maximum_mwh - store.minimum_mwh) / store.efficiency},
          rows);
    }
    return rows;
  }

  std::string describe_miss(const Row&, double missing_mw) const override {
    return fmt::format("water lacks {:.6g} MW of room for its reserve products", missing_mw);
  }

 private:
  /// `weight` times the channel, plus `fixed_mw`.
  struct Room {
    Direction direction = Direction::up;
    int channel = 0;
    double weight = 1;
    double fixed_mw = 0;
  };

  void add(int site, const std::vector<resources::ProductOffer>& offers, const Room& room,
           std::vector<Row>& rows) const {
    const auto form = std::make_shared<Form>();
    const auto weigh = [&](int channel, double weight) {
      form->parts.push_back(part_by_site(system_, channel, [](auto&) { return 0.0; }));
      form->parts.back().weights[site] = weight;
    };
    double size_mw = 0;
    for (const resources::ProductOffer& offer : offers) {
      if (offer.direction == room.direction) {
        weigh(system_.sites.channels.product(offer.product), -1);
        size_mw += std::min(offer.most_mw, system_.capacity_mw);
      }
    }
    if (size_mw == 0) {
      return;
    }
    weigh(room.channel, room.weight);
    const int subject = static_cast<int>(rows.size()) / system_.hours;
    for (int step = 0; step < system_.hours; ++step) {
      rows.push_back({{.subject = subject, .step = step},
                      step + 1,
                      form,
                      -room.fixed_mw,
                      unlimited,
                      unlimited,
                      size_mw});
    }
  }

  const System& system_;
};

}  // namespace

std::unique_ptr<Family> make_water_room(const System& system) {
  return std::make_unique<WaterRoom>(system);
}

}  // namespace penstock::couplings
