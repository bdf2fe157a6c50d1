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
