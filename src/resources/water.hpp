#pragma once

#include <cstdint>
#include <memory>
#include <span>
#include <vector>

#include "penstock/result.hpp"
#include "resources/priced_block.hpp"
#include "resources/system.hpp"

namespace penstock::resources {

/// How a hydro group, a reservoir or a pump is run, hour by hour.
struct WaterPlan {
  std::vector<double> mw;
  std::vector<double> release;  ///< of a reservoir; a pump's flow
  std::vector<double> value;    ///< of water: by hour, or for a hydro group by budget
  double gain = 0;              ///< a reservoir's final less its initial volume

  /// Moves this running mean towards the latest plan. A mean of feasible plans is feasible too,
  /// hydro minimums aside.
  void follow(const WaterPlan& latest);
  void fields(auto& archive) { archive(mw, release, value, gain); }
};

/// The subproblem of one storage unit or basin. Each solve starts from the last one's answer.
class WaterSubproblem {
 public:
  virtual ~WaterSubproblem() = default;

  /// Gives its output and room. Returns a proven lower bound on future cost less earnings, or
  /// infinity if no operation keeps the limits.
  virtual double solve(const SiteTable& prices, const Give& give) = 0;
  virtual std::int64_t work() const = 0;
  /// For a basin: the running means of the answers of its `members`.
  virtual std::span<const WaterPlan> mean_plans() const { return {}; }
};

/// A basin's reservoirs, upstream first, and then its pumps, which are numbered after all
/// reservoirs.
std::vector<int> members_of(const System& system, const Basin& basin);
inline std::size_t basin_members(const System& system) {
  return system.problem.reservoirs.size() + system.problem.pumps.size();
}

/// Storage units are numbered first, then basins. The first basin bears the future cost's constant.
std::unique_ptr<WaterSubproblem> make_water_subproblem(const System& system, int index);

}  // namespace penstock::resources
