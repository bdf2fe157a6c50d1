#include "primal/search/construction.hpp"

#include <fmt/core.h>

namespace penstock::primal {
namespace {

// In typical prices.
constexpr double opening_margin = 0.02;
constexpr double stage_water_stiffness = 0.15;

constexpr double stage_growth = 3.5;
constexpr double stage_attempts = 2;
/// A trace of imbalance can cost less than the start that would end it, even at the full margin.
constexpr double widest_in_full_margins = 1000;

}  // namespace

double first_margin(const System& system) { return opening_margin * system.price_scale; }

std::optional<double> advance(Dispatch& dispatch, const Prices& multipliers, double margin,
                              bool hurry, parallel::Crew* crew) {
  const System& system = dispatch.system();
  const double full = Dispatch::full_margin(system);
  dispatch.price_imbalance(multipliers, hurry ? std::max(margin, full) : margin);
  dispatch.solve();
  if (hurry) {
    return std::nullopt;
  }
  Descent(dispatch, multipliers, crew)
      .settle({0, system.hours}, stage_water_stiffness * system.price_scale,
              static_cast<int>(stage_attempts));
  const bool balanced = dispatch.total_imbalance_mw() < balanced_mw;
  if (balanced) {
    return advance(dispatch, multipliers, margin, true, crew);
  }
  if (margin >= widest_in_full_margins * full) {
    return std::nullopt;
  }
  return margin * (margin > 3 * system.price_scale ? 10 : stage_growth);
}

void construct(Dispatch& dispatch, const Prices& multipliers,
               const std::function<bool()>& should_stop) {
  for (std::optional<double> margin = first_margin(dispatch.system()); margin;) {
    margin = advance(dispatch, multipliers, *margin, should_stop(), nullptr);
  }
}

Dispatch::Completed with_prices(Dispatch dispatch, Schedule schedule) {
  for (int unit = 0; unit < dispatch.system().units(); ++unit) {
    dispatch.commit(unit, schedule.thermal_on[unit]);
  }
  dispatch.solve();
  std::optional<Dispatch::Completed> completed = dispatch.complete();
  Dispatch::Completed priced = completed ? std::move(*completed) : dispatch.read_out();
  priced.schedule = std::move(schedule);
  return priced;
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
