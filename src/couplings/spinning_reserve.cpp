// The room that upward products leave covers the case's `reserves`, in each step.

#include <fmt/format.h>

#include "couplings/family.hpp"

namespace penstock::couplings {
namespace {

class SpinningReserve final : public Family {
 public:
  explicit SpinningReserve(const System& system) : system_(system) {}

  std::vector<Row> first_rows() const override {
    const Case& problem = system_.problem;
    const auto form = std::make_shared<Form>();
    const auto add = [&](int channel, double weight) {
      form->parts.push_back(part_by_site(system_, channel, [&](const resources::Site& site) {
        return site.gives_reserve ? weight : 0;
      }));
    };
    add(Channels::room, 1);
    for (int product = 0; product < std::ssize(problem.reserve_products); ++product) {
      if (problem.reserve_products[product].direction == Direction::up) {
        add(system_.sites.channels.product(product), -1);
      }
    }
    const double size_mw = typical_mw(problem.demand_mw);
    std::vector<Row> rows;
    for (int step = 0; step < system_.hours; ++step) {
      rows.push_back({{.step = step},
                      step + 1,
                      form,
                      problem.reserve_mw[step],
                      unlimited,
                      unlimited,
                      size_mw});
    }
    return rows;
  }

  std::string describe_miss(const Row&, double missing_mw) const override {
    return fmt::format("reserve is short by {:.6g} MW", missing_mw);
  }

 private:
  const System& system_;
};

}  // namespace

std::unique_ptr<Family> make_spinning_reserve(const System& system) {
  return std::make_unique<SpinningReserve>(system);
}

}  // namespace penstock::couplings
