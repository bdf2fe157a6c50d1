#include "primal/search/construction.hpp"

#include <fmt/format.h>

#include <stdexcept>

#include "primal/search/own_space.hpp"
#include "primal/tuning.hpp"
#include "resources/kinds.hpp"

namespace penstock::primal {

void construct(SearchSpace& space, const std::function<bool()>& should_stop) {
  const System& system = space.dispatch().system();
  const double full = Dispatch::full_margin(system);
  double margin = tuning::opening_margin * system.price_scale;
  while (!should_stop()) {
    space.price_imbalance(margin);
    if (!space.score().is_sound()) {
      return;
    }
    Descent(space).descend({0, system.hours}, tuning::stage_water_stiffness * system.price_scale,
                           tuning::stage_attempts, false);
    if (space.score().is_balanced()) {
      space.enforce_all_rows();
    }
    if (space.score().is_balanced() || margin >= tuning::widest_in_full_margins * full) {
      break;
    }
    margin *= margin > tuning::wide_margin * system.price_scale ? tuning::wide_stage_growth
                                                                : tuning::stage_growth;
  }
  space.price_imbalance(std::max(margin, full));
}

void construct(Dispatch& dispatch, const RowPrices& multipliers,
               const std::function<bool()>& should_stop) {
  OwnSpace space(dispatch, multipliers);
  construct(space, should_stop);
}

Dispatch::Completed with_prices(Dispatch dispatch, Schedule schedule) {
  for (int unit = 0; unit < dispatch.system().units(); ++unit) {
    dispatch.commit(unit, schedule.thermal_on[unit]);
  }
  dispatch.enforce_all_rows();
  std::optional<Dispatch::Completed> completed = dispatch.complete();
  Dispatch::Completed priced = completed ? std::move(*completed) : dispatch.read_out();
  if (!dispatch.is_sound()) {
    throw std::runtime_error(
        "the dispatch LP failed on a schedule's commitment, so it has no prices");
  }
  priced.schedule = std::move(schedule);
  resources::tidy_up(dispatch.system(), priced);
  return priced;
}

std::string describe_imbalance(const Dispatch& dispatch) {
  constexpr int most_listed = 8;
  if (!dispatch.is_sound()) {
    return "the dispatch LP could not be solved";
  }
  const couplings::Pool& pool = dispatch.pool();
  std::vector<std::pair<int, double>> misses;
  for (int hour = 0; hour < dispatch.system().hours; ++hour) {
    const double reserve = dispatch.reserve_shortage_mw(hour);
    misses.emplace_back(reserve >= balanced_mw
                            ? std::pair(pool.reserve_row(hour), reserve)
                            : std::pair(pool.balance_row(hour), dispatch.shortage_mw(hour)));
  }
  for (int row = pool.first_other(); row < pool.size(); ++row) {
    misses.emplace_back(row, dispatch.coupled().missing_mw(row));
  }
  std::erase_if(misses, [](const auto& miss) { return std::abs(miss.second) < balanced_mw; });
  const int count = static_cast<int>(misses.size());
  std::string text;
  for (const auto& [row, mw] : std::span(misses).first(std::min(count, most_listed))) {
    const int first = pool[row].begin() + 1;
    text += first == pool[row].end ? fmt::format("\nhour {}: ", first)
                                   : fmt::format("\nhours {}-{}: ", first, pool[row].end);
    text += pool.describe_miss(row, mw);
  }
  if (count > most_listed) {
    text += fmt::format("\nand {} more", count - most_listed);
  }
  return count == 0
             ? text
             : "the nearest schedule found, given ramps and minimum times, misses in:" + text;
}

}  // namespace penstock::primal
