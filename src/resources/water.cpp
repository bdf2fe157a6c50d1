#include "resources/water.hpp"

#include "resources/river/river.hpp"
#include "resources/water_lp.hpp"

namespace penstock::resources {
namespace {

class StorageSubproblem final : public WaterSubproblem {
 public:
  StorageSubproblem(const System& system, int unit) { add_storage(block_, system, unit); }

  double solve(const SiteTable& prices, const Give& give) override {
    return block_.solve(prices, give);
  }
  std::int64_t work() const override { return block_.work(); }

 private:
  PricedBlock block_;
};

/// A basin that is no network.
class BasinSubproblem final : public WaterSubproblem {
 public:
  BasinSubproblem(const System& system, const Basin& basin, double constant)
      : system_(system),
        basin_(add_basin(block_, system, basin)),
        mean_plans_(basin.reservoirs.size() + basin.pumps.size()) {
    block_.lp().add_to_objective(constant);
  }

  double solve(const SiteTable& prices, const Give& give) override {
    const double value = block_.solve(prices, give);
    const std::vector<WaterPlan> plans = plans_of(block_.lp(), system_, basin_);
    for (std::size_t k = 0; k < plans.size(); ++k) {
      mean_plans_[k].follow(plans[k]);
    }
    return value;
  }
  std::int64_t work() const override { return block_.work(); }
  std::span<const WaterPlan> mean_plans() const override { return mean_plans_; }

 private:
  const System& system_;
  PricedBlock block_;
  BasinBlock basin_;
  std::vector<WaterPlan> mean_plans_;
};

}  // namespace

std::vector<int> members_of(const System& system, const Basin& basin) {
  std::vector<int> members = basin.reservoirs;
  for (const int pump : basin.pumps) {
    members.push_back(static_cast<int>(system.problem.reservoirs.size()) + pump);
  }
  return members;
}

void WaterPlan::follow(const WaterPlan& latest) {
  constexpr double recency = 0.1;
  gain = mw.empty() ? latest.gain : gain + recency * (latest.gain - gain);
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
  const Basin& basin = system.ways.basins[index - stores];
  const double constant = index == stores ? system.ways.future.constant : 0;
  if (basin.is_network) {
    return std::make_unique<RiverSubproblem>(system, basin, constant);
  }
  return std::make_unique<BasinSubproblem>(system, basin, constant);
}

}  // namespace penstock::resources
