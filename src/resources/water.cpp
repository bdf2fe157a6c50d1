#include "resources/water.hpp"

#include "resources/river/river.hpp"
#include "resources/water_lp.hpp"

namespace penstock::resources {
namespace {

class StorageSubproblem final : public WaterSubproblem {
 public:
  StorageSubproblem(const System& system, int unit) : system_(system) {
    add_open_hourly_rows(lp_, system);
    add_storage(lp_, system, unit);
  }

  double solve(const Prices& prices, std::span<double> mw, std::span<double> reserve_mw) override {
    for (int hour = 0; hour < system_.hours; ++hour) {
      lp_.set_row_reward(supply_row(hour), prices.energy[hour]);
      lp_.set_row_reward(reserve_row(system_, hour), prices.reserve[hour]);
    }
    if (lp_.solve() == lp::Outcome::infeasible) {
      return lp::infinity;
    }
    for (int hour = 0; hour < system_.hours; ++hour) {
      mw[hour] = lp_.activity(supply_row(hour));
      reserve_mw[hour] = lp_.activity(reserve_row(system_, hour));
    }
    return lp_.proven_bound();
  }

  std::int64_t work() const override { return lp_.work(); }

 private:
  const System& system_;
  lp::Simplex lp_;
};

}  // namespace

void WaterPlan::follow(const WaterPlan& latest) {
  constexpr double recency = 0.1;
  for (const auto series : {&WaterPlan::mw, &WaterPlan::release, &WaterPlan::value}) {
    std::vector<double>& mean = this->*series;
    if (mean.empty()) {
      mean = latest.*series;
    }
    for (std::size_t k = 0; k < mean.size(); ++k) {
      mean[k] += recency * ((latest.*series)[k] - mean[k]);
    }
  }
}

std::unique_ptr<WaterSubproblem> make_water_subproblem(const System& system, int index) {
  const int stores = static_cast<int>(system.problem.storage.size());
  if (index < stores) {
    return std::make_unique<StorageSubproblem>(system, index);
  }
  return std::make_unique<RiverSubproblem>(system, index - stores);
}

}  // namespace penstock::resources
