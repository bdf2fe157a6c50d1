// A resource's products fit in its room. As rows of the pool, these limits leave its subproblem as
// simple as it is without products.

#include <fmt/format.h>

#include "couplings/family.hpp"

namespace penstock::couplings {
namespace {

class ProductRooms final : public Family {
 public:
  explicit ProductRooms(const System& system) : system_(system) {}

  std::vector<Row> first_rows() const override {
    std::vector<Row> rows;
    for (const auto& resource : system_.resources) {
      for (const resources::ProductRoom& room : resource->product_rooms()) {
        for (const Limit& limit : room.limits) {
          add(room.site, room.offers, limit, rows);
        }
      }
    }
    return rows;
  }

  std::string describe_miss(const Row&, double missing_mw) const override {
    return fmt::format("water lacks {:.6g} MW of room for its reserve products", missing_mw);
  }

 private:
  using Limit = resources::ProductRoom::Limit;

  void add(int site, const std::vector<resources::ProductOffer>& offers, const Limit& room,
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

std::unique_ptr<Family> make_product_rooms(const System& system) {
  return std::make_unique<ProductRooms>(system);
}

}  // namespace penstock::couplings
