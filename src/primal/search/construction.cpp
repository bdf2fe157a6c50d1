#include "primal/search/construction.hpp"

#include <fmt/format.h>

#include <stdexcept>

#include "primal/tuning.hpp"
#include "resources/river/spill.hpp"

namespace penstock::primal {

double first_margin(const System& system) { return tuning::opening_margin * system.price_scale; }

std::optional<double> advance(Dispatch& dispatch, const RowPrices& multipliers, double margin,
                              bool hurry, parallel::Crew* crew) {
  const System& system = dispatch.system();
  const double full = Dispatch::full_margin(system);
  dispatch.price_imbalance(multipliers, hurry ? std::max(margin, full) : margin);
  const int threads = crew == nullptr ? 1 : crew->useful_threads();
  dispatch.enforce_all_rows(threads);
  if (hurry || !dispatch.is_sound()) {
    return std::nullopt;
  }
  Descent(dispatch, multipliers, crew)
      .settle({0, system.hours}, tuning::stage_water_stiffness * system.price_scale,
              tuning::stage_attempts);
  if (dispatch.total_imbalance_mw() < balanced_mw) {
    dispatch.enforce_all_rows(threads);
  }
  if (dispatch.total_imbalance_mw() < balanced_mw) {
    return advance(dispatch, multipliers, margin, true, crew);
  }
  return wider_margin(system, margin);
}

std::optional<double> wider_margin(const System& system, double margin) {
  if (margin >= tuning::widest_in_full_margins * Dispatch::full_margin(system)) {
    return std::nullopt;
  }
  return margin * (margin > tuning::wide_margin * system.price_scale ? tuning::wide_stage_growth
                                                                     : tuning::stage_growth);
}

void construct(Dispatch& dispatch, const RowPrices& multipliers,
               const std::function<bool()>& should_stop) {
  for (std::optional<double> margin = first_margin(dispatch.system()); margin;) {
    margin = advance(dispatch, multipliers, *margin, should_stop(), nullptr);
  }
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
  resources::keep_unneeded_spill(dispatch.system(), priced.reservoir_water_values, schedule);
  priced.schedule = std::move(schedule);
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
