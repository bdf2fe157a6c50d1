#include <algorithm>
#include <map>
#include <tuple>

#include "model/scenarios.hpp"
#include "model/steps.hpp"
#include "study/evaluation/evaluation.hpp"
#include "study/horizon/hydro_share.hpp"
#include "study/plan/uncertainty.hpp"

namespace penstock::study {
namespace {

struct WeightedSum {
  Series own;  // the case's, which holds in the scenarios that do not replace it
  Series sum;
  double probability = 0;

  void add(double weight, const Series& values) {
    std::vector<double> added(std::max(sum.values().size(), values.values().size()));
    for (int step = 0; step < std::ssize(added); ++step) {
      added[step] = sum[step] + weight * values[step];
    }
    sum = sum.is_constant() && values.is_constant() ? Series(added[0]) : Series(std::move(added));
    probability += weight;
  }
};

/// A mean can miss by rounding what holds in every scenario, and fall where a unit cannot run.
void make_usable(Case& mean) {
  for (RenewableUnit& unit : mean.renewables) {
    if (!unit.minimum_mw.is_constant() || !unit.maximum_mw.is_constant()) {
      std::vector<double> least(mean.hours);
      for (int step = 0; step < mean.hours; ++step) {
        least[step] = std::min(unit.minimum_mw[step], unit.maximum_mw[step]);
      }
      unit.minimum_mw = std::move(least);
    } else {
      unit.minimum_mw = std::min(unit.minimum_mw[0], unit.maximum_mw[0]);
    }
  }
  for (HydroUnit& unit : mean.hydro) {
    std::size_t index = 0;
    for (const model::Budget& budget : budgets_of(unit, mean)) {
      unit.energy_mwh[index++] = nearest_usable_energy(unit, budget, model::step_hours(mean));
    }
  }
}

}  // namespace

Case mean_case(const Case& problem) {
  Case mean = model::without_scenarios(problem);
  const std::vector<double> probabilities = model::probabilities(problem);
  std::map<std::tuple<std::string, std::string, std::string>, WeightedSum> sums;
  for (int scenario = 0; scenario < std::ssize(problem.scenarios); ++scenario) {
    const Case plain = model::scenario_case(problem, scenario);
    const std::vector<Variation> varied = variations_between(mean, plain);
    const std::vector<Variation> own = variations_between(plain, mean);
    for (std::size_t index = 0; index < varied.size(); ++index) {
      const auto& [group, name, key, values] = varied[index];
      WeightedSum& sum = sums[{group, name, key}];
      sum.own = own[index].values;
      sum.add(probabilities[scenario], values);
    }
  }
  Scenario means;
  for (auto& [place, sum] : sums) {
    sum.add(std::max(0.0, 1 - sum.probability), sum.own);
    means.variations.push_back(
        {std::get<0>(place), std::get<1>(place), std::get<2>(place), sum.sum});
  }
  model::apply_scenario(means, mean);
  make_usable(mean);
  return mean;
}

}  // namespace penstock::study
