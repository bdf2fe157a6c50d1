#include "resources/priced_block.hpp"

#include <map>

namespace penstock::resources {

PricedBlock::PricedBlock(const System& system, const Resource& resource) {
  lp_.heed(system.stop);
  block_ = resource.add_block(*this);
}

int PricedBlock::add_column(std::span<const Gift> gifts, std::span<const lp::Entry> own,
                            const lp::Range& range, double unit_cost) {
  const int column = lp_.add_column(own, range, unit_cost);
  if (!gifts.empty()) {
    paid_.push_back({column, unit_cost, {gifts.begin(), gifts.end()}});
  }
  return column;
}

double PricedBlock::solve(const SiteTable& prices, const Give& give) {
  const auto earnings = [&](std::span<const Gift> gifts) {
    double sum = 0;
    for (const auto& [site, channel, step, amount] : gifts) {
      sum += amount * prices(channel, step, site);
    }
    return sum;
  };
  for (const auto& [column, own_cost, gifts] : paid_) {
    lp_.set_unit_cost(column, own_cost - earnings(gifts));
  }
  // The bound of any duals holds, and what a stalled solve gives only steers the next prices.
  if (lp_.solve() == lp::Outcome::infeasible) {
    return lp::infinity;
  }
  std::map<std::pair<int, int>, std::vector<double>> given;
  const auto add = [&](std::span<const Gift> gifts, double times) {
    for (const auto& [site, channel, step, amount] : gifts) {
      given.try_emplace({site, channel}, prices.steps()).first->second[step] += times * amount;
    }
  };
  add(fixed_, 1);
  for (const Paid& paid : paid_) {
    add(paid.gifts, lp_.value(paid.column));
  }
  for (const auto& [where, amounts] : given) {
    give(where.first, where.second, amounts);
  }
  return lp_.proven_bound() - earnings(fixed_);
}

}  // namespace penstock::resources
