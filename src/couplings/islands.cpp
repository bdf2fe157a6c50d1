// Each island but the first balances by itself. The balance of the whole then settles the first.

#include <fmt/format.h>

#include <cmath>

#include "couplings/family.hpp"

namespace penstock::couplings {
namespace {

class Islands final : public Family {
 public:
  explicit Islands(const System& system) : system_(system), grid_(*system.grid) {}

  std::vector<Row> first_rows() const override {
    HourlyTable demand(grid_.islands(), std::vector<double>(system_.hours));
    for (int bus = 0; bus < grid_.buses() && grid_.islands() > 1; ++bus) {
      for (int step = 0; step < system_.hours; ++step) {
        demand[grid_.island_of(bus)][step] += system_.demand_at(bus, step);
      }
    }
    std::vector<Row> rows;
    for (int island = 1; island < grid_.islands(); ++island) {
      const auto form = std::make_shared<Form>(
          Form{{part_by_site(system_, Channels::output, [&](const resources::Site& site) {
            return grid_.island_of(site.bus) == island ? 1.0 : 0.0;
          })}});
      const double size_mw = typical_mw(demand[island]);
      for (int step = 0; step < system_.hours; ++step) {
        const double mw = demand[island][step];
        rows.push_back(
            {{.subject = island, .step = step}, step + 1, form, mw, mw, unlimited, size_mw});
      }
    }
    return rows;
  }

  std::string describe_miss(const Row& row, double missing_mw) const override {
    return fmt::format("the island of bus '{}' has {:.6g} MW too {}",
                       system_.problem.buses[grid_.reference_of(row.id.subject)].name,
                       std::abs(missing_mw), missing_mw > 0 ? "little" : "much");
  }

 private:
  const System& system_;
  const network::Grid& grid_;
};

}  // namespace

std::unique_ptr<Family> make_islands(const System& system) {
  return std::make_unique<Islands>(system);
}

}  // namespace penstock::couplings
