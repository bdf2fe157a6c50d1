#include "primal/estimate/quotes.hpp"

namespace penstock::primal {

double Quotes::least_room_price(int hour) const {
  const System& system = dispatch_.system();
  const int row = dispatch_.pool().reserve_row(hour);
  if (dispatch_.lp().activity(row) > dispatch_.pool()[row].lower + 1e-6) {
    return 0;
  }
  double least = unlimited;
  for (int unit = 0; unit < system.units(); ++unit) {
    if (system.sites.all[system.site_of_unit(unit)].gives_reserve) {
      least = std::min(least, dispatch_.room_price(unit, hour, Direction::up).value_or(unlimited));
    }
  }
  return least < unlimited ? least : 0;
}

void Quotes::read(Hours window) {
  const System& system = dispatch_.system();
  const couplings::Pool& pool = dispatch_.pool();
  window_ = window;
  if (pool.size() == pool.first_other()) {
    return;
  }
  const int served = system.sites.served;
  others_ = {system.sites.channels.first_cut, window.end - window.begin, served, served};
  for (int row = pool.first_other(); row < pool.size(); ++row) {
    const double price = dispatch_.coupled().dual(row);
    const int end = price == 0 ? 0 : std::min(window.end, pool[row].end);
    for (int hour = std::max(window.begin, pool[row].begin()); hour < end; ++hour) {
      for (const auto& [channel, weights] : pool[row].form->parts) {
        const std::span<double> paid = others_.at(channel, hour - window.begin);
        for (int site = 0; site < served; ++site) {
          paid[site] += price * weights[site];
        }
      }
    }
  }
  common_room_.clear();
  for (int hour = window.begin; hour <= window.end && !system.problem.reserve_products.empty();
       ++hour) {
    common_room_.push_back(hour < system.hours ? least_room_price(hour) : 0);
  }
}

}  // namespace penstock::primal
