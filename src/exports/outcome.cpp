#include "exports/outcome.hpp"

#include <cmath>

#include "audit/audit.hpp"
#include "model/scenarios.hpp"

namespace penstock::exports {
namespace {

bool hides_overloads(const Outcome& outcome) {
  constexpr double half_a_cent = 0.005;
  return !outcome.problem.lines.empty() &&
         std::abs(outcome.priced.cost - outcome.accounts.total_cost()) > half_a_cent;
}

}  // namespace

std::span<const double> Outcome::energy_price(int bus) const {
  return problem.buses.empty() ? priced.marginal_prices.energy
                               : row_of(priced.shadow_prices.buses, bus);
}

void for_each_outcome(const Case& problem, const Result& result, Lines lines,
                      const std::function<void(const Outcome&)>& use, std::optional<int> only) {
  const model::Wiring wiring(problem);
  std::optional<model::Auditor> auditor;
  const auto complete_and_use = [&](Outcome outcome) {
    if (outcome.schedule != nullptr && lines != Lines::included) {
      outcome.accounts = model::accounts_without_lines(outcome.problem, *outcome.schedule);
    }
    if (outcome.schedule != nullptr &&
        (lines == Lines::included || (lines == Lines::if_overloaded && hides_overloads(outcome)))) {
      outcome.accounts = (auditor ? *auditor : auditor.emplace(problem))
                             .accounts(*outcome.schedule, outcome.index);
    }
    use(outcome);
  };
  if (problem.scenarios.empty()) {
    complete_and_use(
        {0, "", 1, problem, wiring, result.schedule ? &*result.schedule : nullptr,
         ScenarioResult{result.cost.value_or(0), result.marginal_prices, result.shadow_prices,
                        result.hydro_water_values, result.reservoir_water_values},
         result.multipliers});
    return;
  }
  const std::vector<double> probabilities = model::probabilities(problem);
  const ScenarioResult unpriced;
  for (int s = only.value_or(0); s < (only ? *only + 1 : std::ssize(probabilities)); ++s) {
    complete_and_use({s, problem.scenarios[s].name, probabilities[s],
                      model::scenario_case(problem, s), wiring,
                      result.schedule ? &result.schedule->scenarios.at(s) : nullptr,
                      s < std::ssize(result.scenarios) ? result.scenarios[s] : unpriced, Prices()});
  }
}

}  // namespace penstock::exports
