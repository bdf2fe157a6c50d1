#pragma once

#include <cstdint>
#include <memory>
#include <span>
#include <vector>

#include "penstock/result.hpp"
#include "resources/priced_block.hpp"
#include "resources/system.hpp"

namespace penstock::resources {

/// How a hydro group or a reservoir is run, hour by hour.
struct WaterPlan {
  std::vector<double> mw;
  std::vector<double> release;  ///< of a reservoir
  std::vector<double> value;    ///< of water: by hour, or for a hydro group by budget

  /// Moves this running mean towards the latest plan. A mean of feasible plans is feasible too,
  /// hydro minimums aside.
  void follow(const WaterPlan& latest);
  void fields(auto& archive) { archive(mw, release, value); }
};

/// The subproblem of one storage unit or river. Each solve starts from the last one's answer.
class WaterSubproblem {
 public:
  virtual ~WaterSubproblem() = default;

  /// Gives its output and room. Returns a proven lower bound on minus the earnings, or infinity if
  /// no operation keeps the limits.
  virtual double solve(const SiteTable& prices, const Give& give) = 0;
  virtual std::int64_t work() const = 0;
  /// For a river: the running mean of each reservoir's answers, upstream first.
  virtual std::span<const WaterPlan> mean_plans() const { return {}; }
};

/// Storage units are numbered first, then rivers.
std::unique_ptr<WaterSubproblem> make_water_subproblem(const System& system, int index);

}  // namespace penstock::resources
