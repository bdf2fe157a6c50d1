// The duals of the pool's rows, as users read them.

#include <tuple>

#include "couplings/pool.hpp"

namespace penstock::couplings {
namespace {

/// Where nothing has demand, the buses count alike.
class MeanPrice {
 public:
  void add(double price, double demand_mw) {
    const double weight = std::max(demand_mw, 1e-12);
    paid_ += weight * price;
    weight_ += weight;
  }
  double value() const { return paid_ / weight_; }

 private:
  double paid_ = 0;
  double weight_ = 0;
};

void add_bus_prices(const System& system, const SiteTable& local, ShadowPrices& shadow,
                    Prices& prices) {
  const network::Grid& grid = *system.grid;
  shadow.buses.assign(grid.buses(), std::vector<double>(system.hours));
  shadow.islands.assign(grid.islands(), std::vector<double>(system.hours));
  for (int step = 0; step < system.hours; ++step) {
    MeanPrice overall;
    std::vector<MeanPrice> islands(grid.islands());
    for (int bus = 0; bus < grid.buses(); ++bus) {
      const double price = local(Channels::output, step, system.sites.of_bus[bus]);
      shadow.buses[bus][step] = price;
      overall.add(price, system.demand_at(bus, step));
      islands[grid.island_of(bus)].add(price, system.demand_at(bus, step));
    }
    prices.energy[step] = overall.value();
    for (int island = 0; island < grid.islands(); ++island) {
      shadow.islands[island][step] = islands[island].value();
    }
  }
}

}  // namespace

ShadowPrices Pool::report(std::span<const double> duals, const SiteTable& given,
                          Prices& prices) const {
  const Case& problem = system_->problem;
  ShadowPrices shadow;
  shadow.products.assign(problem.reserve_products.size(), std::vector<double>(problem.hours));
  for (const Constraint& constraint : problem.constraints) {
    const int length = steps_in_period(constraint, problem.hours);
    shadow.constraints.emplace_back((problem.hours + length - 1) / length);
  }
  for (int row = first_other(); row < size(); ++row) {
    families_[rows_[row].id.family]->report(rows_[row], duals[row], given, shadow);
  }
  std::ranges::sort(shadow.limits, {}, [](const BindingLimit& limit) {
    return std::tuple(limit.step, limit.line, limit.outage);
  });
  if (!problem.buses.empty()) {
    SiteTable local = system_->site_table();
    price(duals, local);
    add_bus_prices(*system_, local, shadow, prices);
  }
  return shadow;
}

}  // namespace penstock::couplings
