#include "primal/construction.hpp"

#include <fmt/core.h>

#include "primal/local_search.hpp"

namespace penstock::primal {

std::int64_t construct(Dispatch& dispatch, const Prices& multipliers,
                       const std::function<bool()>& should_stop) {
  const System& system = dispatch.system();
  const double full = Dispatch::full_margin(system);
  std::int64_t work = 0;
  for (double margin = 0.02 * system.price_scale;;) {
    dispatch.price_imbalance(multipliers, margin);
    dispatch.solve();
    if (!should_stop()) {
      LocalSearch search(dispatch, multipliers, 0, 1);
      search.descend({0, system.hours});
      work += search.work();
    }
    if (margin == full) {
      return work;
    }
    margin *= margin > 3 * system.price_scale ? 10 : 3;
    margin = dispatch.total_imbalance_mw() < balanced_mw ? full : std::min(margin, full);
  }
}

std::string describe_imbalance(const Dispatch& dispatch) {
  constexpr int most_listed = 8;
  std::string text;
  int count = 0;
  for (int hour = 0; hour < dispatch.system().hours; ++hour) {
    const double shortage = dispatch.shortage_mw(hour);
    const double reserve = dispatch.reserve_shortage_mw(hour);
    if ((std::abs(shortage) < balanced_mw && reserve < balanced_mw) || ++count > most_listed) {
      continue;
    }
    text += fmt::format("\nhour {}: ", hour + 1);
    if (reserve >= balanced_mw) {
      text += fmt::format("reserve is short by {:.6g} MW", reserve);
    } else if (shortage > 0) {
      text += fmt::format("demand and reserve are short by {:.6g} MW", shortage);
    } else {
      text += fmt::format("output exceeds demand by {:.6g} MW", -shortage);
    }
  }
  if (count > most_listed) {
    text += fmt::format("\nand {} more hours", count - most_listed);
  }
  return count == 0
             ? text
             : "the nearest schedule found, given ramps and minimum times, misses in:" + text;
}

}  // namespace penstock::primal
